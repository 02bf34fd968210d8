"""A system's graph in Graphviz's DOT language, with its sets and maps as the scene has them.

Arrows go as in McClure's "Directed-Graph Iterated Function Systems": from a set to each set that
it has a copy of. That is against the direction of the map.
"""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import locating
from ifsrender.scene.systems.ifs import Digraph
from ifsrender.scene.systems.superifs import Interpolation, SuperIfs
from ifsrender.systems.definition import Definition, WrittenMap
from ifsrender.systems.transitions import States
from ifsrender.systems.types import definition_of

# Graphviz reads escapes such as \N, and entities such as &lt;, even within quotes.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})


class _Drawing:
    """Lines of DOT. The caller knows each node by a key of its own choice."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.ids: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def node(self, key: Hashable, label: str, **looks: str) -> None:
        """Add a node, unless it is there. A plain label is its id too, which reads better."""
        if key not in self.ids:
            is_plain = label.isalnum() and label not in self._taken
            self._taken.add(label)
            self.ids[key] = _quoted(label if is_plain else f"node {len(self.ids) + 1}")
            self.lines.append(f"{self.ids[key]} {_attributes(label=label, **looks)}")

    def arrow(self, start: Hashable, end: Hashable, label: str, **looks: str) -> None:
        ends = f"{self.ids[start]} -> {self.ids[end]}"
        self.lines.append(f"{ends} {_attributes(label=label, **looks)}")


def dot_of(scene: Scene) -> str:
    """The text of the graph. The system need not converge, but it must have maps."""
    with locating(scene):
        if not scene.system.has_maps:
            message = f"is {scene.system.type}, which has no maps and so no graph; remove --dot"
            raise SceneError(Problem(("system", "type"), message))
        definition = definition_of(scene.system)

    drawing = _Drawing()
    if isinstance(scene.system, Digraph):
        _add_digraph(drawing, scene.system)
    elif isinstance(scene.system, SuperIfs | Interpolation) and scene.system.members:
        _add_members(drawing, definition, scene.system.members)
    elif definition.transitions:
        _add_transitions(drawing, definition)
    else:
        _add_loops(drawing, definition)
    if definition.finals:
        sets = [key for key in drawing.ids if isinstance(key, int)]
        drawing.node("drawn", "drawn", shape="plaintext")
        for each in sets if definition.transitions else [each.vertex for each in definition.shown]:
            drawing.arrow("drawn", each, "final")

    settings = {"label": scene.title, "labelloc": "t"} if scene.title else {}
    lines = [f"graph {_attributes(rankdir='LR', nodesep='0.5', **settings)}", *drawing.lines]
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _add_digraph(drawing: _Drawing, system: Digraph) -> None:
    """A node for each set, and an arrow for each piece."""
    for name in system.sets:
        drawing.node(name, name)
    for name, pieces in system.sets.items():
        for number, piece in enumerate(pieces, 1):
            drawing.arrow(name, piece.of, piece.name or str(number), **_looks(piece.weight))


def _add_loops(drawing: _Drawing, definition: Definition) -> None:
    """A plain IFS, and perhaps its repeller: a set with a loop for each map."""
    for vertex, name in enumerate(["A"] if len(definition.shown) == 1 else ["A", "repeller"]):
        drawing.node(vertex, name)
    targets = definition.equations.target.tolist()
    for each, label, vertex in zip(_own(definition), _labels(definition), targets, strict=False):
        drawing.arrow(vertex, vertex, label, **_looks(each.map.weight))
    _add_shapes(drawing, definition, 0, ("system",))


def _add_members(drawing: _Drawing, definition: Definition, members: Sequence[Any]) -> None:
    """A superIFS: each piece is a copy of a random set, which takes each member by its chance."""
    weights = [1.0 if each.weight is None else each.weight for each in members]
    maps = list(zip(_own(definition), _labels(definition), strict=True))
    drawing.node("any", "any")
    for number, (member, weight) in enumerate(zip(members, weights, strict=True)):
        path = "system", "members", number
        drawing.node(number, getattr(member, "name", None) or f"member {number + 1}")
        drawing.arrow("any", number, f"{weight / sum(weights):.3g}", style="dashed")
        for each, label in maps:
            if each.path[:3] == path:
                keep = getattr(each.map, "keep", None)
                chance = "" if keep in (None, 1) else f" (keep {keep:.3g})"
                looks = _looks(0 if keep == 0 else each.map.weight)
                drawing.arrow(number, "any", label + chance, **looks)
        _add_shapes(drawing, definition, number, path)


def _add_shapes(drawing: _Drawing, definition: Definition, node: int, holder: KeyPath) -> None:
    """A box for each condensation shape of the whole system, or of what is at the path `holder`."""
    for path in dict.fromkeys(each.path for each in definition.written[len(_own(definition)) :]):
        if path[:-2] in (("system",), holder):
            own = "" if len(path) == 3 else "own "
            drawing.node(path, f"{own}condensation {int(path[-1]) + 1}", shape="box")
            drawing.arrow(node, path, "")


def _add_transitions(drawing: _Drawing, definition: Definition) -> None:
    """A node for each state of the walk, with arrows to the states that may come just before it.

    A state is named by the maps that first lead to it, so with plain transitions by its own.
    """
    labels = _labels(definition)
    for vertex, states in enumerate(definition.states):
        first_map, first_node = vertex * int(definition.equations.degree[0]), len(drawing.ids)
        for state, word in enumerate(_shortest_words(states)):
            drawing.node(first_node + state, " ".join(labels[first_map + map_] for map_ in word))
        for state, before in np.argwhere(states.matrix.T > 0).tolist():
            last = first_map + states.last[state]
            looks = _looks(definition.written[last].map.weight)
            drawing.arrow(first_node + state, first_node + before, labels[last], **looks)


def _shortest_words(states: States) -> list[list[int]]:
    """For each state, the fewest maps that lead to it, in the order that they are applied."""
    last = states.last.tolist()
    waiting = np.flatnonzero(states.is_first).tolist()
    words = {state: [last[state]] for state in waiting}
    for state in waiting:
        for following in np.flatnonzero(states.matrix[state]).tolist():
            if following not in words:
                words[following] = [*words[state], last[following]]
                waiting.append(following)
    return [words.get(state, [map_]) for state, map_ in enumerate(last)]


def _own(definition: Definition) -> list[WrittenMap]:
    """The scene's own maps, without those that make condensation sets."""
    return definition.written[: len(definition.written) - definition.condensed]


def _labels(definition: Definition) -> list[str]:
    """Each of those maps' name, or its number in its list. An inverse goes by what it undoes."""
    slots = {id(each.map): each.slot for each in definition.written if not each.is_inverted}
    labels = []
    for each in _own(definition):
        slot = slots.get(id(each.map), each.slot) if each.is_inverted else each.slot
        labels.append((each.map.name or str(slot + 1)) + "⁻¹" * each.is_inverted)
    return labels


def _looks(weight: float | None) -> dict[str, str]:
    """A map of weight 0 is written, but not drawn."""
    return {"style": "dotted"} if weight == 0 else {}


def _attributes(**values: str) -> str:
    return "[" + ", ".join(f"{key}={_quoted(value)}" for key, value in values.items()) + "]"


def _quoted(text: str) -> str:
    """A string that Graphviz shows as this text. What cannot be shown becomes U+FFFD."""
    letters = (
        "\ufffd" if unicodedata.category(each) in ("Cc", "Cs") or each in "\ufffe\uffff" else each
        for each in text.translate(_ESCAPES)
    )
    return f'"{"".join(letters)}"'
