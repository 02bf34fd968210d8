"""What to say of a file that is no scene, or is not there."""

import os
import re
import shlex
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from ifsrender.documents.text import decode
from ifsrender.errors import Problem, SceneError
from ifsrender.examples import example_files
from ifsrender.output.metadata import VIDEO_START

HEAD_BYTES = 65536  # a file is known by so much of its start

_SCENE_SUFFIXES = (".yaml", ".yml", ".toml")
_LEAST_LIKENESS = 0.7  # of a name that is suggested, as difflib measures it


# Files that get given as scenes and are none: how each is known, and what to do with it.


class _Kind(NamedTuple):
    what: str
    advice: str  # {source} is the file's name
    start: str | bytes | None = None  # a pattern for its text, or for its bytes
    suffixes: tuple[str, ...] = ()


_GIVE_A_SCENE = "give the scene's file, or a PNG, JPEG, EXR or video that ifsrender wrote"
_AS_PALETTE = "give a scene, and add --set color.palette={source}"
_REWRITE = "write its maps as a scene, as in ifsrender examples flame-rosette"
_XML_PROLOG = r"\s*+(<\?xml[^>]*+>\s*+)?(<![^>]*+>\s*+)*+"

# The first that fits is told.
_KINDS = [
    _Kind(
        "a checkpoint",
        "to go on with it, give the scene that it was made from, and add --checkpoint {source}",
        # A zip archive has the name of its first member at byte 30.
        rb"PK\x03\x04.{26}(header\.json|(whole|latest)/0\.lit)",
    ),
    _Kind(
        "a spreadsheet",
        "save its table of maps as CSV",
        rb"PK\x03\x04.{26}mimetype.{0,64}opendocument\.spreadsheet"
        rb"|PK\x03\x04.*xl/(_rels/)?work|\xd0\xcf\x11\xe0\xa1\xb1",
    ),
    _Kind("an archive", "unpack it, and give the scenes in it", rb"PK\x03\x04|\x1f\x8b\x08"),
    _Kind("a GIF picture", _GIVE_A_SCENE, rb"GIF8[79]a.{0,64}\x00"),
    _Kind("a WebP picture", _GIVE_A_SCENE, rb"RIFF.{4}WEBP"),
    _Kind("a video", _GIVE_A_SCENE, VIDEO_START),
    _Kind("a PDF", _GIVE_A_SCENE, rb"%PDF-"),
    _Kind("an SVG picture", _GIVE_A_SCENE, _XML_PROLOG + r"<svg\b"),
    _Kind(
        "a web page",
        "open it in a browser; if it shows a scene, save that as a file of its own",
        _XML_PROLOG + r"<html\b",
    ),
    _Kind(
        "a Chaotica world",
        f"ifsrender cannot read those, so give the .flame that it came from, or {_REWRITE}",
        _XML_PROLOG + r"<(world|IFS) name=",
        (".chaos",),
    ),
    _Kind(
        "a file of the program IFS Renderer",
        f"ifsrender cannot read those, so {_REWRITE}",
        r'\s*+\{.*"Iterators"\s*+:\s*+\[\s*+\{',
        (".ifsjson",),
    ),
    _Kind(
        "a gallery's record of what it has rendered",
        "give the scenes themselves, or open index.html beside it",
        r'\s*+\{\s*+"version": \d++,\s*+"scenes": \{',
    ),
    _Kind(
        "a report that --json printed",
        'give the files that it lists as "source"',
        r'\s*+\{\s*+"version": \d++,\s*+"scenes": \[',
    ),
    _Kind(
        "a report that info printed",
        "give the scene that it describes",
        r'\s*+\{\s*+"title": [^\n]*+\s*+"type": "\w++",\n',
    ),
    _Kind(
        "a JSON Schema",
        "it is for an editor; ifsrender examples lists scenes to start from",
        r'\s*+\{\s*+"\$schema": "https?://json-schema\.org/',
    ),
    _Kind("a GIMP palette", _AS_PALETTE, r"\s*+GIMP Palette\s*?\n", (".gpl",)),
    _Kind(
        "a palette of Ultra Fractal",
        _AS_PALETTE,
        r"[^{}<]*+\{\s*+gradient:\s++\w++=",
        (".ugr", ".gradient"),
    ),
    _Kind("a Fractint palette", _AS_PALETTE, suffixes=(".map",)),
    _Kind(
        "a file of Fractint's formulas or L-systems",
        "of Fractint's fractals, ifsrender reads only .ifs files",
        suffixes=(".frm", ".l"),
    ),
]
# A scene may have any name, so a suffix alone does not count against a text with one of these.
_SIGN_OF_A_SCENE = re.compile(r"""\bsystem["']?\s*+[:=.\]]|<flame\b""")


def refuse_other_file(head: bytes, source: str) -> None:
    """Raises `SceneError` if the file that starts so is of a known kind, and no scene."""
    if kind := _kind_of(head, Path(source).suffix.lower()):
        name = "FILE" if source == "<stdin>" else shlex.quote(source)
        advice = kind.advice.format(source=name)
        raise SceneError(Problem((), f"is {kind.what}, not a scene; {advice}", source))


def _kind_of(head: bytes, suffix: str) -> _Kind | None:
    text = decode(head)
    for kind in _KINDS:
        if isinstance(kind.start, bytes) and re.match(kind.start, head, re.DOTALL):
            return kind
        if isinstance(kind.start, str) and re.match(kind.start, text, re.DOTALL):
            return kind
    if _SIGN_OF_A_SCENE.search(text):
        return None
    return next((kind for kind in _KINDS if suffix in kind.suffixes), None)


# What may have been meant by a scene's name that is no file's.


def likely_scene(source: str | Path) -> str | None:
    """Advice that names the user's scene, or the shipped one, whose name is closest."""
    path = Path(source)
    if path.suffix.lower() not in ("", *_SCENE_SUFFIXES):
        return None
    own = _scenes_in(path.parent)
    shipped = example_files()
    wanted = path.stem.lower()
    close = get_close_matches(wanted, [*own, *shipped], n=1, cutoff=_LEAST_LIKENESS)
    if not close:
        return None
    name = close[0]
    if name in own:
        return f"did you mean {str(own[name])!r}?"
    copy = shipped[name].name
    if os.path.lexists(copy):  # the command below would write over it
        return f"did you mean {copy!r}?"
    command = f"ifsrender examples {name} > {copy}"
    if name == wanted:
        return f"{name} is a shipped scene, so save it first: {command}"
    return f"did you mean the shipped scene {name!r}? Save it first: {command}"


def _scenes_in(folder: Path) -> dict[str, Path]:
    """The scene files in a folder, by their stems in lower case."""
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in _SCENE_SUFFIXES]
        return {path.stem.lower(): path for path in sorted(paths) if path.is_file()}
    except OSError:
        return {}
