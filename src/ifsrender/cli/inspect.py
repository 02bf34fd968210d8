"""`ifsrender check`, `ifsrender examples` and `ifsrender schema`, which render nothing."""

import json
from typing import TYPE_CHECKING

import click

from ifsrender.cli import completion
from ifsrender.cli.options import exit_status, quiet_option, report_failure, selection_options
from ifsrender.errors import SceneError, suggest
from ifsrender.examples import example_files

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Selection


@click.command(short_help="Validate scenes, and render nothing.")
@click.argument(
    "sources", metavar="SCENE...", nargs=-1, required=True, shell_complete=completion.files
)
@selection_options(many=True, moving=True)
@quiet_option
def check(sources: tuple[str, ...], selection: "Selection", quiet: bool) -> int:
    """Validate each SCENE, make sure that it converges and is in view, and render nothing."""
    from ifsrender.jobs.inputs import items_of

    items = []
    for item in items_of(sources, selection._replace(takes_all=selection.entry is None)):
        if item.scene:
            from ifsrender.planning.plan import plan
            from ifsrender.runtime.diagnostics import check_reach

            try:
                check_reach(plan(item.scene))
                if item.scene.animate and item.scene.animate.is_morph:
                    from ifsrender.jobs.frames import Frames

                    Frames(item.scene, None).framed(item.scene.animate.numbers[0])  # tries them all
            except SceneError as error:
                item.error = error
        items.append(item)
        report_failure(item)
        if not (item.error or quiet):
            click.echo(f"{item.label}: ok", err=True)
    return exit_status(items)


@click.command(short_help="List the shipped scenes, or print one.")
@click.argument("name", required=False, shell_complete=completion.example_names)
def examples(name: str | None) -> None:
    """List the shipped scenes, or print the one called NAME.

    \b
      ifsrender examples fern | ifsrender - -o fern.png
    """
    files = example_files()
    if name is None:
        from ifsrender.importers.formats import entries_of

        width = max(map(len, files))
        for each, path in files.items():
            title = entries_of(path)[0].read().data["title"]
            click.echo(f"{each:{width}}  {path.suffix[1:]}  {title}")
    elif name in files:
        click.echo(files[name].read_bytes(), nl=False)
    else:
        advice = suggest(name, files, "run ifsrender examples for the list")
        raise click.UsageError(f"{name!r} is not a shipped scene; {advice}")


@click.command(short_help="Print the scene format's JSON Schema, for editors.")
def schema() -> None:
    """Print the scene format's JSON Schema, for editors."""
    from ifsrender.scene.schema import scene_schema

    click.echo(json.dumps(scene_schema(), indent=2))
