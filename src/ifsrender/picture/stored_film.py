"""A stored film to a picture, without sampling; and what of a scene a film depends on."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ifsrender.errors import Problem, SceneError
from ifsrender.importers.formats import embedded_scene
from ifsrender.output.exr import read_exr_film, read_exr_text
from ifsrender.picture.picture import Picture
from ifsrender.planning.figure_checks import check_figure
from ifsrender.planning.page_layout import with_figure_size
from ifsrender.scene.colors import rgba
from ifsrender.scene.figure import Figure
from ifsrender.scene.loader import load_document
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import located, locating, warn
from ifsrender.scene.writer import data_of
from ifsrender.styles import style_of

# The keys that act only after sampling, so that a stored film serves any value of them.
_APPLIED_LATER = {
    *("title", "description", "tonemap", "view.globe"),
    *("image.background", "image.depth", "image.white", "image.filter"),
    *(f"figure.{key}" for key in Figure.model_fields),
}


def film_settings(scene: Scene) -> dict[str, Any]:
    """The keys that shape the film, as in {"image.size": [640, 480]}."""
    settings: dict[str, Any] = {}
    for section, value in data_of(scene).items():
        if section in ("view", "image", "color", "render", "figure"):
            settings |= {f"{section}.{key}": value[key] for key in value}
        else:
            settings[section] = value
    if not scene.render.motion:  # a blurred film has been through its style
        settings["style"] = scene.style and scene.style.of_film
    later = set(_APPLIED_LATER)
    if scene.color.by == "density" and (not scene.render.motion or style_of(scene).is_toned):
        later |= {"color.palette", "color.palette_mode"}
    return {key: value for key, value in settings.items() if key not in later}


def background_in_film(scene: Scene) -> tuple[float, ...] | None:
    """The colour that shows through `color.picture`, if that has transparent parts."""
    picture = scene.color.picture if scene.color.by == "picture" else None
    if picture and picture.pixels()[..., 3].min() < 255:
        return rgba(scene.image.background)[:3]
    return None


def differences(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[str]:
    """The keys whose values differ between two results of `film_settings`."""
    return [key for key in {**first, **second} if first.get(key) != second.get(key)]


def develop_again(path: Path, overrides: Mapping[str, Any]) -> Picture:
    """The picture of the film in an EXR that we wrote, with these keys of its scene changed.

    Raises `SceneError` if the file cannot be read, or a change would need new samples.
    """
    try:
        text = read_exr_text(path)
        stored = load_document(embedded_scene(text, str(path)), {}, {})
        scene = load_document(embedded_scene(text, str(path)), overrides, {})
        with locating(scene):
            sized = with_figure_size(scene, panel_count=1)
        advice = f"render it instead: ifsrender {path} -o OUT --set …"
        if changed := differences(film_settings(stored), film_settings(sized)):
            message = f"needs new samples; {advice}"
            raise located(scene, *(Problem(tuple(key.split(".")), message) for key in changed))
        if background_in_film(stored) != background_in_film(scene):
            message = "stays as it was where it shows through color.picture; to change it there"
            warn(scene, Problem(("image", "background"), f"{message}, {advice}"))
        film = read_exr_film(path)
        check_figure(scene, film.panel_count)
        return Picture(scene, film)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = f"cannot be read ({reason}); give an EXR that ifsrender wrote"
        raise SceneError(Problem((), message, str(path))) from None
