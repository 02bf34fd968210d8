"""Just enough XML for flames: elements with their places. No entity is ever declared."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from ifsrender.documents.document import Document, Position
from ifsrender.documents.limits import MAX_VALUES, TOO_MANY_VALUES
from ifsrender.errors import Problem, SceneError

_STRAY_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_VALUE = re.compile(r"""=\s*+(?:"[^"<]*+"|'[^'<]*+')(?=(\w?))""")
# JWildfire's names may have spaces, and it numbers a repeated variation as in julian#1#.
_UNSOUND_NAME = re.compile(r"""(?<=" )\w[\w.]*+[ #][^"'<>=]{0,100}(?<! )(?==")""")
_LARGEST = 1e60  # of any number in an attribute


@dataclass
class Element:
    """A <flame> or one of its children. Of anything deeper, only tag and attributes are kept."""

    tag: str
    attributes: dict[str, str]
    position: Position
    document: Document
    text: list[str] = field(default_factory=list)
    inner: "list[Element]" = field(default_factory=list)

    def problem(self, message: str) -> Problem:
        return Problem((), message, self.document.at(self.position))

    def warn(self, message: str) -> None:
        """Warn of it here, unless the flame has been warned of it already."""
        if all(message != each.message for each in self.document.warnings):
            self.document.warnings.append(self.problem(message))

    def numbers(self, key: str, default: list[float], count: int | None = None) -> list[float]:
        """An attribute's numbers: the first `count`, if that is given."""
        written = self.attributes.get(key, "").split()
        try:
            values = list(map(float, written[:count])) if written else default
            if all(abs(value) < _LARGEST for value in values) and len(values) >= (count or 0):
                return values
        except ValueError:
            pass
        wanted = {None: "numbers", 1: "a number"}.get(count, f"{count} numbers")
        raise SceneError(self.problem(f"{key} is {self.attributes[key][:60]!r}; give {wanted}"))

    def number(self, key: str, default: float) -> float:
        if key not in self.attributes and abs(default) < _LARGEST:  # as with most that are asked
            return default
        return self.numbers(key, [default], 1)[0]


def read_elements(text: str, document: Document) -> list[Element]:
    """The root of `text`, which starts at the document's own position, and then its children.

    A <layer> is followed by its own children.
    """
    parser = expat.ParserCreate()
    elements: list[Element] = []
    depth = 0
    first_line, first_column = document.positions[()]

    def here(line: int, column: int) -> Position:
        return first_line + line - 1, column + (first_column if line == 1 else 1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        position = here(parser.CurrentLineNumber, parser.CurrentColumnNumber)
        siblings = elements if depth <= 2 else elements[-1].inner
        siblings.append(Element(tag, attributes, position, document))
        depth -= tag == "layer" and depth == 2

    def end(tag: str) -> None:
        nonlocal depth
        depth -= tag != "layer" or depth != 1

    def characters(data: str) -> None:
        if depth == 2:
            elements[-1].text.append(data)

    if text.count("<") + text.count("=") > MAX_VALUES:
        raise document.error(Problem((), TOO_MANY_VALUES))
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    # Apophysis may write the next attribute straight after a value.
    text = _VALUE.sub(lambda value: value[0] + " " if value[1] else value[0], text)
    text = _UNSOUND_NAME.sub(lambda name: name[0].replace("#", ".").replace(" ", "_"), text)
    try:
        parser.Parse(_STRAY_AMPERSAND.sub("&amp;", text), True)
    except expat.ExpatError as error:
        message = f"is not sound XML ({expat.ErrorString(error.code)}); check the tags and quotes"
        raise SceneError(
            Problem((), message, document.at(here(error.lineno, error.offset)))
        ) from None
    return elements
