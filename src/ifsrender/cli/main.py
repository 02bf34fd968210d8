"""The `ifsrender` command: which subcommand runs, and how its end is reported.

Commands import the library only when they run, so that `--help` answers at once.
"""

import io
import os
import re
import sys
import warnings
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import click

from ifsrender.cli import completion
from ifsrender.cli.edit import edit
from ifsrender.cli.fit import fit
from ifsrender.cli.info import info
from ifsrender.cli.inspect import check, examples, schema
from ifsrender.cli.options import BAD_INPUT, FAILED, INTERRUPTED
from ifsrender.cli.palettes import palettes
from ifsrender.cli.preview import preview
from ifsrender.cli.progress import tell, tell_of_compiling
from ifsrender.cli.publish import convert, gallery
from ifsrender.cli.render import render, tonemap
from ifsrender.cli.warp import warp
from ifsrender.errors import OUT_OF_MEMORY, RenderError, RenderWarning, SceneError, suggest
from ifsrender.output.atomic import lost_stdout


class _RenderByDefault(click.Group):
    """A group that runs `render` if the first word is no command."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in {*self.commands, "-h", "--help", "--version"}:
            word = args[0]
            is_name = re.fullmatch(r"\w[\w-]*", word)
            is_unknown = is_name and not os.path.lexists(word) and not any(map(_is_output, args))
            if is_unknown and not ctx.resilient_parsing:  # which it is during completion
                ctx.fail(f"{word!r} is not a command or a file; {self._advice(word)}")
            args = ["render", *args]
        elif args and self._is_a_file_to_render(args):
            args = ["render", *args]
        return super().parse_args(ctx, args)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> "completion.Offers":
        """The first word may also be the first of `render`: an option or a file."""
        offers = super().shell_complete(ctx, incomplete)
        if not incomplete.startswith("-"):
            return [*offers, *completion.files(ctx, None, incomplete)]
        own = {each.value for each in offers}
        of_render = render.shell_complete(click.Context(render), incomplete)
        return [*offers, *(each for each in of_render if each.value not in own)]

    def _is_a_file_to_render(self, args: list[str]) -> bool:
        """`ifsrender palettes -o a.png` can only mean a scene in a file called palettes."""
        command = self.commands.get(args[0])
        if command is None or any("-o" in each.opts for each in command.params):
            return False
        return Path(args[0]).is_file() and any(map(_is_output, args))

    def _advice(self, word: str) -> str:
        """What to suggest for a word that may be a mistyped command, or a scene's name."""
        from ifsrender.importers.other_files import likely_scene

        is_like_a_command = get_close_matches(word.lower(), self.commands, cutoff=0.75)
        scene = None if is_like_a_command else likely_scene(word)
        return scene or suggest(word, self.commands)


def _is_output(argument: str) -> bool:
    return argument.startswith(("-o", "--output"))


@click.group(
    cls=_RenderByDefault,
    commands=[
        render,
        preview,
        edit,
        check,
        info,
        tonemap,
        convert,
        gallery,
        warp,
        fit,
        examples,
        palettes,
        schema,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    subcommand_metavar="SCENE -o OUT | COMMAND [ARGS]...",
    epilog="Exit status: 0 done, 1 a render or a write failed, 2 bad scene or usage, "
    "130 interrupted.",
)
@click.version_option(package_name="ifsrender", message="ifsrender %(version)s")
def cli() -> None:
    """Render iterated function systems from YAML or TOML scenes to PNG and EXR.

    \b
      ifsrender examples fern > fern.yaml      start from a shipped scene
      ifsrender fern.yaml -o fern.png          render it
      ifsrender preview fern.yaml              watch it change as you save it
      ifsrender edit fern.yaml                 drag its maps
      ifsrender fern.yaml -o big.png --size 3840x2160 --set image.background=white
      ifsrender render --help                  all of the options
    """


def main(args: list[str] | None = None) -> NoReturn:
    """Run the command, print each warning once and any error without a traceback, and exit."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # its code page may lack a letter of a title
            stream.reconfigure(errors="backslashreplace")
    if "_IFSRENDER_COMPLETE" in os.environ:
        from ifsrender.cli.shells import register_shells

        register_shells()
    tell_of_compiling()
    try:
        with warnings.catch_warnings(action="always", category=RenderWarning):
            warnings.showwarning = partial(_show_warning, set())
            status = cli.main(args, prog_name="ifsrender", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = error.exit_code
    except SceneError as error:
        status = _report(error, BAD_INPUT)
    except RenderError as error:
        status = _report(error, FAILED)
    except MemoryError:
        status = _report(OUT_OF_MEMORY, FAILED)
    except OSError as error:
        status = _report(lost_stdout(error), FAILED)
    except (click.Abort, KeyboardInterrupt):
        status = _report("interrupted", INTERRUPTED)
    sys.exit(status or 0)


def _report(message: object, status: int) -> int:
    click.echo(message, err=True)
    return status


def _show_warning(shown: set[str], message: Warning | str, *_: Any, **__: Any) -> None:
    if str(message) not in shown:
        shown.add(str(message))
        tell(f"warning: {message}")
