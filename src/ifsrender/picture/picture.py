"""A film with its scene, ready to be developed and written."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ifsrender.arrays import Pixels, Plane
from ifsrender.errors import Problem
from ifsrender.film.film import Film, pixel_sums
from ifsrender.maps import affine
from ifsrender.output.figure import on_page
from ifsrender.output.format import Name
from ifsrender.output.formats import format_of
from ifsrender.output.metadata import metadata
from ifsrender.picture.checks import check_output
from ifsrender.planning.page_layout import page_of
from ifsrender.scene.colors import palette_table, rgba
from ifsrender.scene.model import Image, Scene, View
from ifsrender.scene.provenance import locating, warn
from ifsrender.scene.writer import dump
from ifsrender.shapes import Layer, Page, Sheet, Span
from ifsrender.styles import style_of
from ifsrender.styles.style import Shown, tinted, tones_of
from ifsrender.subjects.view import pixel_camera, spans_of
from ifsrender.tonemap.develop import develop

# The sphere or the disc itself, as a ground for the set.


def globe_shade(view: View, image: Image, panel_count: int) -> Plane:
    """How much of the globe's colour each pixel gets."""
    camera = pixel_camera(view, image, panel_count)
    rows, columns = np.ogrid[: camera.panels[0].height, : camera.panels[0].width]
    across, down = columns + 0.5 - camera.half[0], rows + 0.5 - camera.half[1]
    (xx, xy), (yx, yy) = np.linalg.inv(camera.linear)
    radius = np.hypot(
        xx * across + xy * down + camera.center[0], yx * across + yy * down + camera.center[1]
    )
    cover = np.clip((1 - radius) * camera.magnification + 0.5, 0, 1)
    cover *= view.seen_through.shading(radius)
    shade = np.zeros(camera.shape, np.float32)
    for panel in camera.panels:
        shade[panel.slices] = cover
    return shade


# A scene's shapes as a sheet, for formats that keep them as shapes.


def in_pixels(scene: Scene, layers: list[Layer], panel_count: int) -> list[Layer]:
    """A subject's shapes, as a sheet has them."""
    camera = pixel_camera(scene.view, scene.image, panel_count)
    return [
        each._replace(
            points=camera.to_cells(each.points), colors=tinted(scene.color, each.colors, 1)
        )
        for each in layers
    ]


def sheet_of(scene: Scene, layers: list[Layer], panel_count: int) -> Sheet:
    camera, globe = pixel_camera(scene.view, scene.image, panel_count), None
    if scene.view.globe:
        disc = affine.from_parts(camera.linear, camera.to_cells(np.zeros(2)))
        globe = rgba(scene.view.globe), disc
    return Sheet(
        size=scene.image.size,
        panels=camera.panels,
        layers=layers,
        background=rgba(scene.image.background),
        globe=globe,
        title=scene.title,
        description=scene.description,
        source=dump(scene),
    )


class Picture:
    def __init__(
        self,
        scene: Scene,
        film: Film,
        vectors: Callable[[], list[Layer] | None] | None = None,
        threads: int = 1,
    ) -> None:
        self._vectors, self._threads = vectors, threads
        self.scene = scene
        self.film = film

    @property
    def samples(self) -> int:
        return self.film.samples

    @property
    def mass_in_view(self) -> float:
        return min(self.film.mass_in_view, 1.0)

    @cached_property
    def density(self) -> Plane:
        return pixel_sums(self.film.density, self.film.supersample)

    @cached_property
    def shown(self) -> Shown:
        with locating(self.scene):
            return style_of(self.scene).shown(self.film)

    @cached_property
    def pixels(self) -> Pixels:
        image, color, film = self.scene.image, self.scene.color, self.shown.film
        is_toned, palette = style_of(self.scene).is_toned, None
        if is_toned and color.by == "density":
            palette = palette_table(color.palette, color.palette_mode)
        background = rgba(image.background)
        view, globe = self.scene.view, None
        if view.globe:
            globe = rgba(view.globe), globe_shade(view, image, film.panel_count)
        white = film.white_density(image.white if is_toned else None)
        pixels = develop(
            replace(tones_of(self.scene, film, white), threads=self._threads),
            self.scene.tonemap if is_toned else [],
            background=background,
            depth=image.depth,
            level_palette=palette,
            globe=globe,
        )
        self._warn_if_blank(pixels, background)
        return pixels

    @property
    def spans(self) -> tuple[Span, Span]:
        """The coordinates across each panel, and up it."""
        across, up = spans_of(self.scene.view, self.scene.image, self.film.panel_count)
        is_plot = self.scene.style and self.scene.style.has_shapes
        return across, (is_plot and self.shown.values) or up

    @property
    def page(self) -> Page:
        return page_of(self.scene, self.spans, self.film.panel_count)

    @cached_property
    def printed(self) -> Pixels:
        return on_page(self.pixels, self.page)

    def save(self, name: Name) -> None:
        check_output(self.scene, name)
        format_of(name).write_still(name, self)

    @property
    def text(self) -> dict[str, str]:
        return metadata(dump(self.scene)) | {
            "ifsrender:samples": str(self.samples),
            "ifsrender:mass_in_view": repr(self.mass_in_view),
        }

    def sheet(self) -> Sheet | None:
        scene, count, vectors = self.scene, self.film.panel_count, self._vectors
        if not scene.may_have_shapes:
            return None
        if scene.style and scene.style.has_shapes:
            return sheet_of(scene, self.shown.layers or [], count)
        if vectors is None:  # the film came from a file or a worker
            from ifsrender.planning.plan import plan

            vectors = plan(scene).work.vectors
        if not (layers := vectors and vectors()):
            return None
        return sheet_of(
            scene, style_of(scene).styled_layers(in_pixels(scene, layers, count)), count
        )

    def thumbnail(self, side: int) -> "Picture":
        """Developed small, since shrinking the finished picture would fade its hairlines."""
        size = self.scene.image.size
        factor = min(max(1, round(max(size) / side)), min(size))
        image = self.scene.image.model_copy(update={"size": tuple(each // factor for each in size)})
        small = Picture(
            self.scene.model_copy(update={"image": image, "figure": None}),
            self.shown.film.coarsened(factor),
        )
        small.shown = Shown(small.film)
        return small

    @cached_property
    def white(self) -> float:
        return self.film.white_density(self.scene.image.white)

    def _warn_if_blank(self, pixels: Pixels, background: tuple[float, ...]) -> None:
        ground = np.rint(np.array(background) * np.iinfo(pixels.dtype).max)[: pixels.shape[2]]
        telling = slice(3, None) if background[3] == 0 else slice(None)
        if all((row[:, telling] == ground[telling]).all() for row in pixels):
            message = "the picture is all background; check the colours and the tone map"
            warn(self.scene, Problem((), message))
