"""What fills a film: a sampler cuts its work into passes, and those into units."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ifsrender.film.blending import BLENDED
from ifsrender.film.channels import Channels
from ifsrender.film.deposits import Deposit
from ifsrender.film.ranking import Ranked
from ifsrender.film.splats import ColorRows, palette_rows
from ifsrender.graph import Coloring
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.projections.camera import Camera


class Unit(NamedTuple):
    """Work that depends on nothing but the scene, so any thread or machine may do it."""

    work: Callable[[], Deposit]
    samples: int
    memory: int  # bytes that the deposit takes


class Pass(NamedTuple):
    """An unbiased estimate of one panel, or of all. A film's mass is counted in samples."""

    request: int  # its number: raising a checkpoint's samples adds one
    request_samples: int
    panel: int
    number: int
    samples: int


class Sampler(ABC):
    camera: Camera
    channels: Channels = BLENDED
    is_coverage = False  # a cell's mass is the part of it that is covered, and no count of points
    wastes_points = False  # on what is out of view
    is_abandoned = False  # tells a long unit that nobody waits for it any more

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        yield Pass(request, samples, 0, 0, samples)

    def hits(self, samples: int, mass_in_view: float) -> float:
        """About how many of the samples fell in view."""
        return samples * min(mass_in_view, 1.0)

    @abstractmethod
    def units(self, pass_: Pass) -> Iterator[Unit]:
        """Always the same ones, in the same order."""


def color_rows(packed: PackedGraph) -> ColorRows:
    tree = packed.tree
    return ColorRows(tree.color_row, palette_rows(packed.coloring.palette), tree.address_row)


def channels_for(coloring: Coloring) -> Channels:
    return Ranked(coloring.rgb) if coloring.lowest_wins else BLENDED
