"""A film with its scene, ready to be developed and written."""

from collections.abc import Callable, Sequence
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
from ifsrender.picture.color_scale import color_scale
from ifsrender.planning.page_layout import page_of
from ifsrender.scene.colors import palette_table, rgba
from ifsrender.scene.model import Image, Scene, View
from ifsrender.scene.provenance import locating, warn
from ifsrender.scene.shutter import with_shutter
from ifsrender.scene.writer import dump
from ifsrender.shapes import ColorScale, Layer, Page, Sheet, Span
from ifsrender.styles import style_of
from ifsrender.styles.style import Shown, tinted, tones_of
from ifsrender.subjects.view import pixel_camera, spans_of
from ifsrender.tonemap.develop import develop, metered
from ifsrender.tonemap.grading import Finish
from ifsrender.tonemap.stage import Stage, Tones


def _globe_cover(view: View, image: Image, panel_count: int) -> Plane:
    """How much of the globe's colour each pixel gets, as a ground for the set."""
    camera = pixel_camera(view, image, panel_count)
    rows, columns = np.ogrid[: camera.panels[0].height, : camera.panels[0].width]
    across, down = columns + 0.5 - camera.half[0], rows + 0.5 - camera.half[1]
    (xx, xy), (yx, yy) = np.linalg.inv(camera.linear)
    radius = np.hypot(
        xx * across + xy * down + camera.center[0], yx * across + yy * down + camera.center[1]
    )
    cover = np.clip((1 - radius) * camera.magnification + 0.5, 0, 1)
    cover *= view.seen_through.shading(radius)
    covers = np.zeros(camera.shape, np.float32)
    for panel in camera.panels:
        covers[panel.slices] = cover
    return covers


def _in_pixels(scene: Scene, layers: list[Layer], panel_count: int) -> list[Layer]:
    """A subject's shapes, moved from the view plane to pixels of their panels, and tinted."""
    camera = pixel_camera(scene.view, scene.image, panel_count)
    return [
        each._replace(
            points=camera.to_cells(each.points), colors=tinted(scene.color, each.colors, 1)
        )
        for each in layers
    ]


def _sheet_of(scene: Scene, layers: list[Layer], panel_count: int) -> Sheet:
    """The whole picture as shapes, for the formats that keep them. `layers` are in pixels."""
    camera = pixel_camera(scene.view, scene.image, panel_count)
    globe = None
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
    """A sampled film and its scene, from which pixels, a page or shapes are made on demand.

    The renderer makes one, as does `develop_again` from a stored film. It is the `Still` that
    formats write. The scene must be a plan's, with its automatic values written out. `vectors`
    gives the subject's shapes, as in `Work`, and `threads` is how many develop the film.
    """

    def __init__(
        self,
        scene: Scene,
        film: Film,
        vectors: Callable[[], list[Layer] | None] | None = None,
        threads: int = 1,
    ) -> None:
        self._vectors = vectors
        self._threads = threads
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
        """Each pixel's share of the mass in view, shape (height, width)."""
        return pixel_sums(self.film.density, self.film.supersample)

    @cached_property
    def shown(self) -> Shown:
        """What the style makes of the film. Of a blurred one, it made each sub-frame."""
        if self.scene.render.motion:
            return Shown(self.film)
        with locating(self.scene):
            return style_of(self.scene).shown(self.film)

    @cached_property
    def pixels(self) -> Pixels:
        """The developed picture, shape (height, width, 3 or 4), without a figure's margins."""
        scene, film = self.scene, self.shown.film
        white, stages = self._exposure
        cover = (
            _globe_cover(scene.view, scene.image, film.panel_count) if scene.view.globe else None
        )
        tones = replace(tones_of(scene, film, white), threads=self._threads)
        pixels = self._developed(tones, stages, cover)
        self._warn_if_blank(pixels, rgba(scene.image.background))
        return pixels

    @cached_property
    def scale(self) -> ColorScale | None:
        """What the page's colour bar shows, if it has one."""
        if not self.page.colorbar:
            return None
        scene, film = self.scene, self.shown.film
        white, stages = self._exposure
        finishes = [each for each in stages if isinstance(each[1], Finish)]
        return color_scale(
            scene,
            self.page,
            tones_of(scene, film, white),
            [stage for _, stage in stages],
            scene.image.white or white * film.density.size,
            lambda tones: self._developed(tones, finishes, np.ones_like(tones.level)),
        )

    @cached_property
    def _exposure(self) -> tuple[float, Sequence[tuple[str, Stage]]]:
        """The shown film's white density, and the stages that it goes through."""
        if style_of(self.scene).is_toned:
            return metered(self.shown.film, self.scene.image.white, self.scene.tonemap)
        return metered(self.shown.film, None, [])

    def _developed(
        self, tones: Tones, stages: Sequence[tuple[str, Stage]], cover: Plane | None
    ) -> Pixels:
        """In the scene's colours, on its ground. `cover` is each pixel's part of any globe."""
        image, color, globe = self.scene.image, self.scene.color, self.scene.view.globe
        palette = None
        if style_of(self.scene).is_toned and color.by == "density":
            palette = palette_table(color.palette, color.palette_mode)
        return develop(
            tones,
            stages,
            background=rgba(image.background),
            depth=image.depth,
            level_palette=palette,
            globe=(rgba(globe), cover) if globe and cover is not None else None,
        )

    @property
    def spans(self) -> tuple[Span, Span]:
        """The coordinates across each panel, and up it."""
        across, up = spans_of(self.scene.view, self.scene.image, self.film.panel_count)
        is_plot = self.scene.style and self.scene.style.has_shapes
        if is_plot and (values := self._sharp.shown.values):
            up = values
        return across, up

    @cached_property
    def _sharp(self) -> "Picture":
        """Itself, or if it is blurred, its middle moment."""
        if not self.scene.render.motion:
            return self
        from ifsrender.planning.blur import sub_frame_of  # Numba is slow to import
        from ifsrender.planning.plan import plan

        job = plan(with_shutter(self.scene, None, None))
        return Picture(job.scene, sub_frame_of(job)._replace(shown=None).film())

    @cached_property
    def page(self) -> Page:
        """Where the picture lies on paper, with its axes and text."""
        return page_of(self.scene, self.spans if self.scene.figure else None, self.film.panel_count)

    @cached_property
    def printed(self) -> Pixels:
        """The pixels on their page, if that has any text."""
        return on_page(self.pixels, self.page, self.scale)

    def save(self, name: Name) -> None:
        """Write the picture in the format that the name ends in."""
        check_output(self.scene, name)
        format_of(name).write_still(name, self)

    @property
    def text(self) -> dict[str, str]:
        """The metadata that a file gets, which include the scene."""
        return metadata(dump(self.scene)) | {
            "ifsrender:samples": str(self.samples),
            "ifsrender:mass_in_view": repr(self.mass_in_view),
        }

    def sheet(self) -> Sheet | None:
        """The picture as shapes, or None if it is not made of them."""
        scene = self.scene
        count = self.film.panel_count
        vectors = self._vectors
        if not scene.may_have_shapes or scene.render.motion:
            return None
        if scene.style and scene.style.has_shapes:
            return _sheet_of(scene, self.shown.layers or [], count)
        if vectors is None:  # the film came from a file or a worker
            from ifsrender.planning.plan import plan

            vectors = plan(scene).work.vectors
        layers = vectors() if vectors else None
        if not layers:
            return None
        styled = style_of(scene).styled_layers(_in_pixels(scene, layers, count))
        return _sheet_of(scene, styled, count)

    def thumbnail(self, side: int) -> "Picture":
        """The picture at about `side` pixels along its longer side.

        It is developed small, since shrinking the finished picture would fade its hairlines.
        """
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
        """The density that counts as fully lit in the sampled film."""
        return self.film.white_density(self.scene.image.white)

    def _warn_if_blank(self, pixels: Pixels, background: tuple[float, ...]) -> None:
        if not self.film.mass_in_view:  # an animation's blank frame, which is told as such
            return
        ground = np.rint(np.array(background) * np.iinfo(pixels.dtype).max)[: pixels.shape[2]]
        # On a transparent ground, only alpha tells.
        channels = slice(3, None) if background[3] == 0 else slice(None)
        rows = pixels[len(pixels) // 2 :, :, channels], pixels[: len(pixels) // 2, :, channels]
        # The middle comes first, as it is most likely to be lit.
        strips = (half[top : top + 8] for half in rows for top in range(0, len(half), 8))
        if all((strip == ground[channels]).all() for strip in strips):
            message = "the picture is all background; check the colours and the tone map"
            warn(self.scene, Problem((), message))
