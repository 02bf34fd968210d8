"""Faults of a figure's text, labels and colour bar, which are found before sampling."""

from collections.abc import Iterator
from importlib import import_module

from ifsrender.errors import KeyPath, Problem, nearest
from ifsrender.notation.validation import describe
from ifsrender.output.lettering import (
    OWN_FAMILIES,
    check_backslashes,
    families,
    family_of,
    lacking_letters,
)
from ifsrender.planning.page_layout import lettering_of, on_one_line, written_title
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import located, warn
from ifsrender.tonemap.registry import BUILT_IN

_MOST_NAMED = 12  # letters or families, in one message


def check_figure(scene: Scene, panel_count: int) -> None:
    """Raise `SceneError` with all the faults, and warn of the font. The style must be settled."""
    figure = scene.figure
    if not figure:
        return
    problems = _check_text(scene)
    labels = figure.panel_labels
    if isinstance(labels, list) and len(labels) != panel_count:
        panels = "is 1 panel" if panel_count == 1 else f"are {panel_count} panels"
        message = f"has {len(labels)}, and there {panels}; give a label for each, or write true"
        problems.append(Problem(("figure", "panel_labels"), message))
    if figure.colorbar and (reason := _against_colorbar(scene)):
        problems.append(Problem(("figure", "colorbar"), reason))
    if problems:
        raise located(scene, *problems)


def check_steady_colorbar(scene: Scene) -> None:
    """Refuse an animation whose frames cannot share one scale."""
    if scene.figure and scene.figure.colorbar and "equalize" in dict(scene.tonemap):
        message = "cannot hold still with equalize, which ranks each frame anew; use log instead"
        raise located(scene, Problem(("figure", "colorbar"), message))


def _against_colorbar(scene: Scene) -> str | None:
    """Why the picture's colours do not stand for densities, if they do not."""
    if scene.is_silhouette or scene.tiling or scene.system.has_shapes:
        return "is a scale of density, and this picture has none; remove it"
    if scene.style_name != "density":
        return f"cannot go with the style {scene.style_name}; remove it, or use style: density"
    if scene.color.by != "density":
        return (
            f"is a scale of density, and the colour is by {scene.color.by}; set color.by: density"
        )
    for name, _ in scene.tonemap:
        if name == "flat":
            return "has nothing to show, as flat gives all densities one colour; remove one of them"
        if name not in BUILT_IN:
            return f"cannot tell what the plug-in {name} makes of a density; remove one of them"
    return None


def _texts(scene: Scene) -> Iterator[tuple[KeyPath, str]]:
    """Each text that the scene has drawn, as it is written, with its key."""
    figure = scene.figure
    assert figure
    yield ("title",) if figure.title is None else ("figure", "title"), written_title(scene)
    if figure.axes:
        yield ("figure", "xlabel"), figure.xlabel or ""
        yield ("figure", "ylabel"), figure.ylabel or ""
    if isinstance(figure.panel_labels, list):
        for number, label in enumerate(figure.panel_labels):
            yield ("figure", "panel_labels", number), label


def _check_text(scene: Scene) -> list[Problem]:
    """The faults of mathematics. An unknown font, and letters that it lacks, get a warning."""
    assert scene.figure
    lettering = lettering_of(scene.figure)
    texts = {path: text for path, text in _texts(scene) if text}
    if not (scene.figure.font or lettering.is_math) and all(map(str.isascii, texts.values())):
        return []  # which spares the import
    try:
        import_module("matplotlib")
    except ImportError:  # a format that needs it says so
        return []
    if lettering.font.lower() not in families():
        warn(scene, Problem(("figure", "font"), _unknown_font(lettering.font)))

    problems, lacking = [], {}
    for path, text in texts.items():
        try:
            check_backslashes(text, lettering)
            drawn = text if path[-1] in ("xlabel", "ylabel") else on_one_line(text)
            if letters := lacking_letters(drawn, lettering):
                lacking[path] = letters
        except ValueError as error:
            problems.append(Problem(path, str(error)))
    if lacking and not problems:
        named = "".join(dict.fromkeys("".join(lacking.values())))[:_MOST_NAMED]
        message = f"the figure's font, {family_of(lettering)}, lacks some letters of its text"
        advice = "change the text, or figure.font"
        warn(scene, Problem(next(iter(lacking)), f"{message} ({named!r}); {advice}"))
    return problems


def _unknown_font(name: str) -> str:
    near = nearest(name.lower(), list(families()))
    installed = [family for family in families().values() if family not in OWN_FAMILIES.values()]
    names = [*OWN_FAMILIES, *installed[:_MOST_NAMED]] + ["…"] * (len(installed) > _MOST_NAMED)
    guess = f"did you mean {near}? There" if near else "there"
    found = f"{describe(name)} is not a TrueType family on this machine, so sans-serif is used"
    return f"{found}; {guess} are {', '.join(names)}"
