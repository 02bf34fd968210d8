"""`ifsrender fit`."""

import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ifsrender.cli import completion
from ifsrender.cli.options import INTERRUPTED, quiet_option, threads_option
from ifsrender.cli.progress import searching, tell
from ifsrender.fitting import MOST_EFFORT, MOST_MAPS
from ifsrender.output.formats import STANDARD_STREAM, Holds, check_format, listing

if TYPE_CHECKING:
    from ifsrender.fitting.reading import Target
    from ifsrender.fitting.report import Report
    from ifsrender.fitting.search import Options


def _effort(_: click.Context, __: click.Parameter, effort: float) -> float:
    if math.isnan(effort):
        raise click.BadParameter("give a number, such as 4")
    return effort


@click.command(short_help="Find an IFS whose attractor is a picture.")
@click.argument("picture", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    metavar="SCENE",
    required=True,
    shell_complete=completion.files,
    help="A .yaml or .toml file, or - for YAML on stdout.",
)
@click.option(
    "--maps",
    metavar="N",
    type=click.IntRange(1, MOST_MAPS),
    help="Use this many maps. Default: the fewest that fit.",
)
@click.option("--similarities", is_flag=True, help="Use no map that shears or flattens.")
@click.option(
    "--effort",
    metavar="N",
    type=click.FloatRange(0, MOST_EFFORT, min_open=True),
    default=1.0,
    callback=_effort,
    help="Search up to N times as long as usual.",
)
@click.option(
    "--seed", metavar="N", type=click.IntRange(0, 2**63 - 1), default=0, help="Search another way."
)
@click.option(
    "--overlay",
    metavar="OUT",
    shell_complete=completion.files,
    help=f"Draw the picture and the fit over each other, in a {listing(Holds.PHOTO)} file.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
@threads_option
@quiet_option
def fit(
    *,
    picture: Path,
    output: str,
    maps: int | None,
    similarities: bool,
    effort: float,
    seed: int,
    overlay: str | None,
    as_json: bool,
    threads: int | None,
    quiet: bool,
) -> int:
    """Find affine maps whose attractor is the shape in PICTURE, and write them as a scene whose
    render lies over the picture. Ctrl-C writes the best so far."""
    _check_outputs(picture, output, overlay, as_json)
    from ifsrender.fitting.reading import read_target

    target = read_target(picture)

    def say(sentence: str) -> None:
        if not (quiet or as_json):
            click.echo(sentence, err=STANDARD_STREAM in (output, overlay))

    say(target.taken)
    from ifsrender.fitting.scene import text_of
    from ifsrender.fitting.search import Options
    from ifsrender.output.atomic import writing
    from ifsrender.output.formats import format_of
    from ifsrender.threads import core_count

    options = Options(maps, similarities, effort, seed, threads or core_count())
    report, is_finished = _searched(target, options, not quiet and sys.stderr.isatty())
    if report is None:
        tell("interrupted before there was any fit; nothing was written")
        return INTERRUPTED
    with writing(output) as file:
        file.write(text_of(report.scene, Path(output).suffix.lower() == ".toml").encode())
    count = len(report.scene["system"]["maps"])
    place = "stdout" if output == STANDARD_STREAM else output
    say(f"Wrote a scene of {_maps(count)} to {place}.")
    say(report.figures())
    if doubt := report.doubt(options, is_finished):
        tell(f"warning: {doubt}")
    if overlay:
        format_of(overlay).write_photo(overlay, report.overlay())
    if as_json:
        names = {"picture": str(picture), "output": output, "overlay": overlay}
        record = {"version": 1, **names, "taken": target.taken, "maps": count}
        record |= report.likeness._asdict() | {"verdict": report.verdict, "advice": doubt}
        click.echo(json.dumps(record | {"interrupted": not is_finished}, indent=2))
    if not is_finished:
        tell("interrupted; the scene is the best so far")
    return 0 if is_finished else INTERRUPTED


def _check_outputs(picture: Path, output: str, overlay: str | None, as_json: bool) -> None:
    from ifsrender.jobs.outputs import Claim, check_claims
    from ifsrender.output.atomic import check_writable

    if output != STANDARD_STREAM and Path(output).suffix.lower() not in (".yaml", ".yml", ".toml"):
        raise click.UsageError(f"{output!r} has no known format; end it in .yaml or .toml")
    if [output, overlay].count(STANDARD_STREAM) + as_json > 1:
        raise click.UsageError("only one of -o -, --overlay - and --json can have stdout")
    claims = [Claim(output, "the scene")]
    if overlay is not None:
        if overlay == STANDARD_STREAM and sys.stdout.isatty():
            raise click.UsageError("--overlay - would write a PNG to the terminal; redirect it")
        try:
            check_format(overlay, Holds.PHOTO)
        except ValueError as error:
            raise click.UsageError(f"{overlay!r} {error}") from None
        claims.append(Claim(overlay, "the overlay", "give each a file of its own"))
    check_claims(claims, [picture])
    for claim in claims:
        if claim.output != STANDARD_STREAM:
            check_writable(Path(claim.output))


def _searched(
    target: "Target", options: "Options", is_watched: bool
) -> tuple["Report | None", bool]:
    """The report on the best fit, if there is one, and whether that came without Ctrl-C."""
    from ifsrender.fitting.report import report_of
    from ifsrender.fitting.search import Fit, search

    best: Fit | None = None

    def keep(found: Fit, share_done: float) -> None:
        nonlocal best
        best = found
        advance(share_done, f"best: {_maps(len(found.maps))}, score {found.likeness.score:.3f}")

    try:
        with searching(is_watched) as advance:
            best = search(target.mask, options, keep)
        return report_of(best, target, options.threads), True
    except KeyboardInterrupt:
        return None if best is None else report_of(best, target, options.threads), False


def _maps(count: int) -> str:
    return f"{count} map{'s' * (count != 1)}"
