"""`ifsrender render` and `ifsrender tonemap`."""

import json
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import closing, nullcontext
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ifsrender.cli import completion
from ifsrender.cli.options import (
    Assignments,
    exit_status,
    frames_option,
    load_stock,
    outputs_option,
    overrides_of,
    quiet_option,
    report_failure,
    selection_options,
    set_option,
    skip_existing_option,
    threads_option,
)
from ifsrender.cli.progress import LONGEST_LISTED, counting, sampling, tell
from ifsrender.errors import SceneError

if TYPE_CHECKING:
    from ifsrender.jobs.batch import Batch
    from ifsrender.jobs.inputs import Item, Selection
    from ifsrender.jobs.outputs import Outcome
    from ifsrender.runtime.renderer import Renderer


@click.command(short_help="Render scenes. This is the default command.")
@click.argument(
    "sources", metavar="SCENE...", nargs=-1, required=True, shell_complete=completion.files
)
@outputs_option
@selection_options(picture=True, many=True, each=True, moving=True)
@frames_option
@skip_existing_option
@click.option(
    "--skip-unchanged",
    is_flag=True,
    help="Leave outputs that this option wrote, unless they or their scenes have changed.",
)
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
    frames: range | None,
    skip_existing: bool,
    skip_unchanged: bool,
    checkpoint: str | None,
    interval: float,
    scheduler: str | None,
    threads: int | None,
    as_json: bool,
    quiet: bool,
) -> int:
    """Render each SCENE: a YAML, TOML, CSV, Fractint, flame or IFStile file, a picture that
    ifsrender wrote, or - for stdin. In OUT, {name} is the scene's name, {dir} its folder,
    {frame:04d} an animation's frame, and {NAME} a value of --each.

    \b
      ifsrender fern.yaml -o fern.png --size 1920x1080
      ifsrender scenes/*.yaml -o 'out/{name}.png'
      ifsrender fern.yaml --each seed=1..20 -o 'out/{seed}.png'
      ifsrender fractint.ifs --entry fern -o fern.png
      ifsrender keys.flam3 --animate -o 'frames/{frame:05d}.png'
    """
    from ifsrender.jit.ahead import compiling_ahead
    from ifsrender.jobs.batch import Batch
    from ifsrender.jobs.changes import moving_key
    from ifsrender.jobs.targets import Targets, check_targets
    from ifsrender.threads import core_count

    if as_json and "-" in outputs:
        raise click.UsageError("--json and -o - both need stdout; write the picture to a file")
    if skip_existing and skip_unchanged:
        raise click.UsageError("give either --skip-existing or --skip-unchanged")
    is_watched = sys.stderr.isatty() and not quiet
    key_of = moving_key if skip_unchanged else None
    targets = Targets(outputs, skip_existing, checkpoint, interval, frames)
    with closing(load_stock(sources, selection, threads, key_of, is_watched)) as stock:
        items = stock.items
        if not as_json and all(item.error for item in items):
            _report_faults(items)
            return exit_status(items)
        try:
            check_targets(stock, targets)
        except SceneError:
            _report_faults(items)  # a mistyped word may be the cause
            raise
        batch = Batch(stock, targets, skip_unchanged)
        open_renderer = partial(_renderer, scheduler, threads, is_watched)
        has_second_core = threads != 1 and core_count() > 1
        with compiling_ahead("ifsrender.samplers.rehearsal") if has_second_core else nullcontext():
            outcomes = _run(batch, open_renderer, is_watched, len(items) <= LONGEST_LISTED)
    counts = Counter(outcome.status for outcome in outcomes)
    if len(items) > 1 and not quiet and (is_watched or counts["failed"]):
        click.echo(", ".join(f"{count:,} {status}" for status, count in counts.items()), err=True)
    if as_json:
        json.dump({"version": 1, "scenes": list(map(_record, outcomes))}, sys.stdout, indent=2)
        click.echo()
    return exit_status(items)


def _report_faults(items: "list[Item]") -> None:
    """Print the errors of loading. One that all the values of a sweep have is told once."""
    for _, alike in groupby(items, lambda item: (item.source, item.name, str(item.error))):
        report_failure(next(alike))


def _run(
    batch: "Batch", open_renderer: "Callable[[], Renderer]", is_watched: bool, is_short: bool
) -> "list[Outcome]":
    """Run the batch, and tell of each scene as it ends."""
    outcomes: list[Outcome] = []
    last_error = None
    has_bar = is_watched and batch.picture_count > 1
    with (
        counting(has_bar, batch.picture_count, "rendering") as progress,
        closing(batch.run(open_renderer, progress)) as running,
    ):
        for outcome in running:
            outcomes.append(outcome)
            # A lost cluster fails every scene with the same error, which is told once.
            if outcome.item.error and outcome.item.error is not last_error:
                last_error = outcome.item.error
                report_failure(outcome.item)
            if is_watched and is_short and not outcome.item.error:
                tell(_summary(outcome))
    return outcomes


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

    watcher: Any = sampling if is_watched else nullcontext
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
    swept = {"each": dict(outcome.item.values)} if outcome.item.values else {}
    return {
        "source": outcome.item.source,
        "name": outcome.item.name,
        "status": outcome.status,
        "outputs": outcome.written,
        "samples": outcome.samples,
        "seconds": round(outcome.seconds, 3),
        "error": outcome.item.error and str(outcome.item.error),
        **swept,
    }
