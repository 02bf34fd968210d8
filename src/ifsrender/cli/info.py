"""`ifsrender info`."""

import json
import math
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from ifsrender.cli import completion
from ifsrender.cli.options import load_scene, selection_options

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Selection

_LABEL_WIDTH = 23
_MOST_ADDRESSES = 12  # of a kneading invariant that is printed


@click.command(short_help="Print a system's dimension, spectral radius, bounds and weights.")
@click.argument("source", metavar="SCENE", shell_complete=completion.files)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
@selection_options()
def info(source: str, as_json: bool, selection: "Selection") -> None:
    """Describe the system of SCENE: dimension, attractor, components, bounds and weights."""
    scene = load_scene(source, selection)
    from ifsrender.analysis import report

    facts = report.facts_of(scene)
    if as_json:
        click.echo(json.dumps(facts, indent=2))
        return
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
        yield "Space", "3-D: style: solid shows it as a lit body"
    yield "Weights", _numbers(facts["weights"])
    if (walk := facts["walk_probabilities"]) != facts["weights"]:
        text = _numbers(walk) if walk else "none: a walk cannot reach every set"
        yield "Walk probabilities", text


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
