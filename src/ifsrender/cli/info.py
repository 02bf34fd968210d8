"""`ifsrender info`."""

import json
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from ifsrender.cli.options import load_scene, selection_options

if TYPE_CHECKING:
    from ifsrender.jobs.sources import Selection

_LABEL_WIDTH = 23


@click.command(short_help="Print a system's dimension, spectral radius, bounds and weights.")
@click.argument("source", metavar="SCENE")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
@selection_options()
def info(source: str, as_json: bool, selection: "Selection") -> None:
    """Describe the system of SCENE: dimension, attractor, components, bounds and weights."""
    scene = load_scene(source, selection)
    from ifsrender.analysis import facts

    found = facts.facts_of(scene)
    if as_json:
        click.echo(json.dumps(found, indent=2))
        return
    for label, text in _lines(found):
        start = f"{label:{_LABEL_WIDTH}}"
        click.echo(
            textwrap.fill(text, 100, initial_indent=start, subsequent_indent=" " * len(start))
        )


def _lines(found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "System", f"{found['title']} ({found['type']})" if found["title"] else found["type"]
    if not found["weights"]:
        return
    if dimension := found["dimension"]:
        value, error = dimension["value"], dimension["error"]
        figure = f"{value:.4f} +/- {max(error, 1e-4):.4f}" if error else f"{value:.6f}"
        yield "Dimension", f"{figure} ({dimension['kind']})"
        yield "", f"assumes {dimension['assumes']}"
    if radius := found["joint_spectral_radius"]:
        yield (
            "Joint spectral radius",
            " to ".join(dict.fromkeys(f"{r:.6f}" for r in radius.values())),
        )
    verdict = {True: "exists", False: "none for the whole space", None: "not proven"}[
        found["attractor"]["exists"]
    ]
    yield "Attractor", f"{verdict}: {found['attractor']['reason']}"
    if found["components"] != [["all"]]:
        yield "Components", " ".join(f"{{{', '.join(part)}}}" for part in found["components"])
    if found["bounds"]:
        yield (
            "Bounds",
            f"[{_numbers(found['bounds'])}]" + " (sampled)" * (not found["bounds_proven"]),
        )
    if found["ambient_dimension"] == 3:
        yield "Space", "3-D: style: solid shows it as a lit body"
    yield "Weights", _numbers(found["weights"])
    if (walk := found["walk_probabilities"]) != found["weights"]:
        yield (
            "Walk probabilities",
            _numbers(walk) if walk else "none: a walk cannot reach every set",
        )


def _numbers(values: list[float]) -> str:
    return ", ".join(f"{value:.6g}" for value in values)
