"""Several scenes as the key frames of one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ifsrender.documents.document import Document, stem_of
from ifsrender.errors import Problem, SceneError
from ifsrender.scene.loader import validated
from ifsrender.scene.model import CONSTRUCTIONS, Scene
from ifsrender.scene.morph import MERGED, REPLACED, SHARED
from ifsrender.scene.writer import moving_data


def morph_document(
    documents: Sequence[Document], keys: Sequence[dict[str, Any]], **animate: Any
) -> Document:
    """A scene that goes through the documents' scenes. The first gives what all frames share.

    `keys` has each one's key frame, such as {"time": 2}, and `animate` the other keys of that
    section. A document that follows itself stays as it is, as for a spin.
    """
    first = documents[0]
    morph = replace(first, positions=dict(first.positions), warnings=[], problems=[], hints=[])
    written = [dict(key) for key in keys]
    for number, document in enumerate(documents):
        if not isinstance(document.data, dict):
            validated(document, {}, {})  # which says what is wrong
        if number and document is documents[number - 1]:
            continue
        morph.problems += map(document.locate, document.problems)
        morph.warnings += map(document.locate, document.warnings)
        if not number:
            continue
        _check_alike(first, document)
        if document.data.get("style") != first.data.get("style"):
            message = f"is left out: all frames have that of {_name(first)!r}, or of --set style"
            morph.warnings.append(document.locate(Problem(("style",), message)))
        data, place = document.data, ("animate", "keys", number)
        if document.name == first.name:
            own = document.positions.items()
            morph.positions |= {(*place, "scene", *path): at for path, at in own}
            morph.positions[place] = document.positions.get((), (1, 1))
        else:  # its faults are told in its own file, and its palette's file is read from there
            still = {name: section for name, section in data.items() if name != "animate"}
            data = moving_data(validated(replace(document, data=still, warnings=[]), {}, {}))
        written[number]["scene"] = {"title": _name(document)} | _sections(data, first.data)
    morph.data = first.data | {"animate": {**animate, "keys": written}}
    morph.positions = {
        path: at
        for path, at in morph.positions.items()
        if path[:1] != ("animate",) or path not in first.positions
    }
    morph.text = ""
    return morph


def _name(document: Document) -> str:
    return document.entry or stem_of(document.name)


def _check_alike(first: Document, other: Document) -> None:
    """Refuse scenes that differ in what cannot change between frames."""
    for name in CONSTRUCTIONS:
        if first.data.get(name) != other.data.get(name):
            message = (
                f"{_name(first)!r} and {_name(other)!r} cannot be blended: they differ in {name}; "
                "give both files the same"
            )
            raise SceneError(Problem((), message, other.name))


def _sections(data: dict[str, Any], of_first: dict[str, Any]) -> dict[str, Any]:
    """A scene's data as a key frame has it, with defaults in place of what only the first sets."""
    defaults = {"view": {}, "color": {}, "tonemap": Scene.model_fields["tonemap"].default}
    sections = {name: default for name, default in defaults.items() if name in of_first}
    sections |= {name: data[name] for name in REPLACED + MERGED if data.get(name) is not None}
    if isinstance(image := of_first.get("image"), dict) and "background" in image:
        sections["image"] = {"background": "black"} | sections.get("image", {})
    for name, shared in SHARED.items():
        if isinstance(sections.get(name), dict):
            sections[name] = {
                key: each for key, each in sections[name].items() if key not in shared
            }
    return sections
