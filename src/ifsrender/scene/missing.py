"""What may have been meant by a scene's name that is no file's. It imports nothing heavy."""

import os
from difflib import get_close_matches
from pathlib import Path

from ifsrender.examples import example_files

_SCENE_SUFFIXES = (".yaml", ".yml", ".toml")
_LEAST_LIKENESS = 0.7


def likely_scene(source: str | Path) -> str | None:
    """Advice that names the user's scene, or the shipped one, whose name is closest."""
    path = Path(source)
    if path.suffix.lower() not in ("", *_SCENE_SUFFIXES):
        return None
    own, shipped = _scenes_in(path.parent), example_files()
    wanted = path.stem.lower()
    close = get_close_matches(wanted, [*own, *shipped], n=1, cutoff=_LEAST_LIKENESS)
    if not close:
        return None
    name = close[0]
    if name in own:
        return f"did you mean {str(own[name])!r}?"
    copy = shipped[name].name
    if os.path.lexists(copy):  # the command below would write over it
        return f"did you mean {copy!r}?"
    command = f"ifsrender examples {name} > {copy}"
    if name == wanted:
        return f"{name} is a shipped scene, so save it first: {command}"
    return f"did you mean the shipped scene {name!r}? Save it first: {command}"


def _scenes_in(folder: Path) -> dict[str, Path]:
    """By their stems, in lower case."""
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in _SCENE_SUFFIXES]
        return {path.stem.lower(): path for path in sorted(paths) if path.is_file()}
    except OSError:
        return {}
