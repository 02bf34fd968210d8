"""What fills a film: a sampler cuts its work into passes, and those into units."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import ArrayLike

from ifsrender.arrays import Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import NO_FADE, Fade
from ifsrender.film.channels import CELL_BYTES, Channels
from ifsrender.film.color_channels import BLENDED, BLENDED_SRGB, Ranked
from ifsrender.film.deposits import Deposit, Patch
from ifsrender.film.film import Depth
from ifsrender.film.splats import ColorRows, palette_rows
from ifsrender.graph import Coloring
from ifsrender.projections.camera import Camera, Window
from ifsrender.srgb import linear_to_srgb

_ODD = 0.318309886  # symmetry puts many pieces at whole numbers and halves, and none here


class Unit(NamedTuple):
    """Work that depends on nothing but the scene, so any thread or machine may do it."""

    work: Callable[[], Deposit]  # does it
    samples: int  # that it draws
    memory: int  # bytes that the deposit takes
    covers: tuple[ArrayLike, ...]  # numbers that tell it from other units; lengths are in cells

    def fingerprint(self, before: int = 0) -> int:
        """Another processor or release may cut other units. Mere rounding does not change this.

        `before` is the fingerprint of the units that come before it.
        """
        for numbers in (self.samples, *self.covers):
            wholes = np.floor(np.nan_to_num(np.asarray(numbers, float)) + _ODD)
            before = crc32(wholes.astype("<f8").tobytes(), before)
        return before


class Pass(NamedTuple):
    """An unbiased estimate of one panel, or of all. A film's mass is counted in samples."""

    request: int  # its number: raising a checkpoint's samples adds one
    request_samples: int  # of the whole request
    panel: int
    number: int  # among the request's passes on that panel
    samples: int

    def fingerprint(self) -> int:
        return crc32(np.array(self, "<i8").tobytes())


class SamplerOptions(NamedTuple):
    """The choices of a scene that change which points a sampler draws, or their colours."""

    seed: int = 0
    method: str = "auto"  # `render.method`
    fade: Fade = NO_FADE


class Sampler(ABC):
    """Fills a film for one camera. A subclass sets `camera`, and defines `units`.

    `Accumulator` asks for the passes of a request and the units of each pass, has workers do
    those, and adds their deposits in order. So a unit must not depend on the count of threads, or
    on which others are done: its random numbers come from `stream`, keyed by the seed and its pass.

    For a picture that is worked out cell by cell, subclass `StripPainter` instead.
    """

    camera: Camera
    channels: Channels = BLENDED  # what the film's cells hold
    is_coverage = False  # a cell's mass is the part of it that is covered, and no count of points
    is_exact = False  # its one pass works a picture out, and has no noise
    wastes_points = False  # on what is out of view
    least_density = 0.0  # every lit cell gets this many times the mean of them on top of its own
    may_lack_parts = False  # of the set, however many samples it has
    why_lacking = "some of its pieces shrink too slowly"  # for the warning of that

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        """Share out the samples of a request. By default one pass has them all."""
        yield Pass(request, samples, 0, 0, samples)

    def panels_of(self, pass_: Pass) -> list[Window]:
        """The panels that this pass draws on."""
        return self.camera.panels

    def hits(self, samples: int, mass_in_view: float) -> float:
        """About how many of the samples fell in view."""
        return samples * min(mass_in_view, 1.0)

    def covered_mass(self, samples: int) -> float:
        """If it `is_coverage`, the mass of a cell that is wholly covered."""
        return 1

    def depth_of(self, cells: Records) -> Depth | None:
        """How far away each cell of the finished film is, for a solid."""
        return None

    @abstractmethod
    def units(self, pass_: Pass) -> Iterator[Unit]:
        """The work of a pass: always the same units, in the same order."""


def color_rows(packed: PackedGraph) -> ColorRows:
    """Which rows of this graph's points hold their colour, address and opacity."""
    tree, palette = packed.tree, packed.coloring.palette
    if packed.coloring.blends_srgb and palette is not None:
        palette = linear_to_srgb(palette)
    opacity_row = tree.rows if len(packed.chain.opacity) else 0
    return ColorRows(tree.color_row, palette_rows(palette), tree.address_row, opacity_row)


def channels_for(coloring: Coloring) -> Channels:
    if coloring.lowest_wins:
        return Ranked(coloring.rgb)
    return BLENDED_SRGB if coloring.blends_srgb else BLENDED


class StripPainter(Sampler):
    """A sampler that works out how far each cell is covered. Each cell counts as a sample."""

    is_coverage = is_exact = True
    strip_cells = 2**19

    def __init__(self, camera: Camera) -> None:
        self.camera = camera

    @abstractmethod
    def paint(self, cells: Records, panel: int, top: int) -> None:
        """Fill the `mass` and `rgb` of a strip of cells, which starts `top` rows down the panel."""

    def units(self, pass_: Pass) -> Iterator[Unit]:
        for panel, (left, first, width, height) in enumerate(self.camera.panels):
            rows = max(1, self.strip_cells // width)
            for top in range(0, height, rows):
                window = Window(left, first + top, width, min(rows, height - top))
                cells = window.width * window.height
                work = partial(self._patch, window, panel, top)
                yield Unit(work, cells, CELL_BYTES * cells, window)

    def _patch(self, window: Window, panel: int, top: int) -> Patch:
        patch = self.channels.blank(window)
        self.paint(patch.cells, panel, top)
        return patch
