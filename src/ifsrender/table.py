"""A mapping from names to things that are imported only when they are needed."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TypeVar

_Thing = TypeVar("_Thing")


class Table(Mapping[str, _Thing]):
    """Things by name. Each name's home is written module:attribute, relative to `package`.

    The module is imported when its thing is first asked for. Listing the names imports nothing.
    """

    def __init__(self, package: str, homes: Mapping[str, str]) -> None:
        self._package, self._homes = package, homes

    def __getitem__(self, name: str) -> _Thing:
        module, _, attribute = self._homes[name].partition(":")
        return getattr(import_module(f"{self._package}.{module}"), attribute)

    def __contains__(self, name: object) -> bool:
        return name in self._homes

    def __iter__(self) -> Iterator[str]:
        return iter(self._homes)

    def __len__(self) -> int:
        return len(self._homes)
