"""A scene file as plain data, with the place of every key."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ifsrender.errors import KeyPath, Problem, SceneError

Position = tuple[int, int]  # line and column, from 1


@dataclass
class Document:
    name: str
    data: Any = None
    positions: dict[KeyPath, Position] = field(default_factory=dict)
    overridden: set[KeyPath] = field(default_factory=set)
    # Keys that an importer chose, each with the keys whose override removes it.
    gives_way: dict[str, list[str]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)  # faults that reading could go past
    warnings: list[Problem] = field(default_factory=list)
    hints: list[Problem] = field(default_factory=list)  # likely causes, told only with a fault
    entry: str = ""  # its name, if the file has entries
    text: str = ""  # if the file is a native scene
    files: list[Path] = field(default_factory=list)  # that the scene refers to
    is_stored: bool = False  # in a picture, with its samples written out
    folder: Path = Path()  # that its paths start from

    def at(self, position: Position) -> str:
        return f"{self.name}:{position[0]}:{position[1]}" + (
            f": {self.entry}" if self.entry else ""
        )

    def locate(self, problem: Problem) -> Problem:
        """The problem with its place: that of its key, or of the nearest key above it."""
        if problem.where:
            return problem
        position = self._position(problem.path)
        if position and not self._is_overridden(problem.path):
            return replace(problem, where=self.at(position))
        note = " (override)" if self._is_overridden(problem.path) else ""
        return replace(problem, where=self.name + note)

    def error(self, *problems: Problem) -> SceneError:
        """All the problems, located and in the order of the file."""
        ordered = sorted(
            [*problems, *self.hints], key=lambda problem: self._position(problem.path) or (0, 0)
        )
        return SceneError(*dict.fromkeys(map(self.locate, ordered)))

    def _position(self, path: KeyPath) -> Position | None:
        while path and path not in self.positions:
            path = path[:-1]
        return self.positions.get(path)

    def _is_overridden(self, path: KeyPath) -> bool:
        return any(path[: len(key)] == key for key in self.overridden)
