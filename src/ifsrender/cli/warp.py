"""`ifsrender warp`."""

from pathlib import Path

import click

from ifsrender.cli.options import load_scene, overrides_of, quiet_option, threads_option
from ifsrender.output.formats import Holds, check_format, listing


@click.command(short_help="Move a picture from one IFS's addresses to another's.")
@click.argument("picture", type=click.Path(path_type=Path))
@click.argument("source")
@click.argument("target")
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    required=True,
    help=f"A {listing(Holds.PHOTO)} file, or - for a PNG on stdout.",
)
@click.option("--size", metavar="WxH", help="Default: the picture's size.")
@click.option("--mask", metavar="X,Y", help="The mask point, where TARGET's maps overlap.")
@threads_option
@quiet_option
def warp(
    *,
    picture: Path,
    source: str,
    target: str,
    output: str,
    size: str | None,
    mask: str | None,
    threads: int | None,
    quiet: bool,
) -> None:
    """Lay PICTURE over the attractor of the scene SOURCE, and move what lies at each address to
    that address of the scene TARGET."""
    from ifsrender.jobs.naming import Claim, check_claims
    from ifsrender.jobs.sources import Selection
    from ifsrender.output.atomic import check_writable

    try:
        check_format(output, Holds.PHOTO)
    except ValueError as error:
        raise click.UsageError(f"{output!r} {error}") from None
    check_claims([Claim(output, target)], [picture, source, target])
    flags = {"image.size": size, "system.mask": mask and f"[{mask.strip('[]')}]"}
    changes = Selection(
        overrides=overrides_of([(key, text) for key, text in flags.items() if text])
    )
    scenes = load_scene(source, Selection()), load_scene(target, changes)
    if output != "-":
        check_writable(Path(output))
    from ifsrender.warping import pictures as warping

    warping.warp(picture, *scenes, output, threads)
