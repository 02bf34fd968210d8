"""Works out a block's definitions, each only if it is needed. Trees are walked, never executed."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from ifsrender.documents.document import Position
from ifsrender.errors import suggest
from ifsrender.importers.aifs import values
from ifsrender.importers.aifs.syntax import (
    MAX_ANCESTORS,
    Block,
    Budget,
    Definitions,
    Fault,
    File,
    LeftToSearch,
    Node,
    located,
    parse,
)
from ifsrender.importers.aifs.values import (
    CONSTANTS,
    FUNCTIONS,
    TEMPLATES,
    Compound,
    Space,
    Value,
    array,
    finite,
    number,
    whole,
)

_CHARACTERS_A_STEP = 2  # of a block's text, in the budget

_UNREAD = ("arg",)  # IFStile's names that are not supported, beside those that start with $


def definitions_of(file: File, block: Block, budget: Budget) -> Definitions:
    """A block's definitions: its own first, then those that its parent adds, and so on."""
    lineage = [block]
    while name := lineage[-1].parent:
        if name not in file.blocks:
            message = f"there is no block @{name[:40]} to inherit from; {file.unread or 'add it'}"
            raise Fault((lineage[-1].line, 1), message)
        if len(lineage) > MAX_ANCESTORS:
            message = (
                f"inherits from itself, or through over {MAX_ANCESTORS:,} blocks; cut the line"
            )
            raise Fault((block.line, 1), message)
        lineage.append(file.blocks[name])
    definitions: Definitions = {}
    for each in lineage:
        with located((each.line, 1)):
            budget.spend(1 + len(each.body) // _CHARACTERS_A_STEP)
        if each.definitions is None:
            each.definitions = parse(each.body, each.line)
        for name, node in each.definitions.items():
            definitions.setdefault(name, node)
    return definitions


def sets_among(definitions: Definitions) -> list[str]:
    """The names that stand for sets, which are those whose definitions lead to a cycle.

    They are what is left when all that can be worked out is taken away.
    """
    variables = {name: node for name, node in definitions.items() if not name.startswith("$")}
    needs = {name: variables.keys() & node.names() for name, node in variables.items()}
    users = defaultdict(list)
    for name, needed in needs.items():
        for used in needed:
            users[used].append(name)
    settled = [name for name, needed in needs.items() if not needed]
    for used in settled:
        for name in users[used]:
            needs[name].remove(used)
            if not needs[name]:
                settled.append(name)
    return [name for name, needed in needs.items() if needed and definitions[name].kind != "array"]


@dataclass
class Scope:
    """A block's definitions, with the values that have been worked out so far.

    A name in `sets` is never worked out: its value is the name itself, for `equations_of` to
    expand.
    """

    file: File
    definitions: Definitions
    space: Space
    sets: Collection[str] = ()
    notes: dict[str, Position] = field(default_factory=dict)  # to be warned of
    known: dict[str, Value] = field(default_factory=dict)
    _open_arrays: list[list[Value]] = field(default_factory=list)  # that `$` refers to

    def value(self, node: Node) -> Value:
        """Work a tree out, within the budget. Raises `Fault` with the innermost position."""
        try:
            with self.space.budget:
                return self._value(node)
        except ValueError as error:
            raise Fault(node.position, str(error)) from None

    def _value(self, node: Node) -> Value:
        match node.kind:
            case "number":
                return finite(lambda: float(node.text))
            case "name" if node.text in TEMPLATES:
                raise LeftToSearch(node.position, node.text)
            case "name":
                return self._named(node.text)
            case "array":
                return self._array(node.parts)
            case "call":
                return self._call(node.parts[0], node.parts[1:])
            case "chain" if node.text[0] == "|":
                return Compound(True, [self.value(part) for part in node.parts])
            case "chain":
                result = self.value(node.parts[0])
                for sign, part in zip(node.text, node.parts[1:], strict=True):
                    result = self.space.combine(sign, result, self.value(part))
                return result

        # What is left takes an array apart.
        items = array(self.value(node.parts[0]))
        budget = self.space.budget
        if node.kind == "flatten":
            return values.flattened(items, budget)
        if node.kind == "index":
            return values.item(items, self.value(node.parts[1]), budget)
        bounds = [None if part.kind == "omitted" else self.value(part) for part in node.parts[1:]]
        return values.sliced(items, bounds, budget)

    def _named(self, name: str) -> Value:
        if name == "$":
            return self._open_array(0)
        if name in self.sets:
            return name
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name not in self.known:
            if name not in self.definitions or (name[0] == "$" and name != "$dim"):
                raise ValueError(self._unknown(name))
            outer = self._open_arrays
            self._open_arrays = []
            self.known[name] = self.value(self.definitions[name])
            self._open_arrays = outer
        return self.known[name]

    def _unknown(self, name: str) -> str:
        if name.startswith("$") or name in _UNREAD:
            return f"{name[:40]} is not read; write its value out"
        advice = self.file.unread or suggest(name[:40], list(self.definitions)[:1000], "define it")
        return f"{name[:40]!r} is not defined; {advice}"

    def _open_array(self, level: int) -> list[Value]:
        """The array that is being built, or the one `level` brackets further out."""
        if not 0 <= level < len(self._open_arrays):
            raise ValueError("$ refers to no array here; use it within [ ]")
        return self._open_arrays[-1 - level]

    def _array(self, parts: tuple[Node, ...]) -> Value:
        """The items between brackets, where a bare $ starts a loop that generates more."""
        items: list[Value] = []
        self._open_arrays.append(items)
        ahead = list(reversed(parts))
        while ahead:
            part = ahead.pop()
            if not _is_self(part):
                items.append(self.value(part))
            elif ahead and any(map(_is_self, ahead[-1].parts[1:])):  # $, if(condition, item, $)
                body = ahead.pop()
                while (made := self.value(body)) is not items:
                    items.append(made)
            elif len(ahead) < 2:
                raise ValueError("$ starts a generator; follow it with a condition and an item")
            else:
                condition, body = ahead.pop(), ahead.pop()
                while values.holds(self.value(condition), self.space.budget):
                    items.append(self.value(body))
        return self._open_arrays.pop()

    def _call(self, head: Node, parts: tuple[Node, ...]) -> Value:
        name = head.text if head.kind == "name" and head.text not in self.definitions else ""
        if name == "if" and parts:
            return self._choice(parts)
        if name == "$number" and len(parts) == 1 and len(parts[0].parts) == 3:
            return self._middle(parts[0])
        if name == "$style":
            self.notes.setdefault("$style is left out", head.position)
            return 1.0
        if name in FUNCTIONS:
            return FUNCTIONS[name](self.space, [self.value(part) for part in parts])
        if name in self.file.blocks:
            return self._returned(name, [self.value(part) for part in parts])
        items = array(self.value(head))
        if not parts:
            return float(len(items))
        if len(parts) > 1:
            raise ValueError("has several indices; give one")
        if name == "$":
            return self._open_array(whole(self.value(parts[0])))
        return values.item(items, self.value(parts[0]), self.space.budget)

    def _choice(self, parts: tuple[Node, ...]) -> Value:
        """if(a) tests, if(a, b) compares, and if(condition, value, …, otherwise) chooses."""
        budget = self.space.budget
        if len(parts) == 1:
            return float(values.holds(self.value(parts[0]), budget))
        if len(parts) == 2:
            return values.compared(self.value(parts[0]), self.value(parts[1]), budget)
        if len(parts) % 2 == 0:
            raise ValueError("has no value for when every condition fails; add one at the end")
        for condition, outcome in zip(parts[:-1:2], parts[1::2], strict=True):
            if values.holds(self.value(condition), budget):
                return self.value(outcome)
        return self.value(parts[-1])

    def _middle(self, span: Node) -> float:
        """The middle of the range of a $number, which IFStile puts on a slider."""
        kind, *ends = span.parts
        if span.kind != "call" or kind.text not in ("$real", "$integer"):
            raise LeftToSearch(span.position, "$number")
        middle = sum(number(self.value(end)) / 2 for end in ends)
        middle = float(math.floor(middle)) if kind.text == "$integer" else middle
        note = f"$number is taken as {middle:g}, the middle of its range; write a number to choose"
        self.notes.setdefault(note, span.position)
        return middle

    def _returned(self, name: str, arguments: list[Value]) -> Value:
        """A block as a function: arguments replace its first variables, and the last is given.

        Only the variables that are written in the block count, and not those that it inherits.
        """
        block = self.file.blocks[name]
        definitions = definitions_of(self.file, block, self.space.budget)
        variables = [each for each in block.definitions or () if not each.startswith("$")]
        if not variables or len(arguments) > len(variables):
            raise ValueError(f"@{name[:40]} has only {len(variables)} variables; define more in it")
        given = dict(zip(variables, arguments, strict=False))
        scope = Scope(self.file, definitions, self.space, notes=self.notes, known=given)
        return scope._named(variables[-1])


def _is_self(node: Node) -> bool:
    return node.kind == "name" and node.text == "$"
