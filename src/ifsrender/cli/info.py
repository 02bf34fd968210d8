"""`ifsrender info`."""

import json
import math
import os
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ifsrender.cli import completion
from ifsrender.cli.options import load_scene, selection_options
from ifsrender.cli.transformation_rows import transformation_rows
from ifsrender.errors import Problem, SceneError

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Selection
    from ifsrender.scene.model import Scene

_LABEL_WIDTH = 23
_MOST_ADDRESSES = 12  # of a kneading invariant that is printed


def _plot_path(_: click.Context, __: click.Parameter, name: str | None) -> Path | None:
    """Check the name given to --spectrum, as its callback."""
    if name is not None and Path(name).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise click.BadParameter(f"{name!r} must end in .png, .svg or .pdf")
    return Path(name) if name else None


@click.command(short_help="Print a system's dimension, spectral radius, bounds and weights.")
@click.argument(
    "sources", metavar="SCENE", nargs=-1, required=True, shell_complete=completion.files
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
@click.option("--dot", "as_dot", is_flag=True, help="Print the system's graph, for Graphviz.")
@click.option(
    "--spectrum",
    "plot",
    metavar="OUT",
    callback=_plot_path,
    shell_complete=completion.files,
    help="Plot the multifractal spectrum in a .png, .svg or .pdf file. Several scenes share it.",
)
@selection_options()
def info(
    sources: tuple[str, ...], as_json: bool, as_dot: bool, plot: Path | None, selection: "Selection"
) -> None:
    """Describe the system of SCENE: dimension, attractor, components, bounds and weights."""
    if as_dot and (as_json or plot):
        raise click.UsageError(f"give either --dot or {'--json' if as_json else '--spectrum'}")
    if len(sources) > 1 and (as_json or not plot):
        raise click.UsageError("give one scene; only --spectrum, without --json, takes several")
    scenes = [load_scene(source, selection) for source in sources]
    if as_dot:
        from ifsrender.analysis.dot import dot_of

        click.echo(dot_of(scenes[0]).encode(), nl=False)  # DOT is UTF-8, whatever the terminal is
        return
    from ifsrender.analysis import report

    if plot:
        _check_plot(plot, sources)
    reports = [report.facts_of(scene) for scene in scenes]
    if plot:
        _plot(plot, sources, scenes, reports)
    if as_json:
        click.echo(json.dumps(reports[0], indent=2))
        return
    for number, facts in enumerate(reports):
        if number:
            click.echo()
        _print(facts)


def _check_plot(path: Path, sources: Sequence[str]) -> None:
    """Refuse a plot that could not be made, before any work."""
    from ifsrender.output.atomic import check_writable
    from ifsrender.output.axes import check_matplotlib

    check_matplotlib("--spectrum")
    if any(os.path.realpath(path) == os.path.realpath(each) for each in sources):
        raise click.UsageError(f"--spectrum would replace the scene {path}; choose another name")
    check_writable(path)


def _plot(
    path: Path, sources: Sequence[str], scenes: list["Scene"], reports: list[dict[str, Any]]
) -> None:
    """Plot the scenes' spectra, each under its title if that is its own. All must be known."""
    from ifsrender.analysis.spectrum import Point
    from ifsrender.analysis.spectrum_plot import letters_lacking_in, write_spectra
    from ifsrender.scene.provenance import locating, warn

    titles = [scene.title for scene in scenes]
    spectra = []
    for source, scene, facts in zip(sources, scenes, reports, strict=True):
        if not (points := facts["multifractal_spectrum"]):
            reason = facts["spectrum_note"] or "it has no attractor"
            message = f"its multifractal spectrum is not known, as {reason}; remove --spectrum"
            with locating(scene):
                raise SceneError(Problem(("system",), message))
        title = scene.title if scene.title and titles.count(scene.title) == 1 else source
        if letters := letters_lacking_in(title):
            message = f"the plot's font lacks some letters of {title[:40]!r} ({letters[:12]!r})"
            warn(scene, Problem(("title",), f"{message}; give the scene a title without them"))
        spectra.append((title, [Point(**each) for each in points]))
    write_spectra(path, spectra)


def _print(facts: dict[str, Any]) -> None:
    for label, text in _lines(facts):
        start = f"{label:{_LABEL_WIDTH}}"
        click.echo(
            textwrap.fill(text, 100, initial_indent=start, subsequent_indent=" " * len(start))
        )


def _lines(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The report's rows, each a label and its text."""
    yield "System", f"{facts['title']} ({facts['type']})" if facts["title"] else facts["type"]
    if not facts["weights"]:
        return
    if facts["dimension"]:
        yield from _dimensions(facts)
    if facts["measure_dimension"]:
        yield from _measure(facts)
    if facts["survival"]:
        yield "Survival", facts["survival"]["reason"]
    if facts["empty_sets"]:
        yield "Empty sets", ", ".join(facts["empty_sets"])
    if facts["overlap"] and (told := _overlap(facts["overlap"])):
        yield "Pieces", told
    points = facts["kneading_invariant"]
    if points and sum(map(len, points)) <= _MOST_ADDRESSES:
        yield "Kneading invariant", ";  ".join(" = ".join(each) for each in points)
    if radius := facts["joint_spectral_radius"]:
        ends = dict.fromkeys(f"{end:.6f}" for end in radius.values())
        yield "Joint spectral radius", " to ".join(ends)
    verdicts = {True: "exists", False: "none for the whole space", None: "not proven"}
    verdict = verdicts[facts["attractor"]["exists"]]
    yield "Attractor", f"{verdict}: {facts['attractor']['reason']}"
    if facts["components"] != [["all"]]:
        yield "Components", " ".join(f"{{{', '.join(part)}}}" for part in facts["components"])
    if facts["bounds"]:
        note = "" if facts["bounds_proven"] else " (sampled)"
        yield "Bounds", f"[{_numbers(facts['bounds'])}]{note}"
    if facts["ambient_dimension"] == 3:
        as_solid, as_flame = "style: solid shows it as a lit body", "view.camera tilts it"
        yield "Space", f"3-D: {as_solid if facts['bounds_proven'] else as_flame}"
    yield "Weights", _numbers(facts["weights"])
    if (walk := facts["walk_probabilities"]) != facts["weights"]:
        text = _numbers(walk) if walk else "none: a walk cannot reach every set"
        yield "Walk probabilities", text
    if facts["transformation"]:
        yield from transformation_rows(facts["transformation"])


def _dimensions(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The rows on dimension, with the best number first."""
    usual = facts["dimension"]
    hausdorff = facts["hausdorff_dimension"]
    box = facts["box_dimension"]
    if not hausdorff and usual["value"] > usual["at_most"] + 1e-9:
        yield "Dimension", f"at most {usual['at_most']}, which is that of the space it lies in"
        yield "", f"the formula that ignores overlap gives {_figure(usual)}"
    elif not hausdorff:
        yield "Dimension", _figure(usual)
        yield "", f"assumes {usual['assumes']}"
    elif hausdorff != box:
        yield "Hausdorff dimension", _figure(hausdorff)
        yield "Box dimension", _figure(box)
    elif abs(hausdorff["value"] - usual["value"]) < 1e-6:
        yield "Dimension", _figure(usual)
        yield "", f"it is the Hausdorff and box dimension ({hausdorff['kind']})"
    else:
        yield "Dimension", f"{_figure(hausdorff)}, Hausdorff and box"
        yield "", f"the formula that ignores overlap gives {_figure(usual)}"
    if boundary := facts["boundary_dimension"]:
        prefix = "at most " if boundary["kind"] == "affinity" else ""
        yield "Boundary's dimension", prefix + _figure(boundary)


def _measure(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The rows on the measure: its dimension, and how far its local dimensions range."""
    dimension = facts["measure_dimension"]
    prefix = "at most " if dimension["kind"].endswith("bound") else ""
    yield "Measure's dimension", prefix + _figure(dimension)
    if prefix or ";" in dimension["assumes"]:
        yield "", f"{'equality ' if prefix else ''}assumes {dimension['assumes']}"
    if points := facts["multifractal_spectrum"]:
        first, last = points[0], points[-1]
        least, most = f"{last['alpha']:.6f}", f"{first['alpha']:.6f}"
        spread = f"from {least} (q = {last['q']:g}) to {most} (q = {first['q']:g})"
        yield "Spectrum", f"alpha is {least} at every q" if least == most else f"alpha {spread}"
        if facts["spectrum_note"] != f"the pieces are {facts['overlap']['class']}":
            yield "", facts["spectrum_note"]


def _figure(dimension: dict[str, Any]) -> str:
    """A dimension, to as many places as its error allows, and its kind."""
    value, error, kind = (dimension[key] for key in ("value", "error", "kind"))
    if error >= 1e-6:
        places = 2 if error >= 0.05 else 4 if error >= 1e-4 else 5
        wider = math.ceil(round(error * 10**places, 6)) / 10**places
        return f"{value:.{places}f} +/- {wider:.{places}f} ({kind})"
    places = int(-math.log10(error) - 0.5) if kind == "transfer operator" else 6
    return f"{value:.{places}f} ({kind})"


def _overlap(overlap: dict[str, Any]) -> str:
    parts = [] if overlap["class"] == "unknown" else [overlap["class"]]
    if overlap["neighbours"]:
        parts.append(f"{overlap['neighbours']} neighbours")
    if overlap["connected"] is not None:
        parts.append(f"the set is {'' if overlap['connected'] else 'not '}connected")
    return ", ".join(parts)


def _numbers(values: list[float]) -> str:
    return ", ".join(f"{value:.6g}" for value in values)
