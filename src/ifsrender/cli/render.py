"""`ifsrender render` and `ifsrender tonemap`."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ifsrender.cli import completion
from ifsrender.cli.options import (
    Assignments,
    exit_status,
    outputs_option,
    overrides_of,
    quiet_option,
    report_failure,
    selection_options,
    set_option,
    skip_existing_option,
    threads_option,
)
from ifsrender.errors import SceneError

if TYPE_CHECKING:
    from ifsrender.jobs.batch import Outcome
    from ifsrender.jobs.inputs import Selection
    from ifsrender.runtime.renderer import Renderer


@click.command(short_help="Render scenes. This is the default command.")
@click.argument(
    "sources", metavar="SCENE...", nargs=-1, required=True, shell_complete=completion.files
)
@outputs_option
@selection_options(picture=True, many=True)
@skip_existing_option
@click.option(
    "--checkpoint",
    metavar="FILE",
    shell_complete=completion.files,
    help="Keep the work here, and go on from it.",
)
@click.option(
    "--checkpoint-interval",
    "interval",
    metavar="SECONDS",
    type=click.FloatRange(0),
    default=60.0,
    help="How often to save the checkpoint. Default: 60.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Spread the work over this Dask cluster.")
@threads_option
@click.option("--json", "as_json", is_flag=True, help="Print a report on every scene to stdout.")
@quiet_option
def render(
    *,
    sources: tuple[str, ...],
    outputs: list[str],
    selection: "Selection",
    skip_existing: bool,
    checkpoint: str | None,
    interval: float,
    scheduler: str | None,
    threads: int | None,
    as_json: bool,
    quiet: bool,
) -> int:
    """Render each SCENE: a YAML, TOML, Fractint, flame or IFStile file, a picture that ifsrender
    wrote, or - for stdin. In OUT, {name} is the scene's name and {frame:04d} an animation's frame.

    \b
      ifsrender fern.yaml -o fern.png --size 1920x1080
      ifsrender scenes/*.yaml -o 'out/{name}.png'
      ifsrender fractint.ifs --entry fern -o fern.png
    """
    from ifsrender.jobs.inputs import items_of

    if as_json and "-" in outputs:
        raise click.UsageError("--json and -o - both need stdout; write the picture to a file")
    items = list(items_of(sources, selection))
    if not (as_json or any(item.scene for item in items)):  # refusals need not wait for Numba
        for item in items:
            report_failure(item)
        return exit_status(items)
    from ifsrender.jobs import batch

    targets = batch.Targets(outputs, skip_existing, checkpoint, interval)
    try:
        batch.check_targets(items, targets)
    except SceneError:
        for item in items:  # a mistyped word may be the cause
            report_failure(item)
        raise

    is_watched = sys.stderr.isatty() and not quiet
    outcomes: list[Outcome] = []
    with closing(_renderer(scheduler, threads, is_watched)) as renderer:
        for outcome in batch.run(items, targets, renderer):
            # A lost cluster fails every scene with the same error, which is told once.
            if not (outcomes and outcome.item.error is outcomes[-1].item.error):
                report_failure(outcome.item)
            outcomes.append(outcome)
            if is_watched and not outcome.item.error:
                click.echo(_summary(outcome), err=True)
    counts = Counter(outcome.status for outcome in outcomes)
    if len(items) > 1 and not quiet and (is_watched or counts["failed"]):
        click.echo(", ".join(f"{count:,} {status}" for status, count in counts.items()), err=True)
    if as_json:
        click.echo(json.dumps({"version": 1, "scenes": list(map(_record, outcomes))}, indent=2))
    return exit_status(items)


@click.command(short_help="Develop an EXR again, without sampling.")
@click.argument("source", metavar="IN.exr", type=click.Path(path_type=Path))
@outputs_option
@set_option
@quiet_option
def tonemap(source: Path, outputs: list[str], keys: Assignments, quiet: bool) -> None:
    """Develop the film in IN.exr again, with another tone map or background.

    \b
      ifsrender tonemap in.exr -o out.png --set 'tonemap=[log, {gamma: 3}]'
    """
    from ifsrender.documents.document import stem_of
    from ifsrender.jobs.outputs import Claim, Saving, check_claims, filled
    from ifsrender.picture.stored_film import develop_again

    names = [filled(each, stem_of(str(source)), str(source)) for each in outputs]
    check_claims((Claim(name, str(source)) for name in names), [source])
    result = develop_again(source, overrides_of(keys))
    saving = Saving([])
    for name in names:
        saving.attempt(name, result.save)
    saving.raise_errors()


def _renderer(scheduler: str | None, threads: int | None, is_watched: bool) -> "Renderer":
    from ifsrender.runtime.renderer import Renderer

    watcher: Any = _progress_bar if is_watched else nullcontext
    if scheduler is None:
        return Renderer(threads, watcher)
    from ifsrender.runtime.cluster import ClusterRenderer

    return ClusterRenderer(scheduler, threads, watcher)


def _summary(outcome: "Outcome") -> str:
    if not outcome.written:
        return f"{outcome.item.label}: skipped"
    files = (
        outcome.written
        if len(outcome.written) < 4
        else [outcome.written[0], "…", outcome.written[-1]]
    )
    return f"{', '.join(files)}: {outcome.samples:,} samples, {outcome.seconds:.1f} s"


def _record(outcome: "Outcome") -> dict[str, Any]:
    """An outcome as `--json` prints it."""
    return {
        "source": outcome.item.source,
        "name": outcome.item.name,
        "status": outcome.status,
        "outputs": outcome.written,
        "samples": outcome.samples,
        "seconds": round(outcome.seconds, 3),
        "error": outcome.item.error and str(outcome.item.error),
    }


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    from tqdm import tqdm

    with tqdm(unit=" samples", unit_scale=True, leave=False) as bar:

        def advance(done: int, total: int) -> None:
            if bar.total != total:
                bar.reset(total)
                bar.n = bar.last_print_n = bar.initial = done  # a checkpoint's work took no time
            bar.update(done - bar.n)

        yield advance
