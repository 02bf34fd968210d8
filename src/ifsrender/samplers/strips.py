"""Filling a film a strip at a time."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import partial

from ifsrender.arrays import Records
from ifsrender.film.channels import CELL_BYTES
from ifsrender.film.deposits import Patch
from ifsrender.projections.camera import Camera, Window
from ifsrender.samplers.sampler import Pass, Sampler, Unit


class StripPainter(Sampler):
    """A sampler that works out how far each cell is covered. Each cell counts as a sample."""

    is_coverage = is_exact = True
    strip_cells = 2**19

    def __init__(self, camera: Camera) -> None:
        self.camera = camera

    @abstractmethod
    def paint(self, cells: Records, panel: int, top: int) -> None:
        """Fill a strip that starts `top` rows down the panel."""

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
