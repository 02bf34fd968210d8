"""Taking up a checkpoint's work, though it may have been cut into other units than today's."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from ifsrender.film.deposits import Patch
from ifsrender.film.sums import Sums
from ifsrender.runtime.build import own_build
from ifsrender.runtime.checkpoints import legacy
from ifsrender.runtime.checkpoints.archive import Layer, Stored
from ifsrender.runtime.checkpoints.repair import mended
from ifsrender.runtime.checkpoints.trial import Trial
from ifsrender.samplers.accumulator import Accumulator, Place, places_in
from ifsrender.samplers.sampler import Pass, Sampler
from ifsrender.samplers.workers import Workers, passes_of

_ROUNDING = 0.01  # of a unit's deposit
_LOST = 1e-3  # of a pass's samples, to rounding


class OtherUnits(Exception):
    """The checkpoint has no finished pass, and the rest of its first is not known."""


class OtherPicture(Exception):
    """The checkpoint's work is not of the picture that is drawn today."""


class Resuming:
    """Turns a checkpoint's sums into an `Accumulator` that today's sampler can go on with.

    Only the same build's same units are taken on trust. All else is put to a `Trial`.
    """

    def __init__(self, stored: Stored, sampler: Sampler, workers: Workers) -> None:
        self.stored = stored
        self.sampler = sampler
        self.workers = workers
        self.passes = list(passes_of(sampler, stored.requests))
        self.is_legacy = stored.version in legacy.VERSIONS
        self.draws_again = False  # whether `work` had to drop some of the stored work

    def work(self) -> Accumulator:
        """As much of the stored work as can be kept. Raises `OtherUnits` or `OtherPicture`."""
        layer = self.stored.layers[0]
        today = self._same_place(layer.place)
        if today and self.stored.build == own_build():
            return self._read(layer, today)
        if self.sampler.is_exact:
            return self._exact(layer, today)

        # If the units are the same, go on from the furthest layer.
        whole = layer if self._is_even(layer.place) else self.stored.layers[-1]  # or the only one
        has_finished_work = self._is_even(whole.place) or self._has_whole_pass(whole.place)
        if not (today or has_finished_work):
            raise OtherUnits
        trial = Trial(self.sampler, self.workers, layer.place.samples or self.stored.requests[0])
        if today and (work := self._in_place(layer, today, trial)):
            return work

        # Or else fall back on finished passes: as they are, or with the last one repaired.
        if not has_finished_work:
            raise OtherUnits
        kept = self._kept_whole(whole, trial)
        self.draws_again = not kept or whole is not layer
        if work := kept or self._mended(whole, trial):
            return work
        raise OtherPicture

    def _same_place(self, place: Place) -> Place | None:
        """A stored place among today's units, if those of its pass are the same up to there."""
        if place.passes_done >= len(self.passes):
            return None
        for today in places_in(self.sampler, self.passes[: place.passes_done + 1]):
            if today.units_done == place.units_done:
                is_same = (
                    legacy.has_same_count(place, today, self.sampler, self.passes)
                    if self.is_legacy
                    else today.fingerprint == place.fingerprint
                )
                return today._replace(samples=place.samples) if is_same else None
        return None

    def _is_even(self, place: Place) -> bool:
        """Whether all of a panel has had the same samples."""
        may_be_walked = self.is_legacy or self.sampler.wastes_points
        is_walked = may_be_walked and legacy.was_walked(place, self.stored.requests)
        return bool(place.samples) and (place.ends_pass or is_walked)

    def _has_whole_pass(self, place: Place) -> bool:
        return any(each.samples for each in self.passes[: place.passes_done])

    def _read(self, layer: Layer, place: Place, requests: list[int] | None = None) -> Accumulator:
        sums = Sums(self.sampler.channels, self.sampler.camera.shape)
        self.stored.fill(sums, layer)
        return Accumulator(sums, list(requests or self.stored.requests), place, is_kept=True)

    def _end_of(self, passes: list[Pass]) -> Place:
        """The place after the last of today's units of these passes."""
        nothing = Place(len(passes) - 1, 0, sum(each.samples for each in passes), True)
        return [nothing, *places_in(self.sampler, passes)][-1]

    def _in_place(self, layer: Layer, today: Place, trial: Trial) -> Accumulator | None:
        """The layer, to go on with at `today`, if it passes the trial.

        Patches are judged once today's units have finished their pass.
        """
        passes = self.passes[: layer.place.passes_done + 1]
        work = self._read(layer, today)
        is_walked = self.sampler.wastes_points
        if is_walked:  # a picture as it is, whose faults new points would only hide
            in_hand = today.samples - sum(each.samples for each in passes[:-1])
            passes[-1] = passes[-1]._replace(samples=in_hand)
        else:
            for _ in work.run(self.sampler, self.workers, passes):
                pass
        is_joined = not (is_walked or self._is_even(layer.place))
        fits = trial.agrees(work.sums, passes, is_joined)
        return work if fits and trial.has_same_ranks(work.sums) else None

    def _kept_whole(self, layer: Layer, trial: Trial) -> Accumulator | None:
        """The layer as finished passes, if it is even and passes the trial.

        Even sums need no units. If their passes are not today's, they are a finished request.
        """
        if not self._is_even(layer.place):
            return None
        samples = layer.place.samples
        requests = self.stored.requests
        passes = self.passes[: layer.place.passes_done + 1]
        if not (layer.place.ends_pass and _is_about(samples, passes)):
            ends = [*(end for end in accumulate(requests) if end < samples), samples]
            requests = np.diff(ends, prepend=0).tolist()
            passes = list(passes_of(self.sampler, requests))
        work = self._read(layer, self._end_of(passes), requests)
        return work if trial.agrees(work.sums, passes) and trial.has_same_ranks(work.sums) else None

    def _mended(self, layer: Layer, trial: Trial) -> Accumulator | None:
        """The layer with its unfinished pass repaired, if it then passes the trial."""
        if not self._has_whole_pass(layer.place):
            return None
        passes = self.passes[: layer.place.passes_done + 1]
        strips = self.stored.strips(layer, self.sampler.camera.shape)
        sums = mended(strips, passes, self.sampler, self.workers)
        if not (sums and trial.agrees(sums, passes)):
            return None
        return Accumulator(sums, list(self.stored.requests), self._end_of(passes), is_kept=True)

    def _exact(self, layer: Layer, today: Place | None) -> Accumulator:
        """The work of an exact sampler. A trial would be all of it, so a few units are redone."""
        if not (today or layer.place.ends_pass):
            raise OtherUnits
        work = self._read(layer, today or self._end_of(self.passes))
        if not all(self._holds_units(work)):
            raise OtherPicture
        return work

    def _holds_units(self, work: Accumulator) -> Iterator[bool]:
        """For the first, middle and last unit that was done, whether the sums hold its deposit."""
        pass_ = self.passes[work.place.passes_done]
        count = work.place.units_done
        for number, unit in enumerate(self.sampler.units(pass_)):
            if number not in (0, count // 2, count - 1):
                continue
            deposit = self.workers.submit(pass_, number, unit)()
            if isinstance(deposit, Patch):  # no other unit touches its cells
                new = deposit.cells.view(float)
                old = work.sums.cells[deposit.window.slices]
                apart = np.abs(new - old.view(float))
            else:
                alone = Sums(self.sampler.channels, self.sampler.camera.shape)
                alone.add(deposit)
                new = alone.cells["mass"]
                apart = np.maximum(new - work.sums.cells["mass"], 0)
            yield bool(apart.sum() <= _ROUNDING * new.sum())


def _is_about(samples: int, passes: list[Pass]) -> bool:
    return abs(sum(each.samples for each in passes) - samples) <= _LOST * samples
