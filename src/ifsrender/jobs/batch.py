"""Scenes to their output files. One that fails is reported, and the rest go on.

Small stills and frames go whole to a crew of worker processes. Any other render is this process's,
on all the threads. A batch with nothing to render does without Numba.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from ifsrender.errors import RenderError
from ifsrender.jobs.changes import Ledgers
from ifsrender.jobs.crew import Crew
from ifsrender.jobs.outputs import Folders, Outcome
from ifsrender.jobs.stock import Outline, Packed, Stock, Stocked
from ifsrender.jobs.targets import Files, Targets

if TYPE_CHECKING:
    from ifsrender.runtime.renderer import Renderer


class _Due(NamedTuple):
    """A scene that has files to write."""

    stocked: Stocked
    outline: Outline
    files: Files


class Batch:
    """The scenes of a stock, with the files that each is still wanted for.

    With `skips_unchanged`, the stock's outlines must have keys.
    """

    def __init__(self, stock: Stock, targets: Targets, skips_unchanged: bool = False) -> None:
        self._stock, self._targets = stock, targets
        self._ledgers = Ledgers() if skips_unchanged else None
        self._folders = Folders()
        self._due: list[_Due] = []
        for each in stock:
            files = Files(each, targets, self._ledgers)
            if each.outline and files.is_any_wanted():
                self._due.append(_Due(each, each.outline, files))
        self.picture_count = sum(len(each.files.numbers) for each in self._due)
        self._pictures_done = 0
        self._progress: Callable[[int], object] = bool

    def run(
        self, open_renderer: "Callable[[], Renderer]", progress: Callable[[int], object] = bool
    ) -> Generator[Outcome, None, None]:
        """Each item's outcome, in order. A failure is recorded on its item.

        `progress` is told how many of `picture_count` stills and frames are done. Closing the
        iterator stops the workers.
        """
        self._progress = progress
        with ExitStack() as stack:
            if self._ledgers:
                stack.callback(self._ledgers.close)
            rendered = self._rendered(open_renderer, stack)
            position = 0
            for each in self._stock:
                if position < len(self._due) and self._due[position].stocked is each:
                    yield next(rendered)
                    self._pictures_done += len(self._due[position].files.numbers)
                    progress(self._pictures_done)
                    position += 1
                else:
                    yield Outcome(each.item)

    def _rendered(
        self, open_renderer: "Callable[[], Renderer]", stack: ExitStack
    ) -> Iterator[Outcome]:
        """The outcomes of the scenes that are due. `stack` closes whatever does the work."""
        from ifsrender.jobs.rendering import Job, in_turn

        renderer = stack.enter_context(closing(open_renderer()))
        crew = stack.enter_context(closing(Crew(renderer.threads)))
        # A checkpoint is saved at Ctrl-C, which only this process hears.
        may_share = renderer.is_local and not self._targets.checkpoint and self.picture_count > 1

        def is_small(due: _Due) -> bool:
            return may_share and due.outline.is_small(crew)

        def job_of(due: _Due) -> Job:
            scene = self._stock.packed(due.stocked).opened()
            listener = partial(self._note, due.files)
            return Job(due.files, scene, self._folders, crew if is_small(due) else None, listener)

        for goes_whole, group in groupby(self._due, lambda d: is_small(d) and not d.outline.frames):
            if goes_whole:
                yield from self._side_by_side(list(group), crew)
            else:
                yield from in_turn(map(job_of, group), renderer, len(self._due) > 1)

    def _side_by_side(self, stills: list[_Due], crew: Crew) -> Iterator[Outcome]:
        from ifsrender.jobs.rendering import whole_still

        tasks = ((each.files, self._stock.packed(each.stocked)) for each in stills)
        outcomes = crew.map(partial(whole_still, self._folders), tasks, len(stills), lost=_lost)
        for due, outcome in zip(stills, outcomes, strict=True):
            due.files.item.error = outcome.item.error  # a worker had only a copy of the item
            outcome.item = due.files.item
            self._note(due.files, outcome.written, 0)
            yield outcome

    def _note(self, files: Files, written: list[str], number: int | None) -> None:
        """Record the files of a frame that is done, or with None a movie."""
        if self._ledgers:
            for name in written:
                self._ledgers.note(name, files.key(number))
        if number is not None:
            self._progress(self._pictures_done + files.numbers.index(number) + 1)


def _lost(task: tuple[Files, Packed], error: RenderError) -> Outcome:
    item = task[0].item
    item.error = RenderError(f"{item.label}: {error}")
    return Outcome(item)
