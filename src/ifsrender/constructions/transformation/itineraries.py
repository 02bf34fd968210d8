"""The critical itineraries of masked IFSs, and what they say of the transformation between them.

By theorem 9.10 of Barnsley and Vince, "Developments in fractal geometry", it is a homeomorphism
just when the two systems have the same ones. Undoing a map magnifies errors, so every point is kept
as a range that holds it, and an itinerary ends where that range no longer tells the next letter.
"""

from itertools import cycle, islice
from typing import Any, NamedTuple

from ifsrender.constructions.transformation.interval import IntervalIfs, Precise, systems_of
from ifsrender.errors import Problem, SceneError
from ifsrender.notation.digits import arithmetic
from ifsrender.scene.model import Scene

Range = tuple[Precise, Precise]  # the least and the greatest that a number may be

_RETURN = 1e-60  # of the interval: an orbit that is this close to the mask point is back on it
_MOST_LETTERS = 5000  # that are used to place the target's mask point


class Itinerary(NamedTuple):
    """The first letters of an address, counted from 0."""

    letters: list[int]
    repeats: bool = False  # the orbit returned to the mask point, so these come again for ever

    def first(self, count: int) -> list[int]:
        """So many letters, or as many as are known."""
        return list(islice(cycle(self.letters) if self.repeats else self.letters, count))

    def written(self, count: int) -> str:
        """With maps counted from 1, and in brackets if they repeat."""
        if self.repeats and len(self.letters) <= count:
            return f"({''.join(str(each + 1) for each in self.letters)})"
        return "".join(str(each + 1) for each in self.first(count))


def critical_itinerary(ifs: IntervalIfs, mask: Range, side: int, length: int) -> Itinerary:
    """The address of the mask point, which itself goes to the map `side`: α for 0, and β for 1."""
    letters = [side]
    low, high = mask
    while len(letters) <= length:
        low = ifs.precise_preimage(letters[-1], low - ifs.rounding) - ifs.rounding
        high = ifs.precise_preimage(letters[-1], high + ifs.rounding) + ifs.rounding
        if low <= mask[1] and mask[0] <= high:
            return Itinerary(letters, repeats=bool(high - low < _RETURN * (ifs.high - ifs.low)))
        letters.append(int(low > mask[1]))
    return Itinerary(letters[:length])


def piece(ifs: IntervalIfs, letters: list[int]) -> Range:
    """The points whose addresses begin with these letters."""
    low, high = ifs.low, ifs.high
    for letter in reversed(letters):
        low = ifs.functions[letter](low) - ifs.rounding
        high = ifs.functions[letter](high) + ifs.rounding
        low, high = max(low, ifs.low), min(high, ifs.high)
    return low - ifs.rounding, high + ifs.rounding


def transformation_facts(scene: Scene) -> dict[str, Any]:
    """What `info` reports of the scene's transformation, as data for JSON."""
    try:
        return _facts(scene)
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, SceneError):
            raise
        message = "has a map that cannot be undone to many digits; make the maps smooth"
        raise SceneError(Problem(("transformation",), message)) from None


def _facts(scene: Scene) -> dict[str, Any]:
    assert scene.transformation
    depth = scene.transformation.depth
    source, mask, target, given = systems_of(scene)
    ours = _both(source, (mask, mask), 2 * depth + 50)

    # The transformation takes the mask point to one place from the left, and one from the right.
    # A mask point of the target that has the same itineraries must be at both.
    left, right = (piece(target, each.first(_MOST_LETTERS)) for each in ours)
    common = max(left[0], right[0]), min(left[1], right[1])
    jumps = common[0] > common[1]
    in_overlap = not jumps and target.is_in_overlap(*common)
    at_common = _both(target, common, depth) if in_overlap else None
    matches = at_common and not _agreement(ours, at_common, depth)[1]

    # Compare the itineraries, at the target's own mask point if it has one.
    their_mask = common if given is None else (given, given)
    theirs = at_common if given is None else _both(target, their_mask, depth)
    agreed, differs = _agreement(ours, theirs, depth) if theirs else (None, False)
    if differs:
        reason = f"the critical itineraries differ at letter {(agreed or 0) + 1}"
    elif jumps:
        limits = f"{_middle(left):.10g} to {_middle(right):.10g}"
        reason = f"at the mask point it jumps from {limits}, so no mask of the target matches"
    elif not in_overlap:
        reason = "the image of the mask point is outside the target's overlap, so no mask matches"
    else:
        reason = f"the critical itineraries agree to depth {agreed}"
        reason += ", and the digits tell no more" if agreed != depth else ""

    return {
        "source": _system_facts((mask, mask), ours, depth),
        "target": _system_facts(their_mask, theirs, depth) if theirs else None,
        "depth": depth,
        "agree_to_depth": agreed,
        "homeomorphism": False if differs or not in_overlap else None,
        "reason": reason,
        "limits": [_middle(left), _middle(right)],
        "matching_mask": _digits(common, target) if matches else None,
    }


def _both(ifs: IntervalIfs, mask: Range, length: int) -> list[Itinerary]:
    return [critical_itinerary(ifs, mask, side, length) for side in (0, 1)]


def _agreement(ours: list[Itinerary], theirs: list[Itinerary], depth: int) -> tuple[int, bool]:
    """For how many letters both pairs are known to agree, and whether a pair then differs."""
    words = [each.first(depth) for each in (*ours, *theirs)]
    differences = [
        place
        for side in (0, 1)
        for place, (our, their) in enumerate(zip(words[side], words[side + 2], strict=False))
        if our != their
    ]
    return (min(differences), True) if differences else (min(map(len, words)), False)


def _system_facts(mask: Range, itineraries: list[Itinerary], depth: int) -> dict[str, Any]:
    alpha, beta = (each.written(depth) for each in itineraries)
    return {"mask": _middle(mask), "alpha": alpha, "beta": beta}


def _middle(ends: Range) -> float:
    return float(ends[0] + ends[1]) / 2


def _digits(ends: Range, ifs: IntervalIfs) -> str:
    """A number as text, with no more digits than its range allows."""
    mp = arithmetic()
    known = mp.log10((abs(ends[0]) + ifs.rounding) / (ends[1] - ends[0] + ifs.rounding))
    return str(mp.nstr((ends[0] + ends[1]) / 2, max(1, int(known) - 1)))
