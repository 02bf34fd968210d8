"""Faults with a place in the file, and the limits that stop a block from running away."""

from collections.abc import Iterator
from contextlib import contextmanager

from ifsrender.scene.document import Position

MAX_STEPS = 1_000_000  # about one for each number, name or operation worked out
MAX_CHAIN = 100  # of operations that wait on one another; each takes a few of Python's frames
MAX_ANCESTORS = 1000
MAX_DIMENSION = 32  # before $subspace
MAX_POWER = 10_000


class Fault(Exception):
    """A plain `ValueError` becomes one of these where its place is known."""

    def __init__(self, position: Position, message: str) -> None:
        super().__init__(message)
        self.position = position


class LeftToSearch(Fault):
    """The block needs a template, such as $vector: any of many values that IFStile may try."""

    def __init__(self, position: Position, template: str) -> None:
        message = (
            f"{template} leaves a value for IFStile to search for; "
            "choose a block that inherits from this one and gives the value"
        )
        super().__init__(position, message)


@contextmanager
def located(position: Position) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise Fault(position, str(error)) from None


class Budget:
    """What one entry may cost. `with budget` is a step that waits on further ones."""

    def __init__(self) -> None:
        self._steps = self._depth = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise ValueError(f"takes over {MAX_STEPS:,} steps to work out; simplify the block")

    def __enter__(self) -> None:
        self.spend(1)
        self._depth += 1
        if self._depth > MAX_CHAIN:
            raise ValueError(
                f"goes over {MAX_CHAIN} levels deep; look for a definition that uses itself"
            )

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
