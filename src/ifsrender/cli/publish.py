"""`ifsrender convert` and `ifsrender gallery`."""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ifsrender.cli import completion
from ifsrender.cli.options import (
    exit_status,
    load_stock,
    quiet_option,
    report_failure,
    selection_options,
    skip_existing_option,
    threads_option,
)
from ifsrender.cli.progress import LONGEST_LISTED, counting, tell
from ifsrender.errors import RenderError

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Selection
    from ifsrender.scene.model import Scene


@click.command(short_help="Write a Fractint, flame or IFStile entry as a scene.")
@click.argument(
    "sources", metavar="FILE...", nargs=-1, required=True, shell_complete=completion.files
)
@click.option(
    "-o",
    "--output",
    metavar="SCENE",
    default="-",
    shell_complete=completion.files,
    help="A .yaml or .toml file; {name} is the entry's name. Default: YAML on stdout.",
)
@selection_options(many=True, moving=True)
@skip_existing_option
def convert(
    sources: tuple[str, ...], output: str, selection: "Selection", skip_existing: bool
) -> int:
    """Write an entry of FILE, or the scene in a picture, as a scene that renders the same."""
    from ifsrender.jobs.inputs import items_of
    from ifsrender.jobs.outputs import Claim, check_claims, check_template, filled_for, is_written
    from ifsrender.output.atomic import writing

    suffix = Path(output).suffix.lower()
    try:
        check_template(output)
        if output != "-" and suffix not in (".yaml", ".yml", ".toml"):
            raise ValueError("has no known format; end it in .yaml or .toml")
    except ValueError as error:
        raise click.UsageError(f"{output!r} {error}") from None
    items = list(items_of(sources, selection))
    claims = (Claim(filled_for(output, item), item.label) for item in items)
    check_claims(claims, (each for item in items for each in item.inputs))
    for item in items:
        name = filled_for(output, item)
        if item.scene and not (skip_existing and is_written(name)):
            from ifsrender.scene.writer import readable

            folder = None if output == "-" else Path(name).parent
            try:
                content = readable(item.scene, suffix == ".toml", folder).encode()
                _check_can_be_read(item.scene, content, name)
                with writing(name) as file:
                    file.write(content)
            except RenderError as error:
                item.error = error
        report_failure(item)
    return exit_status(items)


def _check_can_be_read(scene: "Scene", content: bytes, name: str) -> None:
    """A flame file may hold more key frames than a scene's file may."""
    from ifsrender.documents.limits import MAX_SCENE_BYTES, has_too_many_keys
    from ifsrender.scene.writer import moving_data

    if scene.animate and (len(content) > MAX_SCENE_BYTES or has_too_many_keys(moving_data(scene))):
        raise RenderError(
            f"{name}: {len(scene.animate.keys):,} key frames are too much for a scene's file; "
            "render their own file, or split it"
        )


@click.command(short_help="Write a static site of scenes.")
@click.argument("sources", metavar="SCENES...", nargs=-1, required=True, type=click.Path())
@click.option(
    "-o",
    "--output",
    "folder",
    metavar="DIR",
    required=True,
    type=click.Path(path_type=Path),
    help="The site's folder.",
)
@click.option("--title", metavar="TEXT", default="Gallery", help="The site's heading.")
@selection_options(picture=True, each=True)
@threads_option
@quiet_option
def gallery(
    sources: tuple[str, ...],
    folder: Path,
    title: str,
    selection: "Selection",
    threads: int | None,
    quiet: bool,
) -> int:
    """Write a site of SCENES, which are files or folders. Only changed scenes render again."""
    from ifsrender.importers.formats import check_exists
    from ifsrender.jobs.changes import still_key
    from ifsrender.jobs.gallery import Gallery, scene_files

    for source in sources:
        check_exists(source)
    if not (files := scene_files(sources)):
        raise click.UsageError(f"there are no scenes in {', '.join(sources)}")
    is_watched = sys.stderr.isatty() and not quiet
    selection = selection._replace(takes_all=selection.entry is None)
    rendered = 0
    with closing(load_stock(files, selection, threads, still_key, is_watched)) as stock:
        items = stock.items
        site = Gallery(stock, folder, title, threads)
        with (
            counting(is_watched and len(site.stale) > 1, len(site.stale), "rendering") as advance,
            closing(site.build(advance)) as building,
        ):
            for item, is_rendered in building:
                rendered += is_rendered
                report_failure(item)
                if is_rendered and is_watched and len(site.stale) <= LONGEST_LISTED:
                    tell(f"{item.label}: rendered")
    if not quiet:
        failed = sum(bool(item.error) for item in items)
        counts = f"{rendered} rendered, {len(items) - failed - rendered} unchanged"
        if failed:
            counts += f", {failed} failed"
        click.echo(f"{folder / 'index.html'}: {counts}", err=True)
    return exit_status(items)
