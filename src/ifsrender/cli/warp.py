"""`ifsrender warp`."""

import os
from pathlib import Path

import click

from ifsrender.cli import completion
from ifsrender.cli.options import load_scene, overrides_of, quiet_option, threads_option
from ifsrender.output.formats import Holds, check_format, listing


@click.command(short_help="Move a picture from one IFS's addresses to another's.")
@click.argument("picture", type=click.Path(path_type=Path))
@click.argument("source", shell_complete=completion.files)
@click.argument("target", shell_complete=completion.files)
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    required=True,
    shell_complete=completion.files,
    help=f"A {listing(Holds.PHOTO)} file, or - for a PNG on stdout. For a volume, "
    "put {frame} in the name.",
)
@click.option("--size", metavar="WxH", help="Default: the picture's size.")
@click.option("--mask", metavar="X,Y[,Z]", help="The mask point, where TARGET's maps overlap.")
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
    that address of the scene TARGET. For 3-D scenes, PICTURE is a folder of a volume's slices."""
    from ifsrender.jobs.inputs import Selection
    from ifsrender.jobs.outputs import Claim, check_claims, filled, has_frame
    from ifsrender.output.atomic import check_writable
    from ifsrender.warping.volumes import slices_in

    try:
        check_format(output, Holds.PHOTO)
    except ValueError as error:
        raise click.UsageError(f"{output!r} {error}") from None
    pictures, outputs = [picture], [output]
    if os.path.isdir(picture):  # noqa: PTH112 (never raises)
        if not has_frame(output):
            advice = "put {frame} in it, as in out/{frame:03d}.png"
            raise click.UsageError(
                f"{output!r} is one name, and a volume has many slices; {advice}"
            )
        pictures = slices_in(picture)
        outputs = [filled(output, picture.name, picture.name, n) for n in range(len(pictures))]
    check_claims([Claim(each, target) for each in outputs], [*pictures, source, target])
    flags = {"image.size": size, "system.mask": mask and f"[{mask.strip('[]')}]"}
    changes = Selection(
        overrides=overrides_of([(key, text) for key, text in flags.items() if text])
    )
    scenes = load_scene(source, Selection()), load_scene(target, changes)
    if output != "-":
        check_writable(Path(outputs[0]))
    from ifsrender.warping import volumes

    volumes.warp(pictures, *scenes, outputs, threads)
