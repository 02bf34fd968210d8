"""Keeping a step's last result, with the warnings that it gave."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from ifsrender.errors import RenderWarning

Result = TypeVar("Result")
Noted = list[warnings.WarningMessage]


@contextmanager
def noting() -> Iterator[Noted]:
    """Collects warnings, and shows none."""
    with warnings.catch_warnings(record=True, action="always", category=RenderWarning) as noted:
        yield noted


class Last(Generic[Result]):
    def __init__(self) -> None:
        self._kept: tuple[object, Result, Noted] | None = None

    def has(self, key: object) -> bool:
        return self._kept is not None and self._kept[0] == key

    def get(self, key: object, make: Callable[[], Result]) -> Result:
        """`key` holds all that the result depends on."""
        if not self.has(key):
            with noting() as noted:
                self._kept = key, make(), noted
        assert self._kept
        for each in self._kept[2]:
            warnings.warn(each.message, stacklevel=1)
        return self._kept[1]
