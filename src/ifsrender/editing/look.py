"""A scene's look: its palette, brightness, gamma and background, as keys of its own.

Brightness and gamma are the `flame` stage's if there is one. Otherwise they are an `exposure`
stage's stops and a `gamma` stage's, which are added when they are first set.
"""

import re
from typing import Any

from ifsrender.documents.revisions import Assign, Insert, Remove, Revision
from ifsrender.editing.edits import Refused
from ifsrender.editing.places import hidden_by, places_of, written_at
from ifsrender.errors import KeyPath
from ifsrender.notation.expressions import ExpressionError, evaluate
from ifsrender.planning.plan import plan
from ifsrender.scene.colors import palette_table, rgba, swatch_of
from ifsrender.scene.model import Scene
from ifsrender.srgb import hex_color
from ifsrender.styles import style_of

_PATHS: dict[str, KeyPath] = {
    "palette": ("color", "palette"),
    "background": ("image", "background"),
    "brightness": ("tonemap",),
    "gamma": ("tonemap",),
}
# In a scene that is no flame, each control's stage, that stage's parameter, and its idle value.
_PLAIN = {"brightness": ("exposure", "stops", 0.0), "gamma": ("gamma", "gamma", 1.0)}
_WORD = re.compile(r"[^\s,\[\]'\"()]+(?:\([^()]*\))?")  # a name, #hex or rgb(1, 2, 3)
_SELF_COLORED = ("tiling", "conley", "boundary")  # subjects
_MOST_SPELT = 12  # colours of a palette that its field lists


# What the controls show.


def look_of(scene: Scene) -> dict[str, Any]:
    """Each control's value, and `why` it would change nothing, if so. The scene is a plan's."""
    palette, background = scene.color.palette, scene.image.background
    spelt = palette if isinstance(palette, str) else ", ".join(palette)
    is_long = isinstance(palette, list) and len(palette) > _MOST_SPELT
    controls: dict[str, dict[str, Any]] = {
        "palette": {"text": "" if is_long else spelt, "colors": swatch_of(palette, 48)},
        "background": {"text": background, "color": hex_color(rgba(background))},
        "brightness": {"value": _tone(scene, "brightness")},
        "gamma": {"value": _tone(scene, "gamma")},
    }
    for key, control in controls.items():
        control["why"] = _why_hidden(scene, key) or _why_idle(scene, key)
    return controls | {
        "is_flame": _stage_of(scene, "gamma")[0] == "flame",
        "map_color_why": _why_colors_are_idle(scene),
        "weight_why": _why_weights_are_idle(scene),
        "unmixed": [each.number for each in places_of(scene) if _is_unmixed(scene, each.map.mix)],
    }


def _stage_of(scene: Scene, key: str) -> tuple[str, str, int | None]:
    """The stage and parameter that hold a tone, and the index of the last such stage, if any."""
    names = [name for name, _ in scene.tonemap]
    name, parameter = ("flame", key) if "flame" in names else _PLAIN[key][:2]
    return name, parameter, max((n for n, each in enumerate(names) if each == name), default=None)


def _tone(scene: Scene, key: str) -> float:
    _, parameter, index = _stage_of(scene, key)
    return _PLAIN[key][2] if index is None else getattr(scene.tonemap[index].stage, parameter)


def _why_hidden(scene: Scene, key: str) -> str | None:
    """Why the key that is drawn may not be the one in the text."""
    path = _PATHS[key]
    for override in sorted(scene._document.overridden, key=str):
        if override[: len(path)] == path[: len(override)]:
            return hidden_by(override)
    for frame in scene.animate.keys if scene.animate else ():
        if written_at(frame.scene, path if key == "background" else path[:1]) is not None:
            return f"the key frames have their own {path[0]}; change that in the file"
    return None


def _why_idle(scene: Scene, key: str) -> str | None:
    color = scene.color
    if key == "palette":
        if _has_second_ifs(scene):
            return f"the colours come from color.{'picture' if color.picture else 'maps'}"
        own = [each.map.color for each in places_of(scene) if not each.is_final]
        if own and all(isinstance(each, str) for each in own) and not _why_colors_are_idle(scene):
            return "every map has a colour of its own; clear one to use the palette"
    elif key in _PLAIN and not style_of(scene).is_toned:
        return f"the style {scene.style_name} has no tone map"
    elif key == "gamma" and _is_flat(scene):
        return "the picture is a silhouette, and has no middle tones for gamma"
    return None


def _is_flat(scene: Scene) -> bool:
    return scene.is_silhouette or "flat" in (name for name, _ in scene.tonemap)


def _has_second_ifs(scene: Scene) -> bool:
    return scene.color.by == "picture" or (scene.color.by == "ifs" and bool(scene.color.maps))


def _why_colors_are_idle(scene: Scene) -> str | None:
    if scene.subject in _SELF_COLORED:
        return f"{scene.subject} takes its colours from the palette, and not from the maps"
    if scene.color.by in ("set", "density") or _has_second_ifs(scene):
        return f"color.by is {scene.color.by}, so a map's colour does not show; make that map"
    return None


def _why_weights_are_idle(scene: Scene) -> str | None:
    if _is_flat(scene) or not (style_of(scene).is_toned or _is_plot(scene)):
        return "this picture shows no mass, so weights change only how its colours blend"
    return None


def _is_plot(scene: Scene) -> bool:
    return scene.style_name in ("graph", "distribution")


def _is_unmixed(scene: Scene, mix: float | None) -> bool:
    """Whether a map with this `mix` leaves colours as they are."""
    return (scene.color.mix if mix is None else mix) == 0


# What the controls do.


def revisions_for_look(scene: Scene, key: str, text: str) -> list[Revision]:
    """What sets a control to the typed text. An empty one gives the default. Raises `Refused`."""
    if why := _why_hidden(scene, key):
        raise Refused(why)
    text, path = text.strip(), _PATHS[key]
    try:
        if key in _PLAIN:
            return _for_tone(scene, key, text)
        if not text:
            return _removal(scene, path)
        if key == "palette":  # a flame's way of looking up would show a few stops as bands
            return [Assign(path, _palette_in(text)), *_removal(scene, ("color", "palette_mode"))]
        rgba(text)
        return [Assign(path, text)]
    except (ValueError, ExpressionError) as error:
        raise Refused(f"{key}: {error}") from None


def _removal(scene: Scene, path: KeyPath) -> list[Revision]:
    return [] if written_at(scene._document.data, path) is None else [Remove(path)]


def _palette_in(text: str) -> str | list[str]:
    """A palette's name or a list of colours. It is looked up here, so it is never a file's."""
    words = _WORD.findall(text)
    palette = words if len(words) > 1 else "".join(words) or text
    palette_table(palette)
    return palette


def _for_tone(scene: Scene, key: str, text: str) -> list[Revision]:
    written = written_at(scene._document.data, ("tonemap",))
    if written is None and scene.chaos_game:  # its plan may put a stage before the usual ones
        scene = plan(scene).scene
    name, parameter, index = _stage_of(scene, key)
    text = text or ("0" if name == "exposure" else "4" if name == "flame" else "2.2")
    evaluate(text, scene.params)
    value = _as_number(text)
    stage = {name: {parameter: value} if name == "flame" else value}
    if written is None:
        stages = [_shortest(*each) for each in scene.tonemap]
        stages[slice(len(stages), None) if index is None else slice(index, index + 1)] = [stage]
        return [Assign(("tonemap",), stages)]
    if index is None:
        return [Insert(("tonemap", len(written)), stage)]
    path = ("tonemap", index, name)
    given = written_at(scene._document.data, path)
    if given is None:  # the stage's bare name
        return [Assign(path[:-1], stage)]
    if isinstance(given, dict):
        return [Assign((*path, parameter), value)]
    if (name, parameter) == ("flame", "gamma"):  # a lone value is the brightness
        return [Assign(path, {"brightness": _as_number(str(given)), "gamma": value})]
    return [Assign(path, value)]


def _as_number(text: str) -> float | str:
    """A plain number as one, so that TOML does not quote it. An expression stays as it is."""
    if re.fullmatch(r"-?\d{1,9}", text):
        return int(text)
    return float(text) if re.fullmatch(r"-?\d*\.\d+", text) else text


def _shortest(name: str, stage: Any) -> Any:
    """A default stage, as a person would write it."""
    given = stage.model_dump(exclude_unset=True)
    return {name: given.get(name, given)} if given else name
