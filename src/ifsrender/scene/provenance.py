"""Where a scene came from: the way to its file's name, places, text and warnings."""

import inspect
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import takewhile
from pathlib import Path
from typing import Any

from ifsrender.errors import DivergenceError, KeyPath, Problem, RenderWarning, SceneError
from ifsrender.scene.model import Scene

_PACKAGE = str(Path(__file__).parents[1])
_is_quiet = ContextVar("is_quiet", default=False)


def located(scene: Scene, *problems: Problem) -> SceneError:
    """An error with each problem's place in the scene's file."""
    return scene._document.error(*scene._document.as_written(problems))


@contextmanager
def locating(scene: Scene) -> Iterator[None]:
    """Give faults that are found after loading their place in the scene's file."""
    try:
        yield
    except DivergenceError as error:
        raise DivergenceError(*located(scene, *error.problems).problems) from None
    except SceneError as error:
        raise located(scene, *error.problems) from None


@contextmanager
def quietly() -> Iterator[None]:
    """Within this, `warn` says nothing. Unlike a filter of warnings, it holds for one thread."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def warn(scene: Scene, problem: Problem) -> None:
    """Warn of a problem at its place in the file. The scene keeps it, for a worker to send back."""
    if _is_quiet.get():
        return
    (problem,) = scene._document.as_written([problem])
    if problem not in scene._document.warnings:
        scene._document.warnings.append(problem)
    # The warning is shown at the first caller outside this package.
    callers = (
        frame.f_code.co_filename for frame, _ in traceback.walk_stack(inspect.currentframe())
    )
    own_frames = len(list(takewhile(lambda name: name.startswith(_PACKAGE), callers)))
    warnings.warn(str(scene._document.locate(problem)), RenderWarning, stacklevel=own_frames + 1)


def warnings_of(scene: Scene) -> list[Problem]:
    return list(scene._document.warnings)


def file_name(scene: Scene) -> str:
    return Path(scene._document.name).name


def source_text(scene: Scene) -> str:
    """The text of the scene's file, or '' unless that is YAML or TOML."""
    return scene._document.text


def has_section(scene: Scene, name: str) -> bool:
    """Whether the section was written, and not left to the defaults."""
    return bool(scene._document.data.get(name))


def is_frame(scene: Scene) -> bool:
    """Whether it is a still of an animation."""
    return scene._document.is_frame


def is_overridden(scene: Scene, path: KeyPath) -> bool:
    return path in scene._document.overridden


def is_importers_choice(scene: Scene, section: str) -> bool:
    """Whether an importer filled the section in, and the user has set nothing in it."""
    document = scene._document
    return section in document.gives_way and all(path[0] != section for path in document.overridden)


def written_params(scene: Scene) -> dict[str, Any]:
    """The params as expressions, with any ranges, and after any overrides."""
    return dict(scene._document.data.get("params", {}))
