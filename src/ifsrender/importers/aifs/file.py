"""A file to its blocks. Only headings, names and attributes are looked at here."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice, pairwise

from ifsrender.documents.document import Document, Found, printable, stem_of
from ifsrender.documents.limits import MAX_ENTRIES
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.aifs.syntax import NO_SCRIPTS, Block, File

_COMMENT = re.compile(r"#[^\n]*")
_START = re.compile(r"^[ \t]*+@", re.MULTILINE)
_SCRIPT_END = re.compile(r"^@@[ \t]*+$", re.MULTILINE)
_SCRIPTED_BLOCKS = re.compile(r"\$aifs\b|\$constructor\b")
_WORD = re.compile(r"\S")
_HEADING = re.compile(r"[ \t]*+@(\w*+)(?:[ \t]*+:[ \t]*+(\w*+))?")
_DIRECTIVE = re.compile(r"[ \t]*+@@(\w{0,40})")
_TITLE = re.compile(r"\$n[ \t]*+=[ \t]*+([^\n]{0,200})")
_HIDDEN = re.compile(r"\$a[ \t]*+=[ \t]*+c?h")
_SETTINGS = "IFStile"  # the block in which that program keeps its own state


def aifs_entries(text: str, source: str) -> Iterator[Found]:
    """Each block that is not hidden, and a refusing entry for blocks that cannot be seen."""
    file = File(source)
    text = _COMMENT.sub("", text)
    script_end = _SCRIPT_END.search(text)
    found = _START.finditer(text, script_end.start() if script_end else 0)
    starts = [each.start() for each in islice(found, MAX_ENTRIES + 1)]
    if len(starts) > MAX_ENTRIES:
        raise SceneError(Problem((), f"has over {MAX_ENTRIES:,} blocks; split it", source))

    # Text before the first block is a script, or a mistake.
    preamble = text[: starts[0]] if starts else text
    if word := _WORD.search(preamble):
        is_script = bool(script_end) or "export " in preamble
        file.unread = NO_SCRIPTS if is_script else "this is in no block; put a line of @ before it"
        if not is_script or len(starts) < 2 or _SCRIPTED_BLOCKS.search(preamble):
            line = 1 + preamble.count("\n", 0, word.start())
            yield Found("JavaScript" if is_script else "preamble", _refusal(file, line))
    line = 1 + preamble.count("\n")
    for start, end in pairwise(chain(starts, [len(text)])):
        yield from _entries(file, text[start:end], line)
        line += text.count("\n", start, end)


def _entries(file: File, text: str, line: int) -> Iterator[Found]:
    """The entry, if any, for one block or @@ directive, whose text starts at `line`."""
    if directive := _DIRECTIVE.match(text):
        if directive[1] not in ("", "version"):
            file.unread = f"@@{directive[1]} is not read; put the blocks themselves in this file"
            yield Found(directive[1], _refusal(file, line))
    elif heading := _HEADING.match(text):
        block = Block(
            heading[1], heading[2] or "", line, " " * heading.end() + text[heading.end() :]
        )
        if block.identifier:
            file.blocks.setdefault(block.identifier, block)
        if block.identifier != _SETTINGS and not _HIDDEN.search(text):
            given = _TITLE.search(text)
            title = (given and given[1].strip()) or block.identifier[:200] or stem_of(file.source)
            title = printable(title)
            yield Found(title, partial(_read, file, block, title), block.identifier)


def _refusal(file: File, line: int) -> Callable[[], Document]:
    """An entry's `read` that only raises, to say why a part of the file is not read."""
    problem = Problem((), file.unread, Document(file.source).at((line, 1)))

    def refuse() -> Document:
        raise SceneError(problem)

    return refuse


def _read(file: File, block: Block, title: str) -> Document:
    from ifsrender.importers.aifs.scene import document_of  # a listing does without NumPy

    return document_of(file, block, title)
