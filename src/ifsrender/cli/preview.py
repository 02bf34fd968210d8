"""`ifsrender preview`."""

import sys
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

import click

from ifsrender.cli.options import selection_options, threads_option

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Selection

port_option = click.option(
    "--port", metavar="N", type=click.IntRange(0, 65535), default=0, help="Default: a free one."
)
no_browser_option = click.option("--no-browser", is_flag=True, help="Only print the address.")


@click.command(short_help="Watch a scene change in the browser.")
@click.argument(
    "sources", metavar="SCENE...", nargs=-1, required=True, type=click.Path(dir_okay=False)
)
@port_option
@no_browser_option
@selection_options(picture=True, moving=True)
@threads_option
def preview(
    sources: tuple[str, ...],
    port: int,
    no_browser: bool,
    selection: "Selection",
    threads: int | None,
) -> None:
    """Show SCENE in the browser, and draw it again whenever it is saved. Drag, zoom and slide its
    params there; the file is never changed. Ctrl-C stops it. Only --morph takes several.
    """
    from ifsrender.jobs.inputs import joined

    (source, *others), selection = joined(sources, selection)
    if others:
        raise click.UsageError("give one scene, or go from each to the next with --morph")
    for each in sources:
        check_can_be_watched(each)
    show_page(source, selection, port, no_browser, threads, may_write=False)


def check_can_be_watched(source: str) -> None:
    from ifsrender.importers.formats import check_exists

    if source != "-":
        check_exists(source)
    if source == "-" or not Path(source).is_file():
        raise click.UsageError(f"{source} cannot be watched; give a regular file")


def show_page(
    source: str,
    selection: "Selection",
    port: int,
    no_browser: bool,
    threads: int | None,
    may_write: bool,
) -> None:
    """Serve the page until Ctrl-C."""
    import webbrowser

    from ifsrender.preview.server import serve

    def announce(address: str) -> None:
        click.echo(address)
        doing, thing = ("Editing", "editor") if may_write else ("Watching", "preview")
        click.echo(f"{doing} {source}. Ctrl-C stops the {thing}.", err=True)
        if not no_browser:  # some browsers return only when they are closed
            Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(source, selection, port, threads, announce, may_write=may_write, rescue=_rescue)


def _rescue(name: str, text: str) -> None:
    """Print unwritten work, since nothing but "Write scene" may put it in a file."""
    from ifsrender.documents.document import printable

    click.echo(f"\nThese edits of {name} were not written:", err=True)
    if sys.stdout.isatty():
        text = "\n".join("\t".join(map(printable, line.split("\t"))) for line in text.split("\n"))
    click.echo(text, nl=False)
