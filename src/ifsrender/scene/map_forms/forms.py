"""For each way of writing an affine map, candidates of a wanted map in that way, the best first.

A candidate need not be able to meet its goal: one of `scale` and `rotate` cannot shear.
"""

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps import affine
from ifsrender.scene.map_forms.parts import (
    Params,
    Part,
    candidate_of,
    complex_number,
    number,
    point,
    ratio,
    value_of,
)
from ifsrender.scene.map_forms.rounding import Candidate
from ifsrender.scene.map_forms.wording import is_same, uses

Keys = dict[str, Any]

_DEFAULTS: Keys = {"scale": 1, "rotate": 0, "center": [0, 0], "translate": [0, 0]}
_LEAST_PULL = 0.1  # a map that moves points less than this has its fixed point far away


def of_columns(u: complex, v: complex, w: complex) -> Floats:
    """The map that takes (x, y) to ux + vy + w."""
    return np.array([[u.real, v.real, w.real], [u.imag, v.imag, w.imag]])


def columns_of(wanted: Floats) -> list[complex]:
    return [complex(x, y) for x, y in wanted.T.tolist()]


def _without_defaults(new: Keys, old: Keys) -> Keys:
    return {key: value for key, value in new.items() if key in old or value != _DEFAULTS.get(key)}


def by_scale(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """`scale`, `rotate`, and `center` or `translate`."""
    given = _DEFAULTS | old
    scale, rotate = given["scale"], given["rotate"]
    is_pair = isinstance(scale, list | tuple)
    scales = list(scale) if is_pair else [scale, scale]
    sizes = [value_of(each, params) for each in scales]
    u, v, w = columns_of(wanted)

    # The angle is known up to a half turn. Take the one that changes fewer signs, or turns less.
    was = value_of(rotate, params).real
    along = u - 1j * v * math.copysign(1, (u.conjugate() * v).imag)
    own_turn = cmath.phase(sizes[0]) if sizes[0].imag else 0.0
    turn = math.degrees(cmath.phase(along) - own_turn) - was if along else 0.0

    def scales_at(angle: float) -> tuple[complex, complex]:
        back = cmath.rect(1, -math.radians(angle))
        return u * back, -1j * v * back

    def cost(angle: float) -> tuple[int, float]:
        pairs = zip(scales_at(angle), sizes, strict=True)
        return sum((new * size.conjugate()).real < 0 for new, size in pairs), abs(angle - was)

    angle = min((was + math.remainder(turn + half, 360) for half in (0, 180)), key=cost)
    if abs(was) <= 180 and not uses(rotate, params):
        angle = math.remainder(angle, 360)
        angle = 180.0 if is_same(angle, -180) else angle
    sx, sy = scales_at(angle)

    pull = np.linalg.svd(np.eye(2) - wanted[:, :2], compute_uv=False).min()
    moves_center = "center" in old and "translate" not in old and pull > _LEAST_PULL
    offset_key = "center" if moves_center else "translate"
    center = complex(value_of(given["center"], params))

    def as_affine(offset: complex, degrees: float, *new: complex) -> Floats:
        turned = cmath.rect(1, math.radians(degrees))
        u, v = turned * new[0], turned * new[-1] * 1j
        fixed, shift = (offset, 0j) if moves_center else (center, offset)
        return of_columns(u, v, fixed - u * fixed.real - v * fixed.imag + shift)

    def as_keys(offset: Any, degrees: Any, *new: Any) -> Keys:
        is_single = len(new) == 1 or (new[0] == new[1] and list(new) != scales)
        changed = {"scale": new[0] if is_single else list(new), "rotate": degrees}
        return _without_defaults(given | changed | {offset_key: offset}, old)

    shared = [point(given[offset_key], w, params), number(rotate, angle, params, is_angle=True)]
    if not is_pair:
        yield candidate_of([*shared, ratio(scale, (sx + sy) / 2, params)], as_affine, as_keys)
    if not sizes[0].imag:
        pair = [ratio(scales[0], sx, params), ratio(scales[1], sy, params)]
        yield candidate_of([*shared, *pair], as_affine, as_keys)


def _numbers(old: list[Any], wanted: Floats, params: Params) -> list[Part]:
    """A matrix's entries. One that a flip negates becomes -r, and not r - 1.2."""

    def entry(written: Any, new: float) -> Part:
        is_negated = uses(written, params) and is_same(value_of(written, params).real, -new)
        return (ratio if is_negated else number)(written, new, params)

    return [entry(each, new) for each, new in zip(old, wanted.flat, strict=True)]


def by_matrix(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """`matrix` and `translate`, which can write any map."""
    entries = [each for row in old.get("matrix", [[None] * 2] * 2) for each in row]
    offset = point(old.get("translate", [0, 0]), columns_of(wanted)[2], params)
    yield candidate_of(
        [*_numbers(entries, wanted[:, :2], params), offset],
        lambda a, b, c, d, w: np.array([[a, b, w.real], [c, d, w.imag]]),
        lambda a, b, c, d, w: _without_defaults({"matrix": [[a, b], [c, d]], "translate": w}, old),
    )


def by_coefficients(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """`affine`: [a, b, c, d, e, f]."""
    offset = point(old["affine"][4:], columns_of(wanted)[2], params)
    yield candidate_of(
        [*_numbers(old["affine"][:4], wanted[:, :2], params), offset],
        lambda a, b, c, d, w: np.array([[a, b, w.real], [c, d, w.imag]]),
        lambda a, b, c, d, w: {"affine": [a, b, c, d, *w]},
    )


def by_corners(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """`from` and `to`. A fourth corner goes, since rounding it would make the map projective."""

    def in_rows(points: Any) -> Floats:
        return np.array([[each.real, each.imag] for each in points])

    source = in_rows(value_of(each, params) for each in old["from"][:3])
    images = affine.apply(wanted, source)
    pairs = zip(old["to"][:3], images, strict=True)
    yield candidate_of(
        [point(each, complex(*image), params, is_offset=False) for each, image in pairs],
        lambda *target: affine.between_triangles(source, in_rows(target)),
        lambda *target: {"from": old["from"][:3], "to": list(target)},
    )


def by_projective(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """`projective`, whose last row stays."""
    top, middle, last = old["projective"]
    divisor = value_of(last[2], params).real
    offset = point([top[2], middle[2]], columns_of(wanted)[2] * divisor, params)
    yield candidate_of(
        [*_numbers([*top[:2], *middle[:2]], wanted[:, :2] * divisor, params), offset],
        lambda a, b, c, d, w: np.array([[a, b, w.real], [c, d, w.imag]]) / divisor,
        lambda a, b, c, d, w: {"projective": [[a, b, w[0]], [c, d, w[1]], last]},
    )


def by_mobius(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """`mobius`, whose c is 0 and whose d stays. A flip changes `conjugate`."""
    given = old["mobius"]
    in_rows = len(given) == 2
    a, b, c, d = [*given[0], *given[1]] if in_rows else given
    divisor = value_of(d, params)
    u, v, w = columns_of(wanted)
    is_flipped = (u.conjugate() * v).imag < 0
    up = -1j if is_flipped else 1j
    flag = {"conjugate": is_flipped} if is_flipped or "conjugate" in old else {}
    yield candidate_of(
        [complex_number(a, u * divisor, params), complex_number(b, w * divisor, params, True)],
        lambda a, b: of_columns(a / divisor, a * up / divisor, b / divisor),
        lambda a, b: {"mobius": [[a, b], [c, d]] if in_rows else [a, b, c, d]} | flag,
    )
