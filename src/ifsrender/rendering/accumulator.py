"""Summing a sampler's units into a `Film`, one by one, so that the work can stop and go on."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from ifsrender.film.deposits import Deposit
from ifsrender.film.film import Film, lift
from ifsrender.film.sums import Sums
from ifsrender.rendering.workers import Workers
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.stopping import check_stop

_WAITING_BYTES = 2**27
_WAITING_UNITS_A_THREAD = 8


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
        waiting: deque[tuple[tuple[int, int], Unit, Callable[[], Deposit]]] = deque()

        def is_crowded() -> bool:
            memory, size = sum(unit.memory for _, unit, _ in waiting), workers.size()
            is_full = memory > _WAITING_BYTES and len(waiting) > size
            return is_full or len(waiting) > _WAITING_UNITS_A_THREAD * size

        def add_first() -> None:
            check_stop()
            place, unit, result = waiting.popleft()
            deposit = result()
            self.is_whole = False
            self.sums.add(deposit)
            self.passes_done, self.units_done = place
            self.samples += unit.samples
            self.is_whole = True

        for pass_number, pass_, number, unit in self._remaining(sampler):
            waiting.append(((pass_number, number + 1), unit, workers.submit(pass_, number, unit)))
            while is_crowded():
                add_first()
                yield
        while waiting:
            add_first()
            yield

    def _remaining(self, sampler: Sampler) -> Iterator[tuple[int, Pass, int, Unit]]:
        passes = (each for request in enumerate(self.requests) for each in sampler.passes(*request))
        skipped = self.units_done
        for pass_number, pass_ in islice(enumerate(passes), self.passes_done, None):
            for number, unit in islice(enumerate(sampler.units(pass_)), skipped, None):
                yield pass_number, pass_, number, unit
            skipped = 0

    def film(self, sampler: Sampler) -> Film:
        """This uses the sums up."""
        depth = sampler.depth_of(self.sums.cells)
        camera, (total, density, color) = sampler.camera, self.sums.used_up()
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
