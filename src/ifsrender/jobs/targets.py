"""Which files each scene of a batch is to write, and which of those can be left as they are."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ifsrender.errors import Problem, SceneError
from ifsrender.jobs.changes import Ledgers
from ifsrender.jobs.inputs import Item
from ifsrender.jobs.outputs import Claim, check_claims, filled_for, has_frame, is_written
from ifsrender.jobs.stock import Stock, Stocked


class Targets(NamedTuple):
    """Where results go. The names may have fields in them, such as {name} and {frame}."""

    outputs: Sequence[str]
    skips_existing: bool = False
    checkpoint: str | None = None
    interval: float = 60.0  # seconds between saves of the checkpoint
    frames: range | None = None  # the only ones that are wanted of an animation


class Files:
    """One scene's files. An output is a template with a file for each frame, or else one movie.

    A still has the one frame 0. `ledgers`, if given, tell which files are current.
    """

    __slots__ = "_current", "_frames", "_key", "item", "targets"

    def __init__(self, stocked: Stocked, targets: Targets, ledgers: Ledgers | None = None) -> None:
        self.item: Item = stocked.item
        self.targets = targets
        self._frames = stocked.outline.frames if stocked.outline else range(0)
        self._key = stocked.outline.key if stocked.outline else ""
        self._current: frozenset[str] | tuple[()] = ()
        if ledgers and stocked.outline:
            current = (name for name, at in self._all() if ledgers.is_current(name, self.key(at)))
            self._current = frozenset(current) or ()

    @property
    def numbers(self) -> range:
        """Of the frames that are asked for."""
        own, chosen = self._frames, self.targets.frames
        if not (own and chosen):
            return own or range(1)
        return range(max(own.start, chosen.start), min(own.stop, chosen.stop))

    @property
    def templates(self) -> list[str]:
        """The outputs that have a file for each frame."""
        return [each for each in self.targets.outputs if not self._frames or has_frame(each)]

    def key(self, number: int | None) -> str:
        """What a frame's file is rendered from, or with None a movie."""
        if number is None and self.numbers != self._frames:
            return f"{self._key} {self.numbers}"
        return f"{self._key} {number}" if self._frames else self._key

    def checkpoint(self, number: int) -> str | None:
        name = self.targets.checkpoint
        return str(Path(filled_for(name, self.item, number))) if name else None

    def wanted(self, number: int) -> dict[str, str]:
        """The files that are to be written for a frame, by their templates."""
        names = {each: filled_for(each, self.item, number) for each in self.templates}
        return {each: name for each, name in names.items() if self._is_wanted(name)}

    def wanted_movies(self) -> list[str]:
        return list(filter(self._is_wanted, self._movies()))

    def is_any_wanted(self) -> bool:
        return any(self._is_wanted(name) for name, _ in self._all())

    def claims(self) -> Iterator[Claim]:
        """Every file that could be written, checkpoints included."""
        label = self.item.label
        for name, number in self._all():
            owner = f"{label} (frame {number})" if self._frames and number is not None else label
            yield Claim(name, owner, *self._advice())
        for number in self.numbers if self.targets.checkpoint else ():
            owner = f"{label} (frame {number})" if self._frames else label
            fields = " and ".join(f"{{{name}}}" for name in ["name", "frame", *self._swept()])
            advice = f"give the checkpoint a name of its own, with {fields} in it"
            yield Claim(str(self.checkpoint(number)), f"the checkpoint of {owner}", advice)

    def _advice(self) -> list[str]:
        """What to advise of an output that is claimed twice, if not the usual."""
        fields = (f"{{{name}}}" for name in self._swept())
        missing = [
            each for each in fields if any(each not in name for name in self.targets.outputs)
        ]
        return [f"put {' and '.join(missing)} in the output"] if missing else []

    def _swept(self) -> list[str]:
        return [name for name, _ in self.item.values]

    def _all(self) -> Iterator[tuple[str, int | None]]:
        """Each output file, with its frame's number unless it is a movie."""
        yield from ((movie, None) for movie in self._movies())
        templates = self.templates
        for number in self.numbers:
            yield from ((filled_for(each, self.item, number), number) for each in templates)

    def _movies(self) -> list[str]:
        outputs = self.targets.outputs if self._frames and self.numbers else ()
        return [filled_for(each, self.item) for each in outputs if not has_frame(each)]

    def _is_wanted(self, name: str) -> bool:
        return not (name in self._current or (self.targets.skips_existing and is_written(name)))


def check_targets(stock: Stock, targets: Targets) -> None:
    """Refuse outputs that collide or that are inputs, and frames that no scene has."""
    if targets.frames:
        _check_frames(stock, targets)
    claims = (claim for each in stock for claim in Files(each, targets).claims())
    check_claims(claims, (name for each in stock for name in each.item.inputs))


def _check_frames(stock: Stock, targets: Targets) -> None:
    """In a batch, a still is rendered as usual, and an animation that is too short is skipped."""
    loaded = [(each, each.outline.frames) for each in stock if each.outline]
    if not loaded or any(own and Files(each, targets).numbers for each, own in loaded):
        return
    stocked, own = max(loaded, key=lambda pair: len(pair[1]))
    message = "is no animation; leave --frames out"
    if own:
        message = f"has frames {own[0]}..{own[-1]} only; give --frames some of those"
    raise SceneError(Problem((), message, stocked.item.label))
