"""A changed text as bytes, in the manner of the file that it was read from."""

import re
from collections import Counter, defaultdict, deque
from contextlib import suppress

from ifsrender.documents.text import WINDOWS, decode

_MARK = "\N{ZERO WIDTH NO-BREAK SPACE}"  # the byte order mark
_WIDE_CODECS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_LINE_END = re.compile(r"\r\n?|\n")
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8


def encoded_like(old: bytes, text: str) -> bytes:
    """Bytes that `decode` to the text. Each line that `old` has too keeps its very bytes.

    Other lines get its encoding and its usual line end. Only if its code page lacks one of their
    letters does the whole become UTF-8.
    """
    codec = _codec_of(old)
    raw = old.decode(codec, "surrogateescape")
    mark, raw = (_MARK, raw[1:]) if raw.startswith(_MARK) else ("", raw)
    line_end = next(iter(Counter(_LINE_END.findall(raw)).most_common(1)), "\n")[0]
    spellings: dict[str, deque[str]] = defaultdict(deque)
    for line, spelling in zip(_LINE.findall(decode(old)), _LINE.findall(raw), strict=False):
        spellings[line].append(spelling)

    is_legacy = bool(_STRAY.search(raw))
    with suppress(UnicodeError):
        parts = [mark.encode(codec)]
        for line in _LINE.findall(text):
            if spellings[line]:
                parts.append(spellings[line].popleft().encode(codec, "surrogateescape"))
            else:
                parts.append(line.replace("\n", line_end).encode(WINDOWS if is_legacy else codec))
        if decode(content := b"".join(parts)) == text:
            return content
    return text.replace("\n", line_end).encode()


def _codec_of(content: bytes) -> str:
    """The codec in which `decode` reads it. A Western code page counts as UTF-8 with strays."""
    text = decode(content)
    for codec in _WIDE_CODECS if content else ():
        with suppress(UnicodeError):
            if decode(content.decode(codec).encode()) == text:
                return codec
    return "utf-8"
