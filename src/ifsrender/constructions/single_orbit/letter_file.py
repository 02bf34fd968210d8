"""Reading the letters of a text or FASTA file as maps, a block at a time."""

import codecs
import gzip
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Ints
from ifsrender.constructions.single_orbit.names import Names, tally_of
from ifsrender.constructions.single_orbit.rules import SEQUENCE, Rules
from ifsrender.errors import Problem, SceneError
from ifsrender.jit.compiler import kernel
from ifsrender.notation.validation import describe
from ifsrender.scene.sequences import SequenceFile, hash_of
from ifsrender.stopping import check_stop

_BLOCK = 2**17  # bytes: the points of so many stay in cache
_GZIP = b"\x1f\x8b"
# How other formats start, and what is in them beside the sequence.
_OTHER_FORMATS = {
    rb"@[^\n]*\n[^\n]*\n\+": "FASTQ, whose qualities",
    rb"@(HD|SQ)\t": "SAM, whose other columns",
    rb"LOCUS  ": "GenBank, whose annotations",
    rb"ID   ": "EMBL, whose annotations",
    rb"##(gff-version|fileformat=VCF)": "GFF or VCF, whose annotations",
    rb"CLUSTAL|#NEXUS|# STOCKHOLM": "an alignment, whose labels",
    rb"\{\\rtf|(?i:<!doctype|<html|<\?xml)": "formatted text, whose markup",
}
_NOT_ASCII = 128

# What a byte means, if it is no map's name.
_OTHER, _BLANK, _LINE_END, _REMARK = -1, -2, -3, -4
# Where in a line the reading is.
_AT_START, _IN_LETTERS, _IN_REMARK = 0, 1, 2


class Census(NamedTuple):
    """What a file holds."""

    steps: int  # the letters that are maps
    skipped: Counter[str]


def _meanings(names: Names) -> Ints:
    """For each byte, its map or what else it is. If no map has a letter, digits are numbers."""
    meanings = np.full(256, _OTHER)
    meanings[list(b" \t\v\f\x1a")] = _BLANK
    meanings[0x80:0xC0] = _BLANK  # in UTF-8, these only continue a letter
    meanings[list(b"\r\n")] = _LINE_END
    meanings[list(b">;#")] = _REMARK
    for byte in range(ord("!"), ord("~") + 1):
        if (found := names.find(chr(byte))) is not None:
            meanings[byte] = found
    if not names.letters:
        for byte, index in enumerate(names.definition.indices[:9], ord("1")):
            meanings[byte] = index if index >= 0 else _OTHER
    return meanings


@kernel
def _read_block(
    block: NDArray[np.uint8], meanings: Ints, where: int, letters: Ints, skipped: Ints
) -> tuple[int, int]:
    """Write the block's maps to `letters`, and add its other letters to `skipped`, by their bytes.

    `where` is the place in a line that the block starts at. Returns the count of maps, and the
    place that it ends at.
    """
    count = 0
    for byte in block:
        meaning = meanings[byte]
        if meaning >= 0 and where != _IN_REMARK:
            letters[np.uint64(count)] = meaning
            count += 1
            where = _IN_LETTERS
        elif meaning == _LINE_END:
            where = _AT_START
        elif meaning == _REMARK and (where == _AT_START or byte == ord(">")):
            where = _IN_REMARK  # files that were joined may have no line end before a header
        elif meaning != _BLANK and where != _IN_REMARK:
            skipped[byte] += 1
            where = _IN_LETTERS
    return count, where


class LetterFile:
    """A sequence's file, which is read anew each time that its maps are wanted."""

    def __init__(self, source: SequenceFile, names: Names) -> None:
        self._source, self._names = source, names
        self._meanings = _meanings(names)
        if foreign := [letter for letter in names.letters if not letter.isascii()]:
            raise self._refusal(f"is read as ASCII, which has no {foreign[0]!r}; rename that map")

    def parts(self, skipped: Ints | None = None) -> Iterator[Ints]:
        """Its maps, counted from 0, in parts that are not empty. `skipped` counts other bytes."""
        skipped = np.zeros(256, np.int64) if skipped is None else skipped
        where = _AT_START
        for block in self._blocks():
            check_stop()
            letters = np.empty(len(block), np.int64)
            content = np.frombuffer(block, np.uint8)
            count, where = _read_block(content, self._meanings, where, letters, skipped)
            if count:
                yield letters[:count]

    def census(self, rules: Rules) -> Census:
        """Read it all. It is refused if it breaks the rules, or has no map."""
        count, by_byte = 0, np.zeros(256, np.int64)
        for letters in self.parts(by_byte):
            rules.check(letters)
            count += len(letters)
        skipped: Counter[str] = Counter()
        for byte in np.flatnonzero(by_byte).tolist():
            is_plain = byte < _NOT_ASCII and chr(byte).isprintable()
            skipped[chr(byte).upper() if is_plain else "others"] += int(by_byte[byte])
        if not count:
            found = f", only {tally_of(skipped)}" if skipped else ""
            advice = "give each map its letter, as in {name: A, scale: 1/2}"
            if self._names.letters:
                advice = f"the maps are {', '.join(self._names.letters)}"
            raise self._refusal(f"has no letter that is a map's name{found}; {advice}")
        return Census(count, skipped)

    def _blocks(self) -> Iterator[bytes]:
        """Its text as UTF-8, unzipped and without a byte order mark."""
        try:
            self._check_unchanged()
            with self._source.path.open("rb") as raw:
                is_zipped = raw.peek(2).startswith(_GZIP)
                with gzip.open(raw) if is_zipped else nullcontext(raw) as file:
                    yield from self._as_text(iter(lambda: file.read(_BLOCK), b""))
            self._check_unchanged()
        except FileNotFoundError:
            advice = (
                "put it in this folder or beside the scene or picture, "
                "or add --set chaos_game.sequence.file=PATH"
            )
            raise self._refusal(f"is needed, and is not found; {advice}") from None
        except (OSError, EOFError, zlib.error, UnicodeError) as error:
            reason = getattr(error, "strerror", None) or "it is damaged or cut short"
            raise self._refusal(f"cannot be read ({reason}); give a sound copy") from None

    def _as_text(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        first = next(blocks, b"")
        decoder = None
        if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            decoder = codecs.getincrementaldecoder("utf-16")()
            first = decoder.decode(first).encode()
        first = first.removeprefix(codecs.BOM_UTF8)
        if b"\0" in first:
            raise self._refusal("is not text; give plain text or FASTA, which may be gzipped")
        for start, told in _OTHER_FORMATS.items():
            if re.match(start, first.lstrip()):
                raise self._refusal(f"is {told} would be read as maps; give FASTA")
        yield first
        for block in blocks:
            yield decoder.decode(block).encode() if decoder else block

    def _check_unchanged(self) -> None:
        found, expected = hash_of(self._source.path), self._source.content_hash
        if found == expected:
            return
        if not self._source.sha256:
            raise self._refusal("has changed since the scene was loaded; load it again")
        raise self._refusal(
            f"has changed: its sha256 starts {found[:12]}, and not {expected[:12]}; "
            "to draw it as it is now, add --set chaos_game.sequence.sha256=null"
        )

    def _refusal(self, message: str) -> SceneError:
        return SceneError(Problem((*SEQUENCE, "file"), f"{describe(self._source.file)} {message}"))
