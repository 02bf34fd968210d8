"""Two increasing contractions whose images cover an interval, in floats and with all digits.

Barnsley and Vince call this a special overlapping IFS: "Developments in fractal geometry", 9.3.
Its maps are counted from 0 here, and from 1 in all that a user reads.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.maps.formulas.steps import texts_of
from ifsrender.maps.maps import Maps
from ifsrender.maps.precise import precise_array
from ifsrender.notation.digits import DIGITS, arithmetic, precise, precise_formula
from ifsrender.scene.maps import Form
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.definition import geometry_of

Precise = Any  # one of mpmath's real numbers
Function = Callable[[Precise], Precise]

_ROUNDING = 10.0 ** (15 - DIGITS)  # of the coordinates: a generous bound on one step's error
_TABLE = 4097  # points at which the maps are checked, and from which inverses are guessed
_STEEPEST = 0.99
_SECANT_STEPS = 60
_SETTLING_STEPS = 3000  # enough at the steepest slope


class IntervalIfs:
    """The IFS of the `forms` at `path` in the scene. Any other kind of system is refused."""

    def __init__(self, forms: Sequence[Form], path: KeyPath) -> None:
        if len(forms) != 2:
            raise SceneError(Problem(path, f"needs two maps, not {len(forms)}; give two"))
        self.maps = geometry_of({(*path, n): form for n, form in enumerate(forms)}, 2)
        self.functions = [_function(forms[n], self.maps[n : n + 1], (*path, n)) for n in (0, 1)]

        # The interval runs from one fixed point to the other.
        self.low, self.high = (self._fixed_point(n, (*path, n)) for n in (0, 1))
        self._size = float(max(abs(self.low), abs(self.high)))
        self.rounding = _ROUNDING * self._size
        if self.high - self.low <= 1e-6 * self._size:
            message = "the first map's fixed point must be to the left of the second's"
            raise SceneError(Problem(path, f"{message}; swap them, or move them apart"))

        # Both maps must keep to the axis, increase and contract.
        self._xs = np.linspace(float(self.low), float(self.high), _TABLE)
        images = [self._in_plane(np.full(_TABLE, n), self._xs) for n in (0, 1)]
        self._tables = np.array([each[:, 0] for each in images])
        self._slopes = np.diff(self._tables) / np.diff(self._xs)
        for n, slopes in enumerate(self._slopes):
            if not np.all(np.abs(images[n][:, 1]) <= 1e-12 * np.ptp(self._xs)):
                raise _unsuited((*path, n), "leaves the x-axis")
            if not np.all(slopes > 0):
                raise _unsuited((*path, n), "does not increase everywhere")
            if slopes.max() > _STEEPEST + 1e-6:
                raise _unsuited((*path, n), f"has a slope of {slopes.max():.4g}")
        self.steepest = float(self._slopes.max())

        self.overlap = self.functions[1](self.low), self.functions[0](self.high)
        if self.overlap[0] > self.overlap[1] + self.rounding:
            gap = f"{float(self.overlap[1]):.6g} to {float(self.overlap[0]):.6g}"
            raise SceneError(Problem(path, f"leave a gap from {gap}; make their images overlap"))

    def mask_point(self, given: float, path: KeyPath) -> Precise:
        """A mask point with all its digits. It is refused unless both maps' images hold it."""
        if not self.is_in_overlap(precise(given), precise(given)):
            low, high = map(float, self.overlap)
            message = f"is not in both maps' images; give a point from {low:.12g} to {high:.12g}"
            raise SceneError(Problem(path, message))
        return precise(given)

    def is_in_overlap(self, low: Precise, high: Precise) -> bool:
        """Whether some point from `low` to `high` is in both maps' images."""
        return bool(
            self.overlap[0] - self.rounding <= high and low <= self.overlap[1] + self.rounding
        )

    def images(self, letters: Ints, xs: Floats) -> Floats:
        """Each of `xs` under its map."""
        if self.maps.is_affine:
            slopes, _, offsets = self.maps.affine[:, 0].T
            return slopes[letters] * xs + offsets[letters]
        return self._in_plane(letters, xs)[:, 0]

    def preimages(self, letters: Ints, xs: Floats) -> Floats:
        """Each of `xs` with its map undone: looked up in a table, and then corrected."""
        if self.maps.is_affine:
            slopes, _, offsets = self.maps.affine[:, 0].T
            return ((xs - offsets[letters]) / slopes[letters]).clip(self._xs[0], self._xs[-1])
        first, second = (np.interp(xs, table, self._xs) for table in self._tables)
        found = np.where(letters, second, first)
        slopes = self._slopes[letters, np.searchsorted(self._xs[1:-1], found)]
        for _ in range(2):
            found += (xs - self.images(letters, found)) / slopes
            found = found.clip(self._xs[0], self._xs[-1])
        return found

    def precise_preimage(self, letter: int, x: Precise) -> Precise:
        """One point with a map undone, to all digits. It is kept within the interval."""
        function = self.functions[letter]
        if x <= (self.low, self.overlap[0])[letter]:
            return self.low
        if x >= (self.overlap[1], self.high)[letter]:
            return self.high
        guess = float(np.interp(float(x), self._tables[letter], self._xs))
        inwards = math.copysign(1e-7 * np.ptp(self._xs), self._xs[_TABLE // 2] - guess)
        return _root(lambda at: function(at) - x, guess, guess + inwards, self._size)

    def _in_plane(self, letters: Ints, xs: Floats) -> Floats:
        points = np.column_stack([xs, np.zeros_like(xs)])
        if self.maps.is_affine:
            return xs[:, None] * self.maps.affine[letters, :, 0] + self.maps.affine[letters, :, 2]
        return self.maps.apply(letters, points)

    def _fixed_point(self, letter: int, path: KeyPath) -> Precise:
        """Where the map's orbits lead. Only some starts may do so, so a few are tried."""
        function = self.functions[letter]
        xs = np.array([0.5, 0.0, 1.0, -1.0, 2.0, 10.0, -10.0])
        with np.errstate(all="ignore"):
            for _ in range(_SETTLING_STEPS):
                before, xs = xs, self.images(np.full(len(xs), letter), xs)
                is_settled = np.abs(xs - before) <= 1e-7 * (np.abs(xs) + 1)
                if np.all(is_settled | ~np.isfinite(xs)):
                    break
        for x in xs[is_settled & (np.abs(xs) < 1e90)].tolist():
            inwards = 1e-7 * (abs(x) + 1) * (-1 if letter else 1)
            try:
                return _root(lambda at: function(at) - at, x, x + inwards, abs(x) + 1)
            except (ArithmeticError, ValueError):
                continue
        raise _unsuited(path, "has no fixed point that attracts")


def _unsuited(path: KeyPath, fault: str) -> SceneError:
    advice = f"a transformation needs maps of x whose slopes are above 0 and at most {_STEEPEST}"
    return SceneError(Problem(path, f"{fault}; {advice}"))


def _root(function: Function, first: float, second: float, size: float) -> Precise:
    """A zero of the function, by the secant method from two guesses. `size` is the coordinates'."""
    before, x = arithmetic().mpf(first), arithmetic().mpf(second)
    small = 1e-8 * _ROUNDING * size
    last = function(before)
    for _ in range(_SECANT_STEPS):
        value = function(x)
        if abs(value) <= small:
            return x
        if value == last:
            break
        before, x, last = x, x - value * (x - before) / (value - last), value
    raise ArithmeticError("the secant method does not settle")


def _function(form: Form, map_: Maps, path: KeyPath) -> Function:
    """What a map does to the x-axis, with all the digits of its numbers as they were written."""
    if map_.precise is not None:
        slope, _, offset = map_.precise[0, 0]
        return lambda x: slope * x + offset
    if formula := getattr(form, "formula", None):
        text = texts_of(formula)[0]
        return lambda x: precise_formula(text, {"x": x, "y": 0 * x, "z": x}).real
    if coefficients := getattr(form, "mobius", None):
        return partial(_fraction, *map(precise, coefficients))
    if rows := getattr(form, "projective", None):
        return partial(_fraction, *precise_array(rows)[::2, ::2].ravel())
    raise SceneError(
        Problem(path, "cannot be used in a transformation; write it as a formula in x")
    )


def _fraction(a: Precise, b: Precise, c: Precise, d: Precise, x: Precise) -> Precise:
    return ((a * x + b) / (c * x + d)).real


def systems_of(scene: Scene) -> tuple[IntervalIfs, Precise, IntervalIfs, Precise | None]:
    """The scene's source and its mask point, and its target with any mask point that is given."""
    system, section = scene.system, scene.transformation
    assert section
    extras = ("transitions", "forbid", "final", "condensation", "inverse")
    if not isinstance(system, Ifs) or any(getattr(system, key) for key in extras):
        advice = "use type: ifs, without transitions, forbid, final, condensation or inverse"
        raise SceneError(Problem(("transformation",), f"needs a plain list of maps; {advice}"))
    source = IntervalIfs(system.maps, ("system", "maps"))
    target = IntervalIfs(section.to, ("transformation", "to"))

    mask = source.overlap[1]  # the earlier map wins
    if system.mask:
        if any(system.mask[1:]):
            raise SceneError(Problem(("system", "mask"), "is off the x-axis; give one number"))
        mask = source.mask_point(system.mask[0], ("system", "mask"))
    if section.mask is None:
        return source, mask, target, None
    return source, mask, target, target.mask_point(section.mask, ("transformation", "mask"))
