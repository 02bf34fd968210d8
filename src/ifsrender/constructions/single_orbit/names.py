"""Maps by their names, in a sequence that is written out or in a file."""

import re
from collections import Counter
from difflib import get_close_matches

import numpy as np

from ifsrender.arrays import Ints
from ifsrender.constructions.single_orbit.rules import SEQUENCE
from ifsrender.errors import Problem, SceneError, suggest
from ifsrender.notation.validation import describe
from ifsrender.scene.sequences import NAMED_SEQUENCES
from ifsrender.systems.definition import Definition

_MOST_LISTED = 6  # kinds of skipped letters, in a message


class Names:
    """The maps that have names. A name may be in either case, unless that makes it another's."""

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        self._exact: dict[str, list[int]] = {}
        self._folded: dict[str, list[int]] = {}
        for number, each in enumerate(definition.written):
            # A group's inverses have their generators' names, and go by number.
            if each.map.name and each.is_inverted == definition.written[0].is_inverted:
                self._exact.setdefault(each.map.name, []).append(number)
                self._folded.setdefault(each.map.name.casefold(), []).append(number)
        self.letters = [name for name in self._exact if len(name) == 1]

    def find(self, name: str) -> int | None:
        """The map with this name, counted from 0."""
        found = self._exact.get(name) or self._folded.get(name.casefold())
        if found and len(found) > 1:
            first, second = (self.definition.indices.index(each) + 1 for each in found[:2])
            maps = f"maps {first} and {second}"
            raise _refusal(f"cannot tell {maps} apart, as both are {name!r}; rename one")
        return found[0] if found else None

    def read(self, sequence: str | list[int | str]) -> tuple[Ints, Counter[str]]:
        """The maps of a written sequence, counted from 0, and the letters that were skipped."""
        if isinstance(sequence, list):
            return np.array([self._listed(each) for each in sequence]), Counter()
        words = re.findall(r"[^\s,]+", self._without_headers(sequence))
        if words and all(each.isdecimal() or self.find(each) is not None for each in words):
            return self.read([int(each) if each.isdecimal() else each for each in words])

        # Otherwise each letter is a name. A slip of the pen must not be taken for those.
        letters = "".join(words)
        maps = {letter: self.find(letter) for letter in dict.fromkeys(letters)}
        skipped = Counter(letter for letter in letters if maps[letter] is None)
        if skipped and re.fullmatch(r"\S+\.[A-Za-z]\w{1,4}", sequence):
            raise _refusal(f"is {describe(sequence)}; for a file, write {{file: {sequence}}}")
        is_slip = skipped and get_close_matches(letters[:20].lower(), NAMED_SEQUENCES, cutoff=0.8)
        if is_slip or skipped.total() == len(letters):
            names = f"by name ({', '.join(list(self._exact)[:_MOST_LISTED])})"
            maps_by = names if self._exact else "by number such as [1, 2, 2], or by their names"
            advice = f"write champernowne, random, {{file: NAME}}, or maps {maps_by}"
            raise _refusal(f"is {describe(sequence)}; {advice}")
        return np.array([maps[each] for each in letters if maps[each] is not None]), skipped

    def doubt(self, sequence: str | list[int | str]) -> Problem | None:
        """A warning if a written sequence has a map's number that is also another map's name."""
        words = re.findall(r"[^\s,]+", sequence) if isinstance(sequence, str) else sequence
        indices = self.definition.indices
        for name in dict.fromkeys(map(str, words)):
            if name in self._exact and name.isdecimal() and 1 <= int(name) <= len(indices):
                own = indices[int(name) - 1]
                if own not in self._exact[name]:
                    message = f"takes {name} as a map's number, and not as the name {name!r}"
                    return Problem(SEQUENCE, f"{message}; for names, put it in a file")
        return None

    def _without_headers(self, text: str) -> str:
        """FASTA may be pasted into a scene, unless > is itself a map's name."""
        if ">" in self._exact or not (header := re.search(">.*", text)):
            return text
        if "\n" not in text.strip():
            raise _refusal(f"has {describe(header[0])} on its one line; for FASTA, start it with |")
        return re.sub(">.*", "", text)

    def _listed(self, letter: int | str) -> int:
        if isinstance(letter, int):
            if not 1 <= letter <= (count := len(self.definition.indices)):
                raise _refusal(f"has {letter}, but there are {count} maps; number them from 1")
            try:
                return self.definition.numbered([letter])[0]
            except ValueError as error:
                raise _refusal(str(error)) from None
        if (found := self.find(letter)) is None:
            advice = suggest(letter, self._exact, "give the maps names, or use their numbers")
            raise _refusal(f"has {describe(letter)}, which is no map's name or number; {advice}")
        return found


def tally_of(skipped: Counter[str]) -> str:
    """The commonest skipped letters, with their counts."""
    parts = [f"{count:,} {letter}" for letter, count in skipped.most_common(_MOST_LISTED)]
    return ", ".join(parts + ["…"] * (len(skipped) > _MOST_LISTED))


def skipping(skipped: Counter[str]) -> Problem:
    """The warning of letters that are no map's name."""
    count = skipped.total()
    letters = "1 letter that is" if count == 1 else f"{count:,} letters that are"
    return Problem(SEQUENCE, f"skipped {letters} no map's name: {tally_of(skipped)}")


def _refusal(message: str) -> SceneError:
    return SceneError(Problem(SEQUENCE, message))
