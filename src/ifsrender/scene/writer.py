"""A `Scene` back to text."""

from pathlib import Path
from typing import Any

import yaml

from ifsrender.scene.loader import key_scene
from ifsrender.scene.model import VERSION, Scene
from ifsrender.scene.sequences import SequenceFile

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_WIDTH = 120


def data_of(scene: Scene) -> dict[str, Any]:
    """Plain data, with every expression worked out and every default written.

    That leaves nothing for `animate` to change, so it is the scene as a still. In a deep zoom, an
    expression stays if a float would lose its digits.
    """
    return _dumped(scene, exclude={"animate"})


def _dumped(scene: Scene, **options: Any) -> dict[str, Any]:
    is_deep = scene.view.is_deep and not scene.render.draws_as_0_1
    keeps_digits = is_deep or bool(scene.transformation)  # its itineraries hang on every digit
    return scene.model_dump(
        mode="json", by_alias=True, exclude_none=True, context=keeps_digits, **options
    )


def moving_data(scene: Scene) -> dict[str, Any]:
    """Plain data that keeps its expressions, which frames need, but has its files written in."""
    data: dict[str, Any] = _with_files(scene._document.data, data_of(scene))
    if scene.animate and scene.animate.is_morph and scene._document.files:
        keys = [dict(key) for key in data["animate"]["keys"]]
        for number, key in enumerate(keys):
            if key.get("scene"):
                key["scene"] = _with_files(key["scene"], data_of(key_scene(scene, number, {})))
        data["animate"] = data["animate"] | {"keys": keys}
    return data


def _with_files(written: Any, resolved: Any) -> Any:
    if isinstance(resolved, list) and isinstance(written, list | dict):
        items = written if isinstance(written, list) else [written]  # one may stand for a list
        if len(items) == len(resolved):
            return [_with_files(*pair) for pair in zip(items, resolved, strict=True)]
    if not (isinstance(written, dict) and isinstance(resolved, dict)):
        return written
    return {
        key: resolved[key]
        if key in ("palette", "picture")
        else _with_files(value, resolved.get(key))
        for key, value in written.items()
    }


def dump(scene: Scene) -> str:
    return as_yaml(data_of(scene))


def as_yaml(data: dict[str, Any]) -> str:
    """In ASCII, as PNG text needs."""
    return yaml.dump(data, Dumper=_DUMPER, sort_keys=False, default_flow_style=None, width=100)


def readable(scene: Scene, as_toml: bool = False, folder: Path | None = None) -> str:
    """Only what the scene sets, with a line for each map. `folder` is where it will be kept."""
    given = _dumped(scene, exclude_unset=True)
    data = _tidied({"version": VERSION} | (moving_data(scene) if scene.animate else given))
    if folder and scene.chaos_game and isinstance(file := scene.chaos_game.sequence, SequenceFile):
        data["chaos_game"]["sequence"]["file"] = file.as_named_from(folder)
    if as_toml:
        import tomli_w

        return tomli_w.dumps(data)
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": _WIDTH}
    return yaml.dump(data, Dumper=_Readable, default_flow_style=None, **options)


def _tidied(data: Any) -> Any:
    match data:
        case dict():
            return {key: _tidied(value) for key, value in data.items()}
        case list():
            return [_tidied(item) for item in data]
        case float() if data.is_integer() and abs(data) < 1e9:
            return int(data)
    return data


class _Readable(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        node = super().represent_sequence(tag, sequence, flow_style)
        for item in node.value:
            if isinstance(item, yaml.MappingNode):
                item.flow_style = {"maps", "scene"}.isdisjoint(key.value for key, _ in item.value)
        return node
