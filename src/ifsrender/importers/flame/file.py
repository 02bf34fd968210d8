"""A file to its flames. Only their names and positions are looked at here."""

import html
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, pairwise

from ifsrender.documents.document import Document, Position, printable
from ifsrender.documents.limits import MAX_ENTRIES
from ifsrender.errors import Problem, SceneError

_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_OPENING = re.compile(r"<flame[\s>/]")
_TIME = re.compile(r"""[\s"']time\s*+=\s*+["']([^"']{0,40})""")
_NAME = re.compile(
    r"""<flame(?:\s*+[^\s=>]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'))*?\s*+name\s*=\s*(["'])(.{0,200}?)\1"""
)


def flame_entries(text: str, source: str) -> Iterator[tuple[str, Callable[[], Document]]]:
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
    is_animation = len(set(_TIME.findall(text))) > 1
    for number, (start, end) in enumerate(pairwise([*starts, len(text)]), 1):
        line += text.count("\n", counted, start)
        line_start = text.rfind("\n", counted, start) + 1 or line_start
        counted = start
        xml = "".join(text[start:end].partition("</flame>")[:2])
        found = _NAME.match(xml)
        name = printable(html.unescape(found[2]).strip()) if found else ""
        name = name or f"flame-{number}"
        yield name, partial(_read, xml, source, name, (line, start - line_start + 1), is_animation)


def _read(text: str, source: str, name: str, position: Position, is_key_frame: bool) -> Document:
    from ifsrender.importers.flame.scene import scene_data  # listing does without NumPy

    document = Document(source, positions={(): position}, entry=name)
    document.data = {"title": name, **scene_data(text, document)}
    if is_key_frame:
        message = "its time, interpolation and motion blur are left out; it is drawn as a still"
        document.warnings.append(Problem((), f"is a key frame, and {message}"))
    return document
