"""Sums of a sampler's units: a `Film`, whose work can stop and go on, or just its lit cells."""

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

# Summing a sampler's units into a `Film`, one by one, so that the work can stop and go on.


class Place(NamedTuple):
    """How far a sampler's units have got."""

    passes_done: int = 0  # before that of the last unit
    units_done: int = 0  # of that pass
    samples: int = 0
    ends_pass: bool = False
    fingerprint: int = 0  # of those units

    def after(self, step: Step, has_fingerprint: bool = True) -> "Place":
        before = self.fingerprint if step.number else step.pass_.fingerprint()
        return Place(
            step.passes_done,
            step.number + 1,
            self.samples + step.unit.samples,
            step.ends_pass,
            step.unit.fingerprint(before) if has_fingerprint else 0,
        )


def places_in(sampler: Sampler, passes: list[Pass]) -> Iterator[Place]:
    """After each unit of the last of these passes. No unit is done."""
    place = Place(samples=sum(each.samples for each in passes[:-1]))
    for step in steps_of(sampler, passes, (len(passes) - 1, 0)):
        place = place.after(step)
        yield place


@dataclass
class Accumulator:
    """The sums so far, and the place in the sampler's units that they reach."""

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
            deposit, place = started.deposit(), self.place.after(started.step, self.is_kept)
            self.is_whole = False
            self.sums.add(deposit)
            self.place = place
            self.is_whole = True
            yield

    def film(self, sampler: Sampler, threads: int = 1) -> Film:
        """This uses the sums up."""
        depth = sampler.depth_of(self.sums.cells)
        camera, (total, density, color) = sampler.camera, self.sums.take_planes(threads)
        mass, white = total / sum(self.requests), None
        if sampler.least_density and total:
            lift(density, sampler.least_density)
        if sampler.is_coverage and total:
            mass, white = 1.0, 1 / total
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


# Which cells a subject lights. Marks stay in cache, where a film's sums would not.


def lit_cells(sampler: Sampler, samples: int, threads: int | None) -> NDArray[np.bool_]:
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
    for k in range(len(hits.cell)):
        if not len(hits.opacity) or hits.opacity[k] > 0:
            is_lit[hits.cell[k]] = True
