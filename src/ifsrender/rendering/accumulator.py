"""Summing a sampler's units into a `Film`, one by one, so that the work can stop and go on."""

from collections.abc import Iterator
from dataclasses import dataclass

from ifsrender.film.film import Film, lift
from ifsrender.film.sums import Sums
from ifsrender.rendering.depositing import in_order
from ifsrender.rendering.workers import Workers
from ifsrender.samplers.sampler import Sampler


@dataclass
class Accumulator:
    """The sums so far, and the place in the sampler's units that they reach."""

    sums: Sums
    requests: list[int]  # the samples asked for in each
    passes_done: int = 0
    units_done: int = 0  # of the next pass
    samples: int = 0
    is_whole: bool = True  # false while a deposit is half added

    @classmethod
    def blank(cls, sampler: Sampler, samples: int) -> "Accumulator":
        return cls(Sums(sampler.channels, sampler.camera.shape), [samples])

    def run(self, sampler: Sampler, workers: Workers) -> Iterator[None]:
        """Add the remaining units, pausing after each. Their order fixes the film's bytes."""
        for started in in_order(
            sampler, self.requests, workers, (self.passes_done, self.units_done)
        ):
            deposit = started.deposit()
            self.is_whole = False
            self.sums.add(deposit)
            self.passes_done, self.units_done = started.place
            self.samples += started.unit.samples
            self.is_whole = True
            yield

    def film(self, sampler: Sampler, threads: int = 1) -> Film:
        """This uses the sums up."""
        depth = sampler.depth_of(self.sums.cells)
        camera, (total, density, color) = sampler.camera, self.sums.used_up(threads)
        mass, white = total / sum(self.requests), None
        if sampler.least_density and total:
            lift(density, sampler.least_density)
        if sampler.is_coverage and total:
            mass, white = 1.0, 1 / total
        return Film(
            density,
            color,
            camera.supersample,
            self.samples,
            mass,
            panel_count=len(camera.panels),
            white=white,
            hits=sampler.hits(self.samples, mass),
            depth=depth,
        )
