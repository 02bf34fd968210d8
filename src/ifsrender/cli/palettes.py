"""`ifsrender palettes`."""

import os
import re
import shutil
import sys
from collections.abc import Iterator

import click

from ifsrender.cli import completion
from ifsrender.errors import suggest

_SWATCH_WIDTH = 16  # characters
_GAP = "  "
_CUBE_LEVELS = (0, 95, 135, 175, 215, 255)  # of each component, in a terminal of 256 colours
_IN_STEPS = re.compile(r"_\d+$")  # Blues_3 to Blues_9 and their like would swamp the list
_FOOTNOTE = """\
Use one as in --set color.palette=viridis; viridis_r is its reverse.
Some also come in steps, as Blues_5 does: ifsrender palettes blues shows those."""


@click.command(short_help="List the palettes.")
@click.argument("word", required=False, shell_complete=completion.palette_names)
def palettes(word: str | None) -> None:
    """List the names that color.palette takes, or those with WORD in them. A terminal shows their
    colours, and a pipe gets a name on each line.

    \b
      ifsrender palettes
      ifsrender palettes blue
    """
    from ifsrender.scene.colors import palette_names

    known = palette_names()
    names = [name for name in known if (word or "").lower() in name.lower()]
    if word and not names:
        advice = suggest(word, known, "run ifsrender palettes for the list")
        raise click.UsageError(f"no palette has {word!r} in its name; {advice}")
    if not sys.stdout.isatty():
        click.echo("\n".join(names))
    elif word:
        click.echo("\n".join(_by_kind(names)), nl=False)
    else:
        names = [name for name in names if not _IN_STEPS.search(name)]
        click.echo("\n".join([*_by_kind(names), _FOOTNOTE]))


def _by_kind(names: list[str]) -> Iterator[str]:
    """The lines: for each kind a heading, its palettes in columns, and a blank."""
    from ifsrender.scene.colors import palette_kind

    kinds: dict[str, list[str]] = {}
    for name in names:
        kinds.setdefault(palette_kind(name), []).append(name)
    for kind, own in kinds.items():
        yield f"{kind}:"
        yield from _in_columns(own)
        yield ""


def _in_columns(names: list[str]) -> Iterator[str]:
    has_color = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    longest = max(map(len, names))
    cells = [name.ljust(longest) for name in names]
    width = len(_GAP) + longest
    if has_color:
        cells = [f"{_swatch(name)} {cell}" for name, cell in zip(names, cells, strict=True)]
        width += _SWATCH_WIDTH + 1
    columns = max(1, shutil.get_terminal_size().columns // width)
    for start in range(0, len(cells), columns):
        yield _GAP + _GAP.join(cells[start : start + columns]).rstrip()


def _swatch(name: str) -> str:
    from ifsrender.scene.colors import palette_table

    table = palette_table(name)
    cells = []
    for step in range(_SWATCH_WIDTH):
        color = table[step * (len(table) - 1) // (_SWATCH_WIDTH - 1)]
        red, green, blue = (round(255 * each) for each in color.tolist())
        cells.append(click.style(" ", bg=_terminal_color(red, green, blue)))
    return "".join(cells)


def _terminal_color(red: int, green: int, blue: int) -> tuple[int, int, int] | int:
    """The colour itself if the terminal can show it, or else the nearest one's number.

    Those numbers are of a 6×6×6 cube, and start at 16.
    """
    if os.environ.get("COLORTERM") in ("truecolor", "24bit"):
        return red, green, blue
    return 16 + 36 * _nearest_level(red) + 6 * _nearest_level(green) + _nearest_level(blue)


def _nearest_level(component: int) -> int:
    distances = [abs(level - component) for level in _CUBE_LEVELS]
    return distances.index(min(distances))
