"""Progress bars on stderr, and messages that do not run into them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import click

from ifsrender.jit.notice import on_first_compile

LONGEST_LISTED = 20  # scenes: a longer batch has only its bar, and no line for each


def tell(message: object) -> None:
    """Print a line on stderr, above any bars."""
    bars = sys.modules.get("tqdm")
    with bars.tqdm.external_write_mode(sys.stderr) if bars else nullcontext():
        click.echo(message, err=True)


@contextmanager
def counting(is_shown: bool, total: int | None, label: str) -> Iterator[Callable[..., None]]:
    """A bar for many things. Call the result with the count that is done, or after each one."""
    if not is_shown:
        yield lambda done=None: None
        return
    with _bar(total=total, desc=label, unit="", miniters=1, smoothing=0.05) as bar:
        yield lambda done=None: bar.update(1 if done is None else done - bar.n)


@contextmanager
def sampling() -> Iterator[Callable[[int, int], None]]:
    """The bar of one render. Call the result with the samples that are done, and in all."""
    with _bar(unit=" samples", unit_scale=True) as bar:

        def advance(done: int, total: int) -> None:
            if bar.total != total:
                bar.reset(total)
                bar.n = bar.last_print_n = bar.initial = done  # a checkpoint's work took no time
            bar.update(done - bar.n)

        yield advance


@contextmanager
def searching(is_shown: bool) -> Iterator[Callable[[float, str], None]]:
    """The bar of a search. Call the result with the share that is done, and the best so far."""
    if not is_shown:
        yield lambda share, best: None
        return
    with _bar(total=1, desc="searching", bar_format="{l_bar}{bar}| {elapsed}") as bar:

        def advance(share: float, best: str) -> None:
            bar.n = share
            bar.set_description(best)

        yield advance


def _bar(**options: Any) -> Any:
    from threading import RLock

    from tqdm import tqdm

    tqdm.monitor_interval = 0  # with its thread running, workers could not be forked
    if not hasattr(tqdm, "_lock"):
        tqdm.set_lock(RLock())  # its own is a semaphore, which outlives a process that is killed
    return tqdm(leave=False, **options)


def tell_of_compiling(is_wanted: bool = True) -> None:
    """On a terminal, say so when the first kernel has to be compiled, which takes some seconds."""
    is_shown = is_wanted and sys.stderr.isatty()
    notice = "Compiling kernels; later runs reuse them."
    on_first_compile(lambda: tell(notice) if is_shown else None)
