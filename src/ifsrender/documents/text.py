"""Bytes to text: the one place that decodes files and limits their size."""

import codecs
import re
from typing import BinaryIO

_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]{3}")  # in a row, and not UTF-8
WINDOWS, DOS = "cp1252", "cp437"  # the code pages of files that are not Unicode


def read_at_most(file: BinaryIO, most: int) -> bytes:
    """A file's content. Raises `ValueError` if it has over `most` bytes."""
    return checked_size(file.read(most + 1), most)


def checked_size(content: bytes, most: int) -> bytes:
    """The content as it is. Raises `ValueError` if it has over `most` bytes."""
    if len(content) > most:
        raise ValueError(f"is larger than {most // 2**20} MiB; check the path, or split the file")
    return content


def decode(content: bytes, legacy: str = WINDOWS) -> str:
    """UTF-8, 16 or 32, or else the `legacy` code page. Odd spaces and line ends become plain."""
    return plain(_decoded(content, legacy))


def plain(text: str) -> str:
    """The text with plain spaces and line ends."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\x1a", " ").replace("\N{NO-BREAK SPACE}", " ")


def _decoded(content: bytes, legacy: str) -> str:
    for marks, encoding in _MARKED_ENCODINGS:
        if content.startswith(marks):
            return content.decode(encoding, errors="replace")
    # UTF-16 without a mark: every other byte of ASCII text is 0.
    start = content[:8]
    for half, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if len(start) == 8 and not any(start[half::2]) and all(start[1 - half :: 2]):
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:  # byte by byte, since two editors may have had a hand in it
        strays = dict(enumerate(bytes(range(128, 256)).decode(legacy, "replace"), 0xDC80))
        return content.decode("utf-8-sig", "surrogateescape").translate(strays)


def is_misread(content: bytes) -> bool:
    """Whether the text seems to be neither Unicode nor in a Western code page.

    Western text seldom has three accented letters in a row, where other scripts always do.
    """
    is_marked = any(content.startswith(marks) for marks, _ in _MARKED_ENCODINGS)
    return not is_marked and bool(_STRAY_BYTES.search(content.decode("utf-8", "surrogateescape")))
