"""TOML to a `Document`. `tomllib` reads the data; a scan of the valid text finds the places."""

import re
import tomllib
from bisect import bisect_right

from ifsrender.documents.document import Document
from ifsrender.documents.limits import (
    MAX_DEPTH,
    MAX_VALUES,
    MAX_VALUES_OF_KEYS,
    TOO_MANY_KEYS,
    TOO_MANY_VALUES,
    check_counts,
)
from ifsrender.errors import KeyPath, Problem, SceneError

_TOKEN = re.compile(
    r"""\#[^\n]* | \"\"\"(?:\\.|[^\\])*?\"{3,5} | '''.*?'{3,5} | "(?:\\.|[^"\\])*" | '[^']*'
    | [][{}=,.\n] | [^][{}=,.\s"'\#]+""",
    re.VERBOSE | re.DOTALL,
)
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"[^"\n]{0,99}+"|'[^'\n]{0,99}+')[ \t]*+\."""
# tomllib takes time and memory by the square of a key's length.
_DEEP_KEY = re.compile(rf"(?:^|[{{\[,])(?:{_KEY_PART}){{{MAX_DEPTH}}}", re.MULTILINE)


def read_toml(text: str, name: str) -> Document:
    """The document in `text`, which messages call `name`. Raises `SceneError`."""
    document = Document(name, positions={(): (1, 1)})
    counts = [sum(map(part.count, ",=[")) for part in text.split("\n[[animate.keys]]")]
    if max(counts) > MAX_VALUES:
        raise document.error(Problem((), TOO_MANY_VALUES))
    if sum(counts[1:]) > MAX_VALUES_OF_KEYS:
        raise document.error(Problem((), TOO_MANY_KEYS))
    if deep := _DEEP_KEY.search(text):
        position = text.count("\n", 0, deep.start()) + 1, 1
        raise SceneError(Problem((), "is nested too deeply; check the dots", document.at(position)))
    try:
        document.data = tomllib.loads(_with_plain_minus(text), parse_float=_float_or_digits)
        check_counts(document)
        _Scan(text, document).run()
    except ValueError as error:
        message, _, place = str(error).partition(" (at ")
        line, column = map(int, re.findall(r"\d+", place) or (text.count("\n") + 1, 1))
        advice = 'check the syntax here, and put expressions in quotes: "1/3"'
        if message.startswith(("Unescaped '\\'", "Invalid hex value")):
            advice = "put text that has a \\ in single quotes"
        problem = Problem((), f"{message.lower()}; {advice}", document.at((line, column)))
        raise SceneError(problem) from None
    except RecursionError:
        raise SceneError(Problem((), "is nested too deeply; check the brackets", name)) from None
    return document


def tokens_of(text: str) -> list[re.Match[str]]:
    """The words, strings, signs and line ends of valid TOML, without its comments."""
    return [match for match in _TOKEN.finditer(text + "\n") if match[0][0] != "#"]


def _float_or_digits(text: str) -> float | str:
    """A number stays text if a float would lose some of its digits, which a deep zoom needs."""
    mantissa = text.lower().partition("e")[0].lstrip("+-0.")
    digits = sum(map(str.isdigit, mantissa))
    return float(text) if digits <= 15 else text


def _with_plain_minus(text: str) -> str:
    """A minus pasted from a paper is meant as a hyphen, except in a string."""
    if "−" not in text:
        return text
    return _TOKEN.sub(
        lambda each: each[0] if each[0][0] in "\"'" else each[0].replace("−", "-"), text
    )


class _Scan:
    """Goes through the tokens of valid TOML, and records each key's position in the document."""

    def __init__(self, text: str, document: Document) -> None:
        self.pending = tokens_of(text)[::-1]  # the next is last
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self.positions = document.positions
        self.table_counts: dict[KeyPath, int] = {}  # of each [[array of tables]] so far

    def run(self) -> None:
        table: KeyPath = ()
        while self.pending:
            if self._take("["):
                table = self._header()
            elif not self._take("\n"):
                self._value(self._key(table))

    def _header(self) -> KeyPath:
        """Read the rest of a [table] or [[array]] heading, and return its path."""
        is_array = self._take("[")
        start = self.pending[-1]
        path = self._key(())
        if is_array:
            self._take("]")
            self.table_counts[path] = self.table_counts.get(path, 0) + 1
            path = (*path, self.table_counts[path] - 1)
            self._mark(path, start)
        return path

    def _key(self, path: KeyPath) -> KeyPath:
        """Read a dotted key and the `=` or `]` after it."""
        while True:
            if path in self.table_counts:
                path = (*path, self.table_counts[path] - 1)
            token = self.pending.pop()
            path = (*path, token[0].strip("\"'"))
            self._mark(path, token)
            if self.pending.pop()[0] != ".":
                return path

    def _value(self, path: KeyPath) -> None:
        self._mark(path, self.pending[-1])
        if self._take("["):
            index = 0
            while self._has_item("]"):
                self._value((*path, index))
                index += 1
        elif self._take("{"):
            while self._has_item("}"):
                self._value(self._key(path))
        else:
            while self.pending[-1][0] not in {",", "]", "}", "\n"}:
                self.pending.pop()

    def _has_item(self, closer: str) -> bool:
        while self._take(",") or self._take("\n"):
            pass
        return not self._take(closer)

    def _take(self, text: str) -> bool:
        if found := self.pending[-1][0] == text:
            self.pending.pop()
        return found

    def _mark(self, path: KeyPath, token: re.Match[str]) -> None:
        line = bisect_right(self.line_starts, token.start())
        self.positions.setdefault(path, (line, token.start() - self.line_starts[line - 1] + 1))
