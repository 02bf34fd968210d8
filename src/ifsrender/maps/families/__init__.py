"""What each family of maps can do, as routines. A map `m` is its 12 numbers; see `layout.py`.

apply(m, xs, ys, zs, count) maps points in place.
compose(outer, inner, out) writes outer ∘ inner to another array.
bound(m, box, lens, out) bounds the image of a set's box, in cells from the view's middle. It writes
    the centre, the half-sides and the area. The half-sides are infinite if the image is, and
    negative if it is seen to miss the view. `lens` is 2×3, with half the view as its last column.
project(m, batch) takes float32 points through the map to cells. Whatever is large is worked out in
    float64 first, so that the points carry only small offsets.
"""

from types import ModuleType

from ifsrender.jit.compiler import address_of
from ifsrender.kernels import globe, layout
from ifsrender.maps.families import affine, biaffine, line, mobius, projective, solid

_FAMILIES: dict[int, ModuleType] = {
    layout.LINE: line,
    layout.AFFINE: affine,
    layout.SOLID: solid,
    layout.PROJECTIVE: projective,
    layout.MOBIUS: mobius,
    layout.BIAFFINE: biaffine,
    layout.GLOBE: globe,
}


def routine(family: int, name: str) -> int:
    """The address of one of a family's routines."""
    return address_of(getattr(_FAMILIES[family], name))
