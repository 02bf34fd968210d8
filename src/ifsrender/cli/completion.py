"""What the Tab key offers. A function imports what it needs when called, and never Numba.

The public functions are click's `shell_complete` callbacks, and get the word as typed so far.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ifsrender.errors import SceneError
from ifsrender.examples import example_files

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

    from ifsrender.documents.document import Entry

    Offers = list[CompletionItem]


def files(_: click.Context, __: click.Parameter | None, typed: str) -> "Offers":
    """Offer files, which the shell then lists itself."""
    from click.shell_completion import CompletionItem

    return [CompletionItem(typed, type="file")]


def example_names(_: click.Context, __: click.Parameter, typed: str) -> list[str]:
    return _starting(typed, example_files())


def palette_names(_: click.Context, __: click.Parameter, typed: str) -> list[str]:
    from ifsrender.scene import colors

    return _starting(typed, colors.palette_names())


def entry_names(ctx: click.Context, _: click.Parameter, typed: str) -> list[str]:
    return _starting(typed, (entry.name for entry in _entries_on_the_line(ctx)))


def params(ctx: click.Context, _: click.Parameter, typed: str) -> list[str]:
    """Offer the scene's params, for `-D`."""
    return _starting(typed, (f"{name}=" for name in _param_names(ctx)))


def assignments(ctx: click.Context, _: click.Parameter, typed: str) -> "Offers":
    """Offer a key for `--set`, or after its = a value."""
    from click.shell_completion import CompletionItem

    key, equals, value = typed.partition("=")
    if equals:
        values = _starting(value, _values_of(ctx, key, value))
        return [CompletionItem(f"{key}={each}") for each in values]
    from ifsrender.scene.keys import keys_starting

    return [
        CompletionItem(each.path + ("." if each.is_stem else "="), help=each.description)
        for each in keys_starting(typed, _scene_on_the_line(ctx))
        if each.path.isprintable()
    ]


def sweeps(ctx: click.Context, option: click.Parameter, typed: str) -> "Offers":
    """Offer a param or a key for `--each`, or after its = the next value."""
    from click.shell_completion import CompletionItem

    from ifsrender.jobs.sweeps import SHORT_NAMES

    name, equals, values = typed.partition("=")
    if equals:
        last = values.rpartition(",")[2]
        offers = _starting(last, _values_of(ctx, name, last))
        return [CompletionItem(typed.removesuffix(last) + each) for each in offers]
    names = dict.fromkeys(f"{each}=" for each in [*_param_names(ctx), *SHORT_NAMES])
    return [*map(CompletionItem, _starting(typed, names)), *assignments(ctx, option, typed)]


def _values_of(ctx: click.Context, key: str, typed: str) -> Iterable[str]:
    """The values to offer for a key: the schema's choices, or names that it does not know."""
    if key == "color.palette":
        from ifsrender.scene import colors

        names = colors.palette_names()
        forward = typed.rpartition("_")[0]  # a reverse is offered once its _ is typed
        return [*names, f"{forward}_r"] if forward in names else names
    if key == "image.background":
        from PIL import ImageColor

        return ["transparent", *ImageColor.colormap]
    if key == "animate.param":
        return _param_names(ctx)
    from ifsrender.scene.keys import keys_starting

    keys = keys_starting(key, _scene_on_the_line(ctx))
    return next((each.choices for each in keys if each.path == key), ())


def _starting(typed: str, names: Iterable[str]) -> list[str]:
    """The names that start as typed, but none that could steer a terminal."""
    return [name for name in names if name.startswith(typed) and name.isprintable()]


def _param_names(ctx: click.Context) -> list[str]:
    declared = _scene_on_the_line(ctx).get("params")
    return list(map(str, declared)) if isinstance(declared, dict) else []


def _scene_on_the_line(ctx: click.Context) -> dict[str, Any]:
    """The unvalidated data of the scene on the command line, or {} if none can be read."""
    from ifsrender.documents.document import choose

    try:
        entries = _entries_on_the_line(ctx)
        *_, wanted = ctx.params.get("entries") or [None]
        data = choose(entries, wanted, "").read().data
    except SceneError:
        return {}
    return data if isinstance(data, dict) else {}


def _entries_on_the_line(ctx: click.Context) -> "list[Entry]":
    """The entries of the first file on the command line.

    While an option lacks its value, click leaves files in `args`.
    """
    from ifsrender.importers.formats import entries_of

    words = [ctx.params.get("source"), *(ctx.params.get("sources") or ()), *ctx.args]
    paths = [Path(os.path.expanduser(word)) for word in words if word]  # noqa: PTH111 (never raises)
    try:
        return next((entries_of(path) for path in paths if path.is_file()), [])  # a pipe would wait
    except (SceneError, OSError):
        return []
