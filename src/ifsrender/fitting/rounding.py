"""Giving a fit's maps the forms, the numbers and the coordinates that a person would choose.

Every choice, such as "this map turns by 60°", is a linear equation in the maps' numbers. They are
imposed one by one, the simplest first, and the numbers that are still free make up for each.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.fitting.leeway import Leeway
from ifsrender.maps import affine
from ifsrender.scene.map_forms.wording import Written, decimals_near, exactly

_Equation = tuple[Floats, float]  # a factor for each of the maps' numbers, and the sum
_Names = list[tuple[float, Iterable[float]]]  # by rank: pixels that it is worth, and its values

_ROOT_2, _ROOT_3, _PHI = math.sqrt(2), math.sqrt(3), (1 + math.sqrt(5)) / 2
_FRACTIONS = [0, 1, 1 / 2, 1 / 3, 2 / 3, 1 / 4, 3 / 4]
_FINER = [n / below for below in (5, 6, 8, 9) for n in range(1, below)]
_ANGLES: _Names = [(0.8, range(0, 181, 90)), (0.6, range(0, 181, 15)), (0.3, range(0, 181, 18))]
_ROOTS = [1 / _ROOT_2, 1 / _ROOT_3, 1 / _PHI, 1 / _PHI**2]
_SCALES: _Names = [(0.6, [*_FRACTIONS, *_ROOTS]), (0.3, [1 / 5, 2 / 5, 1 / 6, 1 / 7])]
_PAIRED_SCALES: _Names = [(0.6, _FRACTIONS)]
_OFFSETS: _Names = [
    (0.6, [*_FRACTIONS, 2, _ROOT_3 / 2, _ROOT_3 / 4, _ROOT_3 / 6, _ROOT_3 / 3]),
    (0.2, _FINER),
]
# Among decimals, a number that is near sqrt(3)/6 is so by chance, and the name would mislead.
_PLAIN: _Names = [(0.6, [0, 1])]
_AMONG_DECIMALS: _Names = [*_PLAIN, (0.3, [1 / 2, 1 / 3, 2 / 3])]
_FORM_WORTH = 0.6  # pixels that the set may move, for a map to get a simpler form
_SHORT_WORTH, _DIGIT_WORTH = 0.15, 0.06  # for a number to have two digits, or to lose a later one
_FRAMES_TRIED = 4  # origins, and as many units for each


class Rounded(NamedTuple):
    """A scene's maps. A point p of the scene is `origin + unit * p` in the old coordinates."""

    written: list[dict[str, Any]]
    maps: Floats  # the same, in the old coordinates
    origin: Floats
    unit: float


class _Number(NamedTuple):
    value: float
    written: Written


@dataclass
class _Form:
    """How a map's linear part is written. Its numbers are `rotate`, `x` and `y`, or `a` to `d`."""

    signs: tuple[int, int] | None = None  # in a similarity, those of its scale, which is `x`
    numbers: dict[str, _Number] = field(default_factory=dict)

    @property
    def is_complete(self) -> bool:
        return len(self.numbers) == (2 if self.signs else 3 if "rotate" in self.numbers else 4)


class _Frame(NamedTuple):
    """Coordinates, as factors of the maps' numbers, since they move as those are rounded."""

    origin: Floats  # (2, count, 2, 3)
    unit: Floats  # (count, 2, 3)
    is_by_fixed_point: bool  # whether it puts a second one at 1, and not a map's `translate`


class Rounding:
    """One try at rounding maps, with y up, whose set is about the origin with a radius near 1.

    `boldness` scales how far the set may move for a name such as 1/2, and `coarseness` for a
    shorter decimal. `allows` may refuse the maps that a name leads to.
    """

    def __init__(
        self, leeway: Leeway, boldness: float, coarseness: float, allows: Callable[[Floats], bool]
    ) -> None:
        self.leeway, self.allows = leeway, allows
        self.boldness, self.coarseness = boldness, coarseness
        self.count = len(leeway.maps)
        self.offset_names = _PLAIN

    def result(self) -> Rounded:
        # The linear parts are the same in any coordinates, so they come first.
        forms = [self._form(index) for index in range(self.count)]
        for index, form in enumerate(forms):
            self._round_linear(index, form, takes_decimals=False)
        if all(form.is_complete for form in forms):
            self.offset_names = _OFFSETS
        for index, form in enumerate(forms):
            self._round_linear(index, form, takes_decimals=True)
        linear = np.array([_linear_part(form) for form in forms])

        # Then the offsets, in the coordinates that make them simplest.
        frame = min(self._frames(linear), key=lambda each: self._fuss(each, linear), default=None)
        if frame is None:  # the set is one point
            origin, unit = affine.fixed_points(self.leeway.maps)[0], 1.0
            offsets = [_Number(0, 0)] * (2 * self.count)
        else:
            offsets = self._offsets(frame, linear)
            origin = np.tensordot(frame.origin, self.leeway.maps, 3)
            unit = self._sum(frame.unit)
        shifts = np.reshape([each.value for each in offsets], (-1, 2))
        maps = affine.from_parts(linear, unit * shifts + origin - linear @ origin)
        written = [_keys(form, offsets[2 * n : 2 * n + 2]) for n, form in enumerate(forms)]
        return Rounded(written, maps, origin, unit)

    def _form(self, index: int) -> _Form:
        """A similarity if it can be one, or else two scales at a plain angle, or else a matrix."""
        (a, b), (c, d) = self.leeway.maps[index, :, :2]
        sign = -1 if a * d < b * c else 1
        unevenness = [[[1, 0], [0, -sign]], [[0, sign], [1, 0]]]
        if self._impose([(self._factors(index, each), 0) for each in unevenness], _FORM_WORTH):
            return _Form((-1, 1) if sign < 0 and a < d else (1, sign))
        for degrees in (0, 90, 45, -45, 30, -30, 60, -60):
            along, across = affine.rotation(degrees).T
            shears = [np.outer(across, [1, 0]), np.outer(along, [0, 1])]
            worth = _FORM_WORTH / (2 if degrees % 90 else 1)
            if self._impose([(self._factors(index, each), 0) for each in shears], worth):
                return _Form(None, {"rotate": _Number(degrees, degrees)})
        return _Form()

    def _round_linear(self, index: int, form: _Form, takes_decimals: bool) -> None:
        """Choose those numbers of a form that have names, or else all that are left."""

        def choose(key: str, weights: Any, names: _Names) -> None:
            factors = self._factors(index, weights)
            if key not in form.numbers and (
                found := self._choose(
                    self._sum(factors), lambda new: (factors, new), names, takes_decimals
                )
            ):
                form.numbers[key] = found

        if form.signs:
            sign = form.signs[0]

            def angle() -> float:
                x, y = sign * self.leeway.maps[index, :, 0]
                return math.degrees(math.atan2(y, x))

            def turning(degrees: float) -> _Equation:
                return self._factors(index, np.outer(affine.rotation(degrees)[:, 1], [1, 0])), 0

            if "rotate" not in form.numbers and (
                found := self._choose(angle(), turning, _ANGLES, takes_decimals)
            ):
                form.numbers["rotate"] = found
            names = _SCALES if "rotate" in form.numbers and not takes_decimals else _AMONG_DECIMALS
            choose("x", np.outer(affine.rotation(angle())[:, 0], [sign, 0]), names)
        elif "rotate" in form.numbers:
            along, across = affine.rotation(form.numbers["rotate"].value).T
            choose("x", np.outer(along, [1, 0]), _PAIRED_SCALES)
            choose("y", np.outer(across, [0, 1]), _PAIRED_SCALES)
        else:
            for key, weights in zip("abcd", np.eye(4).reshape(4, 2, 2), strict=True):
                choose(key, weights, _AMONG_DECIMALS)

    def _frames(self, linear: Floats) -> Iterator[_Frame]:
        """Coordinates with a fixed point at 0, those with it at the lower left first."""
        maps = self.leeway.maps
        fixed = np.zeros((self.count, 2, self.count, 2, 3))
        for index, each in enumerate(linear):
            fixed[index, :, index, :, 2] = np.linalg.pinv(np.eye(2) - each)
        places = np.tensordot(fixed, maps, 3)
        for origin in fixed[np.argsort(places @ [1, 1.1])[:_FRAMES_TRIED]]:
            for is_by_fixed_point in (True, False):
                spans = fixed - origin if is_by_fixed_point else self._shifts(origin, linear)
                spans = spans.reshape(-1, *maps.shape)
                lengths = np.tensordot(spans, maps, 3)
                widest = np.abs(lengths) * np.tile([1.2, 1], self.count)  # x is the usual one
                for index in np.argsort(-widest)[:_FRAMES_TRIED]:
                    if abs(lengths[index]) > 0.6 * np.abs(lengths).max() + 1e-6:
                        unit = spans[index] * np.sign(lengths[index])
                        yield _Frame(origin, unit, is_by_fixed_point)

    def _shifts(self, origin: Floats, linear: Floats) -> Floats:
        """The factors that give each map's offset (x, y), were the origin there."""
        shifts = np.tensordot(linear - np.eye(2), origin, 1)
        for index in range(self.count):
            shifts[index, :, index, :, 2] += np.eye(2)
        return shifts

    def _fuss(self, frame: _Frame, linear: Floats) -> tuple[float, bool, int]:
        """How much there is to write in these coordinates."""
        trial = copy(self)
        trial.allows = lambda _: True
        named = trial._named_offsets(frame, linear)
        if frame.is_by_fixed_point and None in named:
            return math.inf, True, 0  # to keep that point at 1, a decimal would need all its digits
        length = sum(4 if each is None else each.value != 0 for each in named)
        offsets = np.tensordot(self._shifts(frame.origin, linear), trial.leeway.maps, 3)
        negatives = int(np.count_nonzero(offsets < -1e-6))
        return length, not frame.is_by_fixed_point, negatives

    def _named_offsets(self, frame: _Frame, linear: Floats) -> list[_Number | None]:
        shifts = self._shifts(frame.origin, linear).reshape(-1, self.count, 2, 3)
        return [self._offset(each, frame, takes_decimals=False) for each in shifts]

    def _offsets(self, frame: _Frame, linear: Floats) -> list[_Number]:
        shifts = self._shifts(frame.origin, linear).reshape(-1, self.count, 2, 3)
        pairs = zip(self._named_offsets(frame, linear), shifts, strict=True)
        offsets = [named or self._offset(each, frame, takes_decimals=True) for named, each in pairs]
        return [each for each in offsets if each]

    def _offset(self, shift: Floats, frame: _Frame, takes_decimals: bool) -> _Number | None:
        value = self._sum(shift) / self._sum(frame.unit)
        return self._choose(
            value, lambda new: (shift - new * frame.unit, 0), self.offset_names, takes_decimals
        )

    def _choose(
        self,
        value: float,
        equation: Callable[[float], _Equation],
        names: _Names,
        takes_decimals: bool,
    ) -> _Number | None:
        """Give a number a name if one is near enough, or else, if asked, its shortest decimal."""
        for worth, sizes in names:
            near = math.copysign(min(sizes, key=lambda size: abs(size - abs(value))), value)
            if self._impose([equation(near)], worth):
                return _Number(near, exactly(near) or 0)
        if not takes_decimals:
            return None
        for digits, near in enumerate(decimals_near(value)):
            leeway, moved = self.leeway.imposing(*equation(near))
            worth = self.coarseness * (_SHORT_WORTH if digits <= 2 else _DIGIT_WORTH)
            if (moved <= worth and abs(near - value) <= 0.1 * max(1, abs(value))) or digits == 7:
                self.leeway = leeway
                break
        return _Number(near, near)

    def _impose(self, equations: list[_Equation], worth: float) -> bool:
        """Make the equations hold, unless that moves the set by more than they are worth."""
        leeway, moved = self.leeway, 0.0
        for equation in equations:
            leeway, step = leeway.imposing(*equation)
            moved = math.hypot(moved, step)
        is_slight = moved <= self.coarseness * _DIGIT_WORTH
        if not (is_slight or (moved <= self.boldness * worth and self.allows(leeway.maps))):
            return False
        self.leeway = leeway
        return True

    def _factors(self, index: int, weights: Any) -> Floats:
        """Factors for all the numbers, from those for one map's linear part."""
        factors = np.zeros((self.count, 2, 3))
        factors[index, :, :2] = weights
        return factors

    def _sum(self, factors: Floats) -> float:
        return float(np.vdot(factors, self.leeway.maps))


def _linear_part(form: _Form) -> Floats:
    values = {key: number.value for key, number in form.numbers.items()}
    if "rotate" not in values:
        return np.reshape([values[key] for key in "abcd"], (2, 2)).astype(float)
    scales = np.multiply(form.signs, values["x"]) if form.signs else [values["x"], values["y"]]
    return np.asarray(affine.rotation(values["rotate"]) * scales, float)


def _keys(form: _Form, offset: list[_Number]) -> dict[str, Any]:
    """A map as a scene has it, without the keys that say nothing."""
    texts = {key: number.written for key, number in form.numbers.items()}
    translate = [each.written for each in offset]
    if "rotate" not in texts:
        return {"affine": [*(texts[key] for key in "abcd"), *translate]}
    size = texts["x"]
    if form.signs is None:
        scale: Any = [size, texts["y"]]
    elif form.signs == (1, 1):
        scale = size
    else:
        negated = f"-{size}" if isinstance(size, str) else -size
        scale = [size if sign > 0 else negated for sign in form.signs]
    rotate = 180 if texts["rotate"] == -180 else texts["rotate"]
    keys = {"scale": scale, "rotate": rotate, "translate": translate}
    return {key: each for key, each in keys.items() if key == "scale" or each not in (0, [0, 0])}
