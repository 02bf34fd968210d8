"""`ifsrender edit`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ifsrender.cli.options import selection_options, threads_option
from ifsrender.cli.preview import check_can_be_watched, no_browser_option, port_option, show_page

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Selection


@click.command(short_help="Design a scene by dragging its maps in the browser.")
@click.argument("source", metavar="SCENE", type=click.Path(dir_okay=False))
@port_option
@no_browser_option
@selection_options(picture=True)
@threads_option
def edit(
    source: str, port: int, no_browser: bool, selection: "Selection", threads: int | None
) -> None:
    """Show SCENE in the browser, with a handle on each map. The file changes only on "Write
    scene", and keeps its comments. If it does not exist, a simple scene stands in until then.
    """
    if source != "-" and _is_missing(source):
        _check_can_be_made(source)
    else:
        check_can_be_watched(source)
    show_page(source, selection, port, no_browser, threads, may_write=True)


def _is_missing(source: str) -> bool:
    try:
        Path(source).stat()
    except (OSError, ValueError) as error:
        return isinstance(error, FileNotFoundError)
    return False


def _check_can_be_made(source: str) -> None:
    """Refuse a name now, and not after the scene has been designed."""
    folder = Path(os.path.realpath(source)).parent
    if not source.lower().endswith((".yaml", ".yml", ".toml")) or not Path(source).suffix:
        advice = "check the path, or end a new scene's name in .yaml or .toml"
    elif not folder.is_dir():
        advice = "check the path, or make its folder first"
    elif not os.access(folder, os.W_OK):
        advice = "its folder is read-only, so choose another"
    else:
        return
    raise click.UsageError(f"{source} does not exist; {advice}")
