"""The rectangle of a picture that the set is drawn on: within any border or window."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Colours = NDArray[np.uint8]  # red, green and blue times alpha, and alpha: (4, height, width)
Contrast = NDArray[np.int16]  # with a ground, from 0 to 255
Box = tuple[slice, slice]  # rows and columns

_ALIKE = 10  # of 255: colours that differ by no more are one
_GROUNDS_TRIED = 5
_BRIDGED = 5  # pixels: a ground goes on across a line that is thinner than this


class Canvas(NamedTuple):
    box: Box
    ground: NDArray[np.uint8]  # its colour


def find_canvas(colours: Colours) -> Canvas:
    """The largest rectangle of one ground that has marks on it, and holds no other such."""
    grounds = {tuple(each): difference(colours, each) for each in _commonest(colours)}
    found = [
        Canvas(box, np.array(colour))
        for colour, contrast in grounds.items()
        for box in _rectangles(contrast)
    ]
    if innermost := [a for a in found if not any(_holds(a.box, b.box) for b in found)]:
        return max(innermost, key=lambda each: _area(each.box))

    # The set reaches the picture's edges, or the ground is uneven.
    def claim(colour: tuple[Any, ...]) -> float:
        bare = grounds[colour] <= _ALIKE
        return 0 if _are_holes(grounds[colour][box_of(bare)]) else bare.mean() + rim(bare).mean()

    height, width = colours.shape[1:]
    return Canvas(np.s_[0:height, 0:width], np.array(max(grounds, key=claim)))


def without_edging(marks: Mask) -> Mask:
    """A canvas's marks, less what its border leaves there: a blurred line, or rounded corners."""
    marks = marks.copy()
    for line in marks[0], marks[-1], marks[:, 0], marks[:, -1]:
        line[:] = False
    labels, areas = pieces(marks)
    corners = labels[[1, 1, -2, -2], [1, -2, 1, -2]]
    crumbs = [label for label in corners if label and areas[label - 1] < 0.001 * marks.size]
    return marks & ~np.isin(labels, crumbs)


def difference(colours: Colours, ground: NDArray[Any]) -> Contrast:
    """For each pixel, the most by which a channel differs from the ground's."""
    channels = (np.abs(a - b) for a, b in zip(colours, ground.astype(np.int16), strict=True))
    return np.maximum.reduce(list(channels))


def rim(plane: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([plane[0], plane[-1], plane[:, 0], plane[:, -1]])


def box_of(mask: Mask) -> Box:
    rows, columns = (np.flatnonzero(mask.any(axis=axis)).tolist() for axis in (1, 0))
    return np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]


def pieces(mask: Mask) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
    """Each pixel's connected piece, counted from 1, and each piece's area."""
    from scipy import ndimage

    labels, _ = ndimage.label(mask, np.ones((3, 3)))
    return labels, np.bincount(labels.ravel())[1:]


def _commonest(colours: Colours) -> Iterator[NDArray[np.uint8]]:
    """The colours that may be a ground, from a sample of the pixels."""
    every = colours.reshape(4, -1)
    sample = every[:, np.random.default_rng(0).integers(every.shape[1], size=20_000)]
    enough = sample.shape[1] // 50
    for _ in range(_GROUNDS_TRIED):
        _, firsts, counts = np.unique(
            sample.T.copy().view(np.uint32), return_index=True, return_counts=True
        )
        colour = sample[:, firsts[counts.argmax()]]
        yield colour
        sample = sample[:, difference(sample, colour) > _ALIKE]
        if sample.shape[1] < enough:
            return


def _rectangles(contrast: Contrast) -> Iterator[Box]:
    """The large, marked rectangles of a ground."""
    from scipy import ndimage

    bare = contrast <= _ALIKE
    # A thin line may be a canvas's edge or a grid on it, so try both. A grid's cells are small.
    for joined, least in (bare, 0.3), (ndimage.maximum_filter(bare, _BRIDGED), 0.12):
        labels, _ = ndimage.label(joined)
        labels *= bare
        for label, box in enumerate(ndimage.find_objects(labels), 1):
            if box is None or _area(box) < least * bare.size:
                continue
            inner = _plain_edged(labels, label, box, bare[box].mean())
            if inner is None or bare[inner][_BRIDGED:-_BRIDGED, _BRIDGED:-_BRIDGED].all():
                continue
            is_sharp = _ends_sharply(contrast, *box) and _ends_sharply(contrast.T, *box[::-1])
            if is_sharp and not _are_holes(contrast[box]):
                yield inner


def _plain_edged(labels: NDArray[np.int32], label: int, box: Box, share: float) -> Box | None:
    """The box if this piece of ground, which has that `share` of it, runs round its edge.

    It is drawn in a little if the edge is blurred. A thin set may touch the edge.
    """
    rows, columns = box
    if share < 0.15 or min(labels[box].shape) < 4 * _BRIDGED:  # a frame, a grid or a stripe
        return None
    if max(np.subtract(labels.shape, labels[box].shape)) < 2 * _BRIDGED:
        # A border so thin may be the set's own straight edge, unless it goes all the way round.
        return box if np.mean(rim(labels[box]) == label) > 0.9 else None
    for n in range(4):
        inner = np.s_[rows.start + n : rows.stop - n, columns.start + n : columns.stop - n]
        if np.mean(rim(labels[inner]) == label) > (0.55 if share > 0.8 else 0.9):
            return inner
    return None


def _ends_sharply(contrast: Contrast, rows: slice, columns: slice) -> bool:
    """Whether the colour jumps above and below a rectangle, unlike beside a gradient's band."""
    edges = (row for row in (rows.start, rows.stop) if 0 < row < len(contrast))
    steps = (np.ptp(contrast[max(0, row - 2) : row + 2, columns], axis=0) for row in edges)
    return all(np.median(step) > _ALIKE / 2 for step in steps)


def _are_holes(contrast: Contrast) -> bool:
    """Whether the marks are rectangles of several sizes all over: a carpet's holes, and no set."""
    marks = contrast > contrast.max() / 2
    labels, areas = pieces(marks)
    if len(areas) < 8 or areas.max() < max(4 * np.median(areas), 0.005 * marks.size):
        return False
    largest = labels == areas.argmax() + 1
    is_solid = largest[box_of(largest)].mean() > 0.93 and areas.max() < 0.8 * areas.sum()
    return bool(is_solid and _area(box_of(marks)) > 0.55 * marks.size)


def _area(box: Box) -> int:
    return (box[0].stop - box[0].start) * (box[1].stop - box[1].start)


def _holds(outer: Box, inner: Box) -> bool:
    pairs = zip(outer, inner, strict=True)
    return outer != inner and all(a.start <= b.start and b.stop <= a.stop for a, b in pairs)
