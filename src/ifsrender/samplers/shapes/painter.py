"""Painting layers of shapes on a film, and fitting them and the view to each other."""

from functools import cached_property

import numpy as np
from PIL import Image

from ifsrender.arrays import Floats, Plane, Records
from ifsrender.engine.tree import FAR
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.projections.extent import bulk, is_bounded
from ifsrender.samplers.sampler import StripPainter
from ifsrender.samplers.shapes.rasteriser import paint_polygons, paint_strokes
from ifsrender.samplers.shapes.strokes import as_fills, joined_up
from ifsrender.shapes import Cap, Join, Layer
from ifsrender.srgb import srgb_to_linear

_NO_TEXTURE = np.zeros((0, 0, 4), np.float32)
_NO_LOOKUPS = np.zeros((0, 2, 3))


class ShapePainter(StripPainter):
    """Paints layers, whose points are in the view plane, each over the last."""

    def __init__(self, layers: list[Layer], camera: Camera) -> None:
        super().__init__(camera)
        self.layers: list[Layer] = []
        for layer in (each._replace(points=camera.to_cells(each.points)) for each in layers):
            radius = layer.width * camera.supersample / 2
            # A thinner fill could slip between the cells' centres.
            is_shaped = (layer.cap, layer.join) != ("round", "round") and radius >= 1
            self.layers += as_fills(layer, radius) if is_shaped else [layer]
        self._textures: dict[int, Plane] = {}

    def paint(self, cells: Records, panel: int, top: int) -> None:
        for layer, (lows, highs) in zip(self.layers, self._rows_reached, strict=True):
            # Take the copies that reach the strip.
            radius = layer.width * self.camera.supersample / 2
            is_near = (highs > top - radius - 1) & (lows < top + len(cells) + radius + 1)
            if layer.panel != panel or not is_near.any():
                continue
            points = layer.points[is_near] - [0, top]
            colors = layer.colors[is_near]

            # A line is a stroke for each step, and a dot is a stroke of no length.
            if layer.kind in ("points", "line"):
                ends = (
                    (points, points) if layer.kind == "points" else (points[:, :-1], points[:, 1:])
                )
                strokes = np.stack(ends, axis=2).reshape(-1, 2, 2)
                paint_strokes(cells, strokes, np.repeat(colors, ends[0].shape[1], axis=0), radius)
                continue

            # A picture is a polygon with a texture.
            texture, lookups = _NO_TEXTURE, _NO_LOOKUPS
            if layer.picture is not None:
                texture = self._texture(layer)
                lookups = _lookups(points, layer.part, texture.shape[:2])
            room = np.empty(points.shape[1])
            paint_polygons(
                cells,
                np.ascontiguousarray(points),
                np.ascontiguousarray(colors),
                texture,
                lookups,
                room,
            )

    @cached_property
    def _rows_reached(self) -> list[tuple[Floats, Floats]]:
        """For each layer, the least and the greatest row of each of its copies."""
        rows = (layer.points[..., 1] for layer in self.layers)
        return [(np.fmin.reduce(each, axis=1), np.fmax.reduce(each, axis=1)) for each in rows]

    def _texture(self, layer: Layer) -> Plane:
        """A layer's picture as premultiplied linear colour, shape (rows, columns, 4).

        It is about the largest copy's size, so as not to alias.
        """
        assert layer.picture is not None
        sides = np.linalg.norm(layer.points[:, 1:] - layer.points[:, :-1], axis=2)
        size = np.nan_to_num(sides, posinf=0).max() / (layer.part[2] - layer.part[0])
        side = 2 ** int(np.clip(np.ceil(np.log2(size + 1)), 0, 11))
        key = hash((id(layer.picture), side))
        if key not in self._textures:
            picture = Image.fromarray(layer.picture)
            picture.thumbnail((side, side), Image.Resampling.BOX)
            texture = np.asarray(picture, np.float32) / np.float32(255)
            texture[..., :3] = srgb_to_linear(texture[..., :3]) * texture[..., 3:]
            self._textures[key] = texture
        return self._textures[key]


def extent_of(layers: list[Layer], whole: Rectangle, is_curved: bool) -> Rectangle:
    """The rectangle that the layers fill, turned as `whole` is; `whole` if no point is finite."""
    points = np.vstack([layer.points.reshape(-1, 2) for layer in layers])
    points = points[np.abs(points).max(axis=1) < FAR]
    if not len(points):
        return whole
    rotated = points @ affine.rotation(whole.rotate).T
    low, high = rotated.min(axis=0), rotated.max(axis=0)
    if is_curved and not is_bounded(rotated.T, 0.05):  # a piece passes close to a pole
        low, high = bulk(rotated.T)
    return Rectangle.between(low, high, whole.rotate, whole.orbit)


def with_widths(layers: list[Layer], camera: Camera, width: float | None) -> list[Layer]:
    """Give each layer that has no width this one, in pixels, or else one that suits it.

    By default a line is a fifth as wide as its pieces are long, within what reads well. Dots get
    three times the width.
    """
    pixels_a_unit = camera.magnification / camera.supersample
    widest = max(2.0, camera.half.max() / camera.supersample / 110)

    def suited(layer: Layer) -> float:
        if layer.kind != "line":
            return float(np.clip(widest * 8 / np.sqrt(layer.points[..., 0].size), 0.5, widest))
        lengths = np.nansum(np.linalg.norm(np.diff(layer.points, axis=1), axis=2), axis=1)
        return float(np.clip(np.median(lengths) * pixels_a_unit / 5, 1, widest))

    def width_of(layer: Layer) -> float:
        if layer.width:
            return layer.width
        plain = width or suited(layer)
        return 3 * plain if layer.kind == "points" else plain

    return [layer._replace(width=width_of(layer)) for layer in layers]


def with_ends(
    layers: list[Layer], camera: Camera, cap: Cap | None, join: Join | None
) -> list[Layer]:
    """Give the lines this cap and join. They must have their widths already."""
    if not (cap or join):
        return layers
    pixel = camera.supersample / camera.magnification

    def shaped(line: Layer) -> Layer:
        joined = joined_up(line, pixel * max(1, line.width / 2))
        return joined._replace(cap=cap or "round", join=join or "round")

    return [shaped(layer) if layer.kind == "line" else layer for layer in layers]


def _lookups(corners: Floats, part: tuple[float, ...], shape: tuple[int, ...]) -> Floats:
    """For each copy's `corners`, the affine map from cells to a texture's columns and rows."""
    left, bottom, right, top = np.multiply(part, [shape[1], shape[0]] * 2)
    spans = np.stack([corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0]], axis=2)
    linear = np.diag([right - left, bottom - top]) @ np.linalg.pinv(np.nan_to_num(spans))
    origins = np.nan_to_num(corners[:, 0])
    offset = [left, shape[0] - bottom] - np.einsum("nij,nj->ni", linear, origins)
    return affine.from_parts(linear, offset)


def all_miss(layers: list[Layer], camera: Camera) -> bool:
    """Whether every copy's box lies outside the view."""
    for layer in layers:
        cells = camera.to_cells(layer.points)
        reach = layer.width * camera.supersample / 2 + 1
        low, high = np.fmin.reduce(cells, axis=1) - reach, np.fmax.reduce(cells, axis=1) + reach
        if np.all((high >= 0) & (low <= 2 * camera.half), axis=1).any():
            return False
    return True
