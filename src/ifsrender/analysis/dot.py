"""A system's graph in Graphviz's DOT language, with its sets and maps as the scene has them.

Arrows go as in McClure's "Directed-Graph Iterated Function Systems": from a set to each set that
it has a copy of. That is against the direction of the map.
"""

import unicodedata
from collections.abc import Hashable

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import locating
from ifsrender.systems.definition import Definition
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
    if definition.transitions:
        _add_transitions(drawing, definition)
    else:
        _add_sets(drawing, definition, scene)
    if definition.final:
        sets = [key for key in drawing.ids if isinstance(key, int)]
        drawing.node("drawn", "drawn", shape="plaintext")
        for each in sets if definition.transitions else [each.vertex for each in definition.shown]:
            drawing.arrow("drawn", each, "final")

    settings = {"label": scene.title, "labelloc": "t"} if scene.title else {}
    lines = [f"graph {_attributes(rankdir='LR', nodesep='0.5', **settings)}", *drawing.lines]
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _add_sets(drawing: _Drawing, definition: Definition, scene: Scene) -> None:
    """A node for each set, and an arrow for each piece. A condensation shape is one box."""
    equations = definition.equations
    labels = _labels(definition)
    own_count = len(definition.written) - definition.condensed
    for vertex, name in enumerate(_set_names(definition, scene)):
        drawing.node(vertex, name)

    # In a superIFS, each piece is a copy of a random set, which takes each member by its chance.
    if variability := definition.variability:
        for member, chance in enumerate(variability.chances, 1):
            drawing.arrow(0, member, f"{chance:.3g}", style="dashed")

    for target, source, number in zip(
        equations.target.tolist(), equations.source.tolist(), equations.written, strict=True
    ):
        if target not in drawing.ids or (variability and target == 0):
            continue  # the simplices that make shapes, and the mean realization
        written = definition.written[number]
        if number < own_count:
            drawing.arrow(target, source, labels[number], **_looks(written.map.weight))
        elif (shape := (target, written.path)) not in drawing.ids:
            drawing.node(shape, f"condensation {int(written.path[-1]) + 1}", shape="box")
            drawing.arrow(target, shape, "")


def _add_transitions(drawing: _Drawing, definition: Definition) -> None:
    """A node for each map: the points that it made last. Arrows lead to maps that may precede."""
    assert definition.transitions
    labels = _labels(definition)
    for number, label in enumerate(labels):
        drawing.node(number, label)
    for vertex, matrix in enumerate(definition.transitions):
        for last, before in (np.argwhere(matrix.T > 0) + vertex * len(matrix)).tolist():
            looks = _looks(definition.written[last].map.weight)
            drawing.arrow(last, before, labels[last], **looks)


def _set_names(definition: Definition, scene: Scene) -> list[str]:
    """The names of the first vertices. Any others only serve to make a condensation set."""
    if definition.set_names:
        return definition.set_names
    if definition.variability:
        members = enumerate(getattr(scene.system, "members", ()), 1)
        return ["any", *(getattr(each, "name", None) or f"member {n}" for n, each in members)]
    if len(definition.shown) == 2 and definition.written[-1].is_inverted:
        return ["attractor", "repeller"]
    count = 1 if definition.condensed else definition.equations.vertex_count
    return ["A"] if count == 1 else [f"A{n + 1}" for n in range(count)]


def _labels(definition: Definition) -> list[str]:
    """Each written map's name, or its number in its list. An inverse goes by what it undoes."""
    equations = definition.equations
    slots = {id(each.map): each.slot for each in definition.written if not each.is_inverted}
    labels = []
    for edge, each in enumerate(definition.written):
        slot = slots.get(id(each.map), each.slot) if each.is_inverted else each.slot
        if definition.set_names:  # its slots count on through all of its sets
            slot -= equations.first_edge[equations.target[edge]]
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
