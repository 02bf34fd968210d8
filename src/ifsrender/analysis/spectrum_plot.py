"""The plot of f against α, drawn by Matplotlib."""

import textwrap
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ifsrender.analysis.spectrum import Point
from ifsrender.arrays import Floats
from ifsrender.output.atomic import writing
from ifsrender.output.lettering import lacking_letters, typesetting
from ifsrender.shapes import Lettering

_LETTERING = Lettering("sans-serif", is_math=False)  # a scene's title stays text
_SETTINGS = {
    "font.size": 9,
    "svg.hashsalt": "ifsrender",  # so that the same plot is the same file
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_MARKS = {0: ("o", "q = 0: the set"), 1: ("D", "q = 1: the measure")}
_GREY = "0.55"
_USUAL_COLORS = 10  # that Matplotlib has before they repeat
_WIDTH, _PLOT_HEIGHT, _LINE_HEIGHT = 5.5, 3.8, 0.2  # in inches
_LINE_LENGTH, _MOST_LINES = 60, 3  # of a title


def letters_lacking_in(title: str) -> str:
    """Those that the plot's font cannot show."""
    return lacking_letters(_wrapped(title), _LETTERING)


def _wrapped(title: str) -> str:
    return textwrap.fill(
        " ".join(title.split()), _LINE_LENGTH, max_lines=_MOST_LINES, placeholder="…"
    )


def write_spectra(path: Path, spectra: Sequence[tuple[str, list[Point]]]) -> None:
    """Plot each spectrum, under its title, in one PNG, SVG or PDF file."""
    from matplotlib import colormaps
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    titles = [_wrapped(title) for title, _ in spectra]
    lines = sum(1 + title.count("\n") for title in titles)
    colors: list[Any] = [f"C{number}" for number in range(len(spectra))]
    if len(spectra) > _USUAL_COLORS:
        colors = list(colormaps["turbo"](np.linspace(0.05, 0.95, len(spectra))))

    with typesetting(_LETTERING, _SETTINGS):
        figure = Figure((_WIDTH, _PLOT_HEIGHT + lines * _LINE_HEIGHT), 200, layout="constrained")
        axes = figure.add_subplot(xlabel="local dimension α", ylabel="dimension f(α)")

        # Draw the curves, and gather the keys to them.
        curves = []
        for (_, points), color in zip(spectra, colors, strict=True):
            _add_curve(axes, points, color)
            curves.append(Line2D([], [], color=color))
        if len(spectra) == 1:
            axes.set_title(titles[0])
        else:
            figure.legend(curves, titles, loc="outside upper center")
        keys = []
        for marker, text in _MARKS.values():
            keys.append((Line2D([], [], color=_GREY, marker=marker, ms=4.5, ls=""), text))
        if any(a.q == b.q for _, points in spectra for a, b in pairwise(points)):
            keys.append((Line2D([], [], color=_GREY, ls="--"), "at most"))

        # Frame them, with the line that every spectrum touches at q = 1.
        _, _, alphas, fs = np.transpose([point for _, points in spectra for point in points])
        margin = max(0.06 * np.ptp(alphas), 0.1)
        axes.set_xlim(alphas.min() - margin, alphas.max() + margin)
        axes.set_ylim(0, 1.12 * fs.max() or 1)
        keys.append((axes.axline((0, 0), slope=1, color=_GREY, lw=0.9, ls=":"), "f = α"))
        handles, texts = zip(*keys, strict=True)
        figure.legend(handles, texts, loc="outside lower center", ncols=len(keys))

        kind = path.suffix.lower()[1:]
        with writing(path) as file:
            figure.savefig(file, format=kind, metadata=_UNDATED.get(kind))


def _add_curve(axes: Any, points: list[Point], color: Any) -> None:
    """Draw a spectrum. It is dashed across a corner of τ, and a measure that is even is a dot."""
    stretches: list[list[Floats]] = [[]]
    for first, second in pairwise(points):
        if first.q == second.q:
            axes.plot([first.alpha, second.alpha], [first.f, second.f], "--", color=color)
            stretches.append([])
        else:
            stretches[-1].append(_arc(first, second))
    for arcs in filter(None, stretches):
        line = np.vstack(arcs)
        marker = "." if np.ptp(line[:, 0]) < 1e-6 else ""
        axes.plot(*line.T, color=color, marker=marker, clip_on=False)
    for point in points:
        if point.q in _MARKS:
            marker = _MARKS[int(point.q)][0]
            axes.plot(point.alpha, point.f, marker, color=color, ms=4.5, clip_on=False)


def _arc(first: Point, second: Point) -> Floats:
    """Rows (α, f) of the parabola between two points that has the slope q at each."""
    alpha = (second.tau - first.tau) / (second.q - first.q)  # where their tangents meet
    controls = [first[2:], (alpha, first.q * alpha - first.tau), second[2:]]
    t = np.linspace(0, 1, 9)
    return np.column_stack([(1 - t) ** 2, 2 * t * (1 - t), t**2]) @ np.array(controls)
