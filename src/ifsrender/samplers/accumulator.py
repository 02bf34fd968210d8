"""Adding up a sampler's units: into a `Film`, whose work can stop and go on, or as lit cells."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.film.deposits import Hits, Unbinned
from ifsrender.film.film import Film, lift
from ifsrender.film.sums import Sums
from ifsrender.jit.compiler import kernel
from ifsrender.projections.camera import Window
from ifsrender.samplers.sampler import Pass, Sampler
from ifsrender.samplers.workers import Step, Workers, in_order, local_workers, passes_of, steps_of


class Place(NamedTuple):
    """How far a sampler's units have been added. A checkpoint stores it beside the sums."""

    passes_done: int = 0  # before that of the last unit
    units_done: int = 0  # of that pass
    samples: int = 0  # in all passes
    ends_pass: bool = False  # the last unit was its pass's last
    fingerprint: int = 0  # of that pass and its units so far

    def after(self, step: Step, has_fingerprint: bool = True) -> "Place":
        """The place once this step's unit has been added too."""
        before = self.fingerprint if step.number else step.pass_.fingerprint()
        return Place(
            step.passes_done,
            step.number + 1,
            self.samples + step.unit.samples,
            step.ends_pass,
            step.unit.fingerprint(before) if has_fingerprint else 0,
        )


def places_in(sampler: Sampler, passes: list[Pass]) -> Iterator[Place]:
    """The place after each unit of the last of these passes, without doing any unit's work."""
    place = Place(samples=sum(each.samples for each in passes[:-1]))
    for step in steps_of(sampler, passes, (len(passes) - 1, 0)):
        place = place.after(step)
        yield place


@dataclass
class Accumulator:
    """The sums so far, and the place in the sampler's units that they reach.

    It starts `blank` or from a checkpoint. `run` adds the remaining units, and `film` ends it.
    """

    sums: Sums
    requests: list[int]  # the samples asked for in each
    place: Place = field(default_factory=Place)
    is_kept: bool = False  # in a checkpoint, which needs fingerprints
    is_whole: bool = True  # false while a deposit is half added

    @classmethod
    def blank(cls, sampler: Sampler, samples: int, is_kept: bool = False) -> "Accumulator":
        return cls(Sums(sampler.channels, sampler.camera.shape), [samples], is_kept=is_kept)

    def run(
        self, sampler: Sampler, workers: Workers, passes: Iterable[Pass] | None = None
    ) -> Iterator[None]:
        """Add the remaining units, pausing after each. Their order fixes the film's bytes."""
        passes = passes or passes_of(sampler, self.requests)
        for started in in_order(sampler, passes, workers, self.place[:2]):
            deposit = started.deposit()
            place = self.place.after(started.step, self.is_kept)
            self.is_whole = False
            self.sums.add(deposit)
            self.place = place
            self.is_whole = True
            yield

    def film(self, sampler: Sampler, threads: int = 1) -> Film:
        """Turn the sums into a film, which uses them up."""
        depth = sampler.depth_of(self.sums.cells)
        camera = sampler.camera
        total, density, color = self.sums.take_planes(threads)
        mass = total / sum(self.requests)
        white = None
        if sampler.least_density and total:
            lift(density, sampler.least_density)
        if sampler.is_coverage and total:
            mass = 1.0
            white = sampler.covered_mass(self.place.samples) / total
        return Film(
            density,
            color,
            camera.supersample,
            self.place.samples,
            mass,
            panel_count=len(camera.panels),
            white=white,
            hits=sampler.hits(self.place.samples, mass),
            depth=depth,
        )


def lit_cells(sampler: Sampler, samples: int, threads: int | None) -> NDArray[np.bool_]:
    """Which cells so many samples light, shape (rows, columns).

    Marks stay in cache, where a film's sums would not.
    """
    is_lit = np.zeros(sampler.camera.shape, bool)
    with local_workers(threads) as workers:
        for started in in_order(sampler, sampler.passes(0, samples), workers):
            deposit = started.deposit()
            if isinstance(deposit, Unbinned):
                deposit = sampler.channels.binned(deposit, Window(0, 0, *is_lit.shape[::-1]))
            if isinstance(deposit, list):
                for hits in deposit:
                    _mark(hits, is_lit.ravel())
            else:
                is_lit[deposit.window.slices] |= deposit.cells["mass"] > 0
    return is_lit


@kernel
def _mark(hits: Hits, is_lit: NDArray[np.bool_]) -> None:
    """Set the cell of each hit that is not wholly transparent, in the flat `is_lit`."""
    for k in range(len(hits.cell)):
        if not len(hits.opacity) or hits.opacity[k] > 0:
            is_lit[hits.cell[k]] = True
