"""A file to its flames. Only their names and positions are looked at here."""

import html
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from ifsrender.documents.document import Document, Found, Position, printable
from ifsrender.documents.limits import MAX_ENTRIES
from ifsrender.errors import Problem, SceneError

if TYPE_CHECKING:
    from ifsrender.importers.flame.key_flame import KeyFlame

_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_OPENING = re.compile(r"<(?:jwf-)?flame[\s>/]")
_CLOSING = re.compile(r"</(?:jwf-)?flame\s*+>")
_TIME = re.compile(r"""[\s"']time\s*+=\s*+["']\s*+(-?\d{1,40}(?:\.\d{0,40})?)""")
_NAME = re.compile(
    r"""<(?:jwf-)?flame(?:\s*+[^\s=>]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'))*?"""
    r"""\s*+name\s*=\s*(["'])(.{0,200}?)\1"""
)


def flame_entries(text: str, source: str) -> Iterator[Found]:
    """Each flame's name, with how to read it.

    Each is cut out and parsed alone, so several roots or a broken flame do no harm.
    """
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    if (entity := text.find("<!ENTITY")) >= 0:
        where = f"{source}:{text.count(chr(10), 0, entity) + 1}:1"
        raise SceneError(
            Problem((), "declares XML entities, which no flame needs; remove them", where)
        )
    starts = [opening.start() for opening in islice(_OPENING.finditer(text), MAX_ENTRIES + 1)]
    line = 1
    line_start = 0
    counted = 0  # how far into the text the lines have been counted
    is_timed = _has_frames_between(text)
    for number, (start, end) in enumerate(pairwise([*starts, len(text)]), 1):
        line += text.count("\n", counted, start)
        line_start = text.rfind("\n", counted, start) + 1 or line_start
        counted = start
        closing = _CLOSING.search(text, start, end)
        xml = text[start : closing.end() if closing else end]
        found = _NAME.match(xml)
        name = printable(html.unescape(found[2]).strip()) if found else ""
        name = name or f"flame-{number}"
        given = xml, source, name, (line, start - line_start + 1)
        yield Found(name, partial(_read, *given, is_timed), read_key=partial(_read_key, *given))


def _has_frames_between(text: str) -> bool:
    """Whether the flames' times leave room for frames. Stills are just numbered 0, 1, 2."""
    times = sorted({float(time) for time in _TIME.findall(text)})
    return any(later - earlier > 1 for earlier, later in pairwise(times))


def _read(text: str, source: str, name: str, position: Position, is_timed: bool) -> Document:
    from ifsrender.importers.flame import scene  # listing does without NumPy
    from ifsrender.importers.flame.programs.authorship import program_of

    document = Document(source, positions={(): position}, entry=name)
    flame, *children = scene.elements_of(text, document)
    scene.freeze_all(flame, children)
    document.data = {
        "title": name,
        **scene.scene_data(flame, children, scene.own_depths(flame, children)),
    }
    if is_timed and program_of(flame).has_key_frames:
        flame.warn("is a key frame, drawn as a still; --animate draws the frames between the keys")
    return document


def _read_key(text: str, source: str, name: str, position: Position) -> "KeyFlame":
    from ifsrender.importers.flame.key_flame import KeyFlame

    return KeyFlame(text, Document(source, positions={(): position}, entry=name))
