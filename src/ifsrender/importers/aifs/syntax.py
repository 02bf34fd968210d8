"""The blocks of a file, the parsing of their definitions into trees, and faults with a position."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ifsrender.documents.document import Position
from ifsrender.documents.limits import MAX_DEPTH

MAX_STEPS = 1_000_000  # about one for each number, name or operation worked out
_MAX_CHAIN = 100  # of operations that wait on one another; each takes a few of Python's frames
MAX_ANCESTORS = 1000
MAX_DIMENSION = 32  # before $subspace
MAX_POWER = 10_000

_TOKEN = re.compile(
    r"""(?P<label>\$[na][ \t]*+=[^\n]*+)
      | (?P<definition>[$&]?[A-Za-z_]\w*+)[ \t]*+=
      | (?P<number>(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?)
      | (?P<name>[$&]?[A-Za-z_]\w*+|\$)
      | (?P<sign>[^\s;])""",
    re.VERBOSE | re.ASCII,
)
_GEOMETRY = ("$dim", "$subspace", "$root", "$init")  # the settings that bear on the sets
_LEVELS = (("|",), ("+", "-"), ("*", "/", "%"))  # the loosest first


# Faults with a place in the file, and the limits that stop a block from running away.


class Fault(Exception):
    """An error at a position in the file. A `ValueError` becomes one where that is known."""

    def __init__(self, position: Position, message: str) -> None:
        super().__init__(message)
        self.position = position


class LeftToSearch(Fault):
    """The block needs a template, such as $vector: any of many values that IFStile may try."""

    def __init__(self, position: Position, template: str) -> None:
        message = (
            f"{template} leaves a value for IFStile to search for; "
            "choose a block that inherits from this one and gives the value"
        )
        super().__init__(position, message)


@contextmanager
def located(position: Position) -> Iterator[None]:
    """Turn a `ValueError` within the block into a `Fault` at this position."""
    try:
        yield
    except ValueError as error:
        raise Fault(position, str(error)) from None


class Budget:
    """What one entry may cost. `with budget` is a step that waits on further ones."""

    def __init__(self) -> None:
        self._steps = self._depth = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise ValueError(f"takes over {MAX_STEPS:,} steps to work out; simplify the block")

    def __enter__(self) -> None:
        self.spend(1)
        self._depth += 1
        if self._depth > _MAX_CHAIN:
            raise ValueError(
                f"goes over {_MAX_CHAIN} levels deep; look for a definition that uses itself"
            )

    def __exit__(self, *_: object) -> None:
        self._depth -= 1


# Text to trees.


class Node(NamedTuple):
    """A token, or an operation on `parts`.

    A tree's kinds are number, name, array, call, index, slice, omitted (a slice's bound), flatten
    and chain. A chain is operands of one precedence, with the signs between them as `text`.
    """

    kind: str
    position: Position
    text: str = ""
    parts: tuple["Node", ...] = ()
    is_substitution: bool = False  # the whole of a definition whose name starts with &

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.text
        for part in self.parts:
            yield from part.names()


Definitions = dict[str, Node]


def parse(body: str, first_line: int) -> Definitions:
    """The tree of each definition in a block's text, by name.

    Of a setting that has no bearing on the sets, such as $palette, only the name is kept.
    """
    # Cut the tokens into statements, each of which starts at a `name=`.
    statements: list[list[Node]] = []
    for line, text in enumerate(body.split("\n"), first_line):
        for match in _TOKEN.finditer(text):
            kind = str(match.lastgroup)
            token = Node(kind, (line, match.start() + 1), match[kind])
            if kind in ("definition", "label"):
                statements.append([token])
            elif statements and statements[-1][0].kind != "label":
                statements[-1].append(token)
            else:
                raise Fault(token.position, f"{_shown(token)} is no definition; write name=value")

    # Parse those that matter.
    definitions: Definitions = {}
    for head, *tokens in statements:
        name = head.text.removeprefix("&")
        if head.kind == "label":
            continue
        if name in definitions:
            raise Fault(head.position, f"{_shown(head)} is defined twice in its block; remove one")
        if name == "$camera":
            try:
                definitions[name] = _Parser(head, tokens).definition()
            except Fault:  # the sets can do without it
                definitions[name] = head
        elif name.startswith("$") and name not in _GEOMETRY:
            definitions[name] = head
        else:
            value = _Parser(head, tokens).definition()
            definitions[name] = value._replace(is_substitution=head.text.startswith("&"))
    return definitions


def _shown(token: Node) -> str:
    return "the end of the definition" if token.kind == "end" else repr(token.text[:40])


class _Parser:
    """Recursive descent over the tokens of one definition, whose name is `head`."""

    def __init__(self, head: Node, tokens: list[Node]) -> None:
        self._head = head
        self._depth = 0
        self._ahead = [Node("end", (tokens or [head])[-1].position), *reversed(tokens)]

    def definition(self) -> Node:
        value = self._expression()
        if self._head.text == "$subspace" and self._ahead[-1].kind == "number":
            parts = [value]  # the older spelling, without brackets or commas
            while self._ahead[-1].kind == "number":
                parts.append(self._ahead.pop())
            value = Node("array", value.position, "", tuple(parts))
        if self._ahead[-1].kind != "end":
            raise self._unexpected("an operator such as * or |")
        return value

    def _expression(self, level: int = 0) -> Node:
        if level == len(_LEVELS):
            return self._nested(self._power)
        parts, signs = [self._expression(level + 1)], []
        while sign := self._take(*_LEVELS[level]):
            signs.append(sign)
            parts.append(self._expression(level + 1))
        return Node("chain", parts[0].position, "".join(signs), tuple(parts)) if signs else parts[0]

    def _nested(self, read: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            message = f"is nested over {MAX_DEPTH} deep; give its parts names"
            raise Fault(self._ahead[-1].position, message)
        node = read()
        self._depth -= 1
        return node

    def _power(self) -> Node:
        """A chain of powers, from the left as in IFStile and unlike our own: 2^3^2 is 64."""
        parts = [self._signed()]
        while self._take("^"):
            parts.append(self._signed())
        signs = "^" * (len(parts) - 1)
        return Node("chain", parts[0].position, signs, tuple(parts)) if signs else parts[0]

    def _signed(self) -> Node:
        """A minus takes all the powers after it, even in an exponent: 2^-3^2 is 2^-9."""
        position = self._ahead[-1].position
        if self._take("-"):
            minus_one = Node("number", position, "-1")
            return Node("chain", position, "*", (minus_one, self._nested(self._power)))
        if self._take("+"):
            return self._nested(self._signed)
        return self._suffixed(self._atom())

    def _suffixed(self, node: Node) -> Node:
        if self._take("("):
            node = Node("call", node.position, "", (node, *self._items(")")))
        elif self._take("["):
            node = self._subscript(node)
        else:
            return node
        return self._nested(lambda: self._suffixed(node))

    def _subscript(self, array: Node) -> Node:
        if self._take("]"):
            return Node("flatten", array.position, "", (array,))
        bounds: list[Node] = []
        while not bounds or (len(bounds) < 3 and self._take(":")):
            is_omitted = self._ahead[-1].text in (":", "]")
            bounds.append(Node("omitted", array.position) if is_omitted else self._expression())
        self._expect("]")
        return Node("slice" if bounds[1:] else "index", array.position, "", (array, *bounds))

    def _atom(self) -> Node:
        token = self._ahead[-1]
        if token.kind in ("number", "name"):
            return self._ahead.pop()._replace(text=token.text.removeprefix("&"))
        if self._take("["):
            return Node("array", token.position, "", self._items("]"))
        if not self._take("("):
            raise self._unexpected("a number, a name or a bracket")
        inner = self._expression()
        self._expect(")")
        return inner

    def _items(self, closer: str) -> tuple[Node, ...]:
        items = []
        while not self._take(closer):
            items.append(self._expression())
            if not self._take(","):
                self._expect(closer)
                break
        return tuple(items)

    def _take(self, *signs: str) -> str:
        """Consume and return the next token's text if it is one of these, or else return ''."""
        return self._ahead.pop().text if self._ahead[-1].text in signs else ""

    def _expect(self, sign: str) -> None:
        if not self._take(sign):
            raise self._unexpected(sign)

    def _unexpected(self, wanted: str) -> Fault:
        token = self._ahead[-1]
        if token.text == ".":
            return Fault(token.position, "a block's field, as in a.b, is not read; write its value")
        return Fault(token.position, f"found {_shown(token)}; write {wanted} here")


# The blocks of a file, which are parsed only when they are needed.

NO_SCRIPTS = "JavaScript is not run; in IFStile, save the blocks that it makes as plain ones"


@dataclass(slots=True)
class Block:
    """The text from a heading `@identifier:parent`, at `line`, up to the next heading."""

    identifier: str
    parent: str
    line: int
    body: str  # with spaces for its heading, so that columns are the file's
    definitions: Definitions | None = None  # once parsed


@dataclass
class File:
    """An .aifs file's blocks by identifier, for others to inherit from or call."""

    source: str
    blocks: dict[str, Block] = field(default_factory=dict)
    unread: str = ""  # why a name may be unknown
