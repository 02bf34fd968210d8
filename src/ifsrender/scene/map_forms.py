"""A changed affine map, in the form in which it was written."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from ifsrender.documents.revisions import Assign, Revision
from ifsrender.notation.expressions import Value


def revisions_for_affine(
    written: Any,
    params: Mapping[str, Value],
    affine: Sequence[float],
    tolerance: float,
    frame: ArrayLike | None = None,
) -> list[Revision]:
    """The revisions that make a map, or its affine part, [a, b, c, d, e, f].

    Their paths start at the map. `frame` has the corners (4, 2) of the set that the map copies, by
    default the unit square. Rounding moves their images by at most `tolerance` of its size.
    """
    shape = ("matrix", "scale", "rotate", "center", "translate", "formula", "from", "to")
    kept = (
        {key: written[key] for key in written if key not in shape}
        if isinstance(written, dict)
        else {}
    )
    return [Assign((), kept | {"affine": list(affine)})]
