"""The options that several commands share, and loading scenes with them."""

import math
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from ifsrender.cli import completion
from ifsrender.cli.progress import counting, tell, tell_of_compiling
from ifsrender.documents.limits import MAX_FRAMES
from ifsrender.errors import RenderError, SceneError
from ifsrender.output.formats import Holds, check_format, listing

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Item, Selection
    from ifsrender.jobs.stock import Stock
    from ifsrender.scene.model import Scene

Command = Callable[..., Any]
Assignments = list[tuple[str, str]]

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130  # exit statuses

_LOADED_UNSEEN = 200  # scenes: loading no more than these is too quick for a bar
_BEYOND_ALL_FRAMES = 10**13

# The options that stand for a --set of these keys.
_SHORTHANDS = {"size": "image.size", "samples": "render.samples", "seed": "render.seed"}


def _assignments(_: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> Assignments:
    """Split each KEY=VALUE of an option, as its callback."""
    pairs = [text.partition("=") for text in texts]
    for key, equals, value in pairs:
        if not (key.strip() and value.strip()):
            raise click.BadParameter(f"write {option.metavar}, not {key + equals + value!r}")
    return [(key.strip(), value.strip()) for key, _, value in pairs]


def _sweeps(
    ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, list[str]]:
    """The values of each name that is given to --each, as its callback."""
    if not texts:
        return {}
    from ifsrender.jobs.outputs import OWN_FIELDS
    from ifsrender.jobs.sweeps import MOST_RENDERS, other_names, values_in

    sweeps: dict[str, list[str]] = {}
    for name, text in _assignments(ctx, option, texts):
        if {name, *other_names(name)} & sweeps.keys():
            raise click.BadParameter(f"{name} is given twice; list all of its values at once")
        if name in OWN_FIELDS:
            raise click.BadParameter(f"{{{name}}} has a meaning in outputs; write params.{name}")
        try:
            sweeps[name] = list(dict.fromkeys(values_in(text)))
        except ValueError as error:
            raise click.BadParameter(f"{name} {error}") from None
    if math.prod(map(len, sweeps.values())) > MOST_RENDERS:
        raise click.BadParameter(
            f"makes over {MOST_RENDERS:,} renders of a scene; give fewer values"
        )
    return sweeps


def _frames(_: click.Context, __: click.Parameter, text: str | None) -> range | None:
    """The numbers that --frames gives, as its callback."""
    if text is None:
        return None
    found = re.fullmatch(r"(-?\d{1,12})?(\.\.(-?\d{1,12})?)?", text.replace(" ", ""))
    if not (found and (found[1] or found[3])):
        raise click.BadParameter(f"write A..B, as in 0..59, or one frame's number; not {text!r}")
    first = int(found[1] or -_BEYOND_ALL_FRAMES)
    last = int(found[3] or _BEYOND_ALL_FRAMES) if found[2] else first
    if last < first:
        raise click.BadParameter(f"{text} runs backwards; write {last}..{first}")
    return range(first, last + 1)


def _outputs(ctx: click.Context, _: click.Parameter, names: tuple[str, ...]) -> list[str]:
    """Check the names given to -o, as its callback, and drop repeats."""
    from ifsrender.jobs.outputs import check_template

    for name in names:
        if name == "-" and sys.stdout.isatty():
            raise click.BadParameter("- would write a PNG to the terminal; redirect it")
        try:
            check_format(name, Holds.STILL | Holds.MOVIE)
            check_template(name, ctx.params.get("sweeps") or ())
        except ValueError as error:
            raise click.BadParameter(f"{name!r} {error}") from None
    return list(dict.fromkeys(names))


outputs_option = click.option(
    "-o",
    "--output",
    "outputs",
    metavar="OUT",
    multiple=True,
    required=True,
    callback=_outputs,
    shell_complete=completion.files,
    help=f"A {listing(Holds.STILL)} file, or - for a PNG on stdout. "
    "An animation may also go to .mp4 or .webm. May repeat.",
)
set_option = click.option(
    "--set",
    "keys",
    metavar="KEY=VALUE",
    multiple=True,
    callback=_assignments,
    shell_complete=completion.assignments,
    help="Set any key to a YAML value, as in view.width=1e-9; null removes it. May repeat.",
)
threads_option = click.option(
    "--threads",
    metavar="N",
    type=click.IntRange(1, 1024),
    help="Default: every core. The output does not depend on it.",
)
frames_option = click.option(
    "--frames",
    metavar="A..B",
    callback=_frames,
    help="Only these frames of an animation, with both ends. Either end may be left out.",
)
skip_existing_option = click.option(
    "--skip-existing", is_flag=True, help="Leave outputs that exist as they are."
)


def _quiet(_: click.Context, __: click.Parameter, is_quiet: bool) -> bool:
    tell_of_compiling(not is_quiet)
    return is_quiet


quiet_option = click.option(
    "-q", "--quiet", is_flag=True, callback=_quiet, help="Print only warnings and errors."
)

_PICTURE = [
    click.option("--size", metavar="WxH", help="As in 1920x1080; 1920x or x1080 keeps the shape."),
    click.option("--samples", metavar="N", help="Points to draw, as in 2e8. More is cleaner."),
    click.option("--seed", metavar="N", help="Changes the noise, and nothing else."),
]
_PARAMS = click.option(
    "-D",
    "params",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_assignments,
    shell_complete=completion.params,
    help="Set one of the scene's params, as in t=0.3. May repeat.",
)
_ENTRY = click.option(
    "--entry",
    "entries",
    metavar="NAME",
    multiple=True,
    shell_complete=completion.entry_names,
    help="The entry of a Fractint, flame or IFStile file.",
)
_EACH = click.option(
    "--each",
    "sweeps",
    metavar="NAME=VALUES",
    multiple=True,
    is_eager=True,  # the outputs are checked for its names
    callback=_sweeps,
    shell_complete=completion.sweeps,
    help="Render with each value of a param or a key, as in t=0.1,0.2 or seed=1..20. May repeat.",
)
_ALL = click.option("--all", "takes_all", is_flag=True, help="Every entry of such a file.")
_MOVEMENT = [
    click.option(
        "--animate",
        "animates",
        is_flag=True,
        help="A file's flames are key frames, as for flam3-animate. {frame} is their time.",
    ),
    click.option(
        "--spin",
        metavar="FRAMES",
        type=click.IntRange(2, MAX_FRAMES),
        help="Turn a flame's maps once round, as a seamless loop.",
    ),
    click.option(
        "--morph",
        metavar="FRAMES",
        type=click.IntRange(1, MAX_FRAMES),
        help="Go from each flame or plain IFS to the next. With it, --entry may repeat.",
    ),
]


def selection_options(
    *, picture: bool = False, many: bool = False, each: bool = False, moving: bool = False
) -> Callable[[Command], Command]:
    """Add the options that choose and change scenes. The command gets them as `selection`.

    `picture` adds --size, --samples and --seed, `many` adds --all, `each` adds --each, and
    `moving` adds --animate, --spin and --morph.
    """

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_selection(keys: Assignments, params: Assignments, **others: Any) -> Any:
            from ifsrender.jobs.inputs import Selection

            flags = {key: others.pop(flag, None) for flag, key in _SHORTHANDS.items()}
            keys = [*keys, *((key, value) for key, value in flags.items() if value is not None)]
            entries = others.pop("entries")
            entry = entries[-1] if entries else None
            takes_all = others.pop("takes_all", False)
            if entry is not None and takes_all:
                raise click.UsageError("give either --entry or --all")
            sweeps = others.pop("sweeps", {})
            selection = Selection(entry, takes_all, overrides_of(keys), dict(params), sweeps)
            given = {
                key: f"--{flag}" for flag, key in _SHORTHANDS.items() if flags[key] is not None
            }
            selection = selection._replace(shorthands=given)
            if moving:
                asked = (others.pop(flag) for flag in ("animates", "spin", "morph"))
                selection = _with_movement(selection, entries, *asked)
            return command(selection=selection, **others)

        options = [set_option, _PARAMS, _ENTRY]
        if picture:
            options = [*_PICTURE, *options]
        if many:
            options.append(_ALL)
        if each:
            options.append(_EACH)
        if moving:
            options += _MOVEMENT
        decorated: Command = with_selection
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def _with_movement(
    selection: "Selection",
    entries: tuple[str, ...],
    animates: bool,
    spin: int | None,
    morph: int | None,
) -> "Selection":
    """The selection with what --animate, --spin and --morph ask for, if they go together."""
    from ifsrender.jobs.movements import Movement

    if not (animates or spin or morph):
        return selection
    if animates and (spin or morph):
        other = "--morph" if morph else "--spin"
        raise click.UsageError(
            f"give either --animate, which goes by the flames' own times, or {other}"
        )
    if animates and entries:
        raise click.UsageError("--animate takes all of a file's flames; leave --entry out")
    if morph:
        return selection._replace(entry=None, movement=Movement(False, spin, morph, entries))
    return selection._replace(movement=Movement(animates, spin))


def overrides_of(keys: Assignments) -> dict[str, Any]:
    """The keys of `--set`, each with its value read as YAML."""
    from ifsrender.scene.overrides import parse_value

    return {key: parse_value(text, f"--set {key}") for key, text in keys}


def load_scene(source: str, selection: "Selection") -> "Scene":
    """The one scene that `selection` takes from a file. Raises `SceneError`."""
    from ifsrender.jobs.inputs import items_of

    (item,) = items_of([source], selection)
    if item.error:
        raise item.error
    assert item.scene
    return item.scene


def load_stock(
    sources: Sequence[str],
    selection: "Selection",
    threads: int | None,
    key_of: "Callable[[Scene], str] | None",
    is_watched: bool,
) -> "Stock":
    """Load all the scenes, with a bar if there are many."""
    from ifsrender.jobs.stock import Stock

    count = len(sources) * selection.items_an_entry
    with counting(is_watched and count > _LOADED_UNSEEN, count, "loading") as advance:
        return Stock(sources, selection, threads, key_of, advance)


def report_failure(item: "Item") -> None:
    """Print the item's error, if it has one. One that names no scene gets the item's label."""
    if not item.error:
        return
    message = str(item.error)
    if isinstance(item.error, RenderError) and ": " not in message:
        message = f"{item.label}: {message}"
    elif item.values and item.label not in message:
        from ifsrender.jobs.sweeps import described

        message += f" (with {described(item.values)})"
    tell(message)


def exit_status(items: "Iterable[Item]") -> int:
    """The status for a batch: a bad scene counts before a failed render."""
    errors = [item.error for item in items if item.error]
    is_bad_input = any(isinstance(error, SceneError) for error in errors)
    return BAD_INPUT if is_bad_input else FAILED if errors else 0
