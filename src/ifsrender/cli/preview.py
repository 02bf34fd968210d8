"""`ifsrender preview`."""

from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

import click

from ifsrender.cli.options import selection_options, threads_option

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Selection


@click.command(short_help="Watch a scene change in the browser.")
@click.argument(
    "sources", metavar="SCENE...", nargs=-1, required=True, type=click.Path(dir_okay=False)
)
@click.option(
    "--port", metavar="N", type=click.IntRange(0, 65535), default=0, help="Default: a free one."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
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
    import webbrowser

    from ifsrender.importers.formats import check_exists
    from ifsrender.jobs.inputs import joined
    from ifsrender.preview.server import serve

    (source, *others), selection = joined(sources, selection)
    if others:
        raise click.UsageError("give one scene, or go from each to the next with --morph")
    for each in sources:
        if each != "-":
            check_exists(each)
        if each == "-" or not Path(each).is_file():
            raise click.UsageError(f"{each} cannot be watched; give a regular file")

    def announce(address: str) -> None:
        click.echo(address)
        click.echo(f"Watching {source}. Ctrl-C stops the preview.", err=True)
        if not no_browser:  # some browsers return only when they are closed
            Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(source, selection, port, threads, announce)
