"""`info --dot`."""

import html
import re

import pytest

from ifsrender.analysis.dot import dot_of
from tests.support import GASKET, load, refusal, with_maps

STRING = r'"(?:[^"\\\n]|\\.)*"'
ATTRIBUTES = rf"\[(?:\w+={STRING}(?:, )?)+\]"
STATEMENT = rf"  (graph|{STRING})(?: -> ({STRING}))? ({ATTRIBUTES});"


def shown(attributes):
    """The label, as Graphviz reads it. Any escape but these would stand for something else."""
    text = re.match(rf"\[label=({STRING})", attributes)[1][1:-1]
    escapes = {"n": "\n", "\\": "\\", '"': '"'}
    return html.unescape(re.sub(r"\\(.)", lambda match: escapes[match[1]], text))


def arrows(system, **sections):
    """The labels of each arrow's start, of itself, and of its end."""
    first, *lines, last = dot_of(load(system, **sections)).splitlines()
    assert (first, last) == ("digraph {", "}")
    _, *rows = [re.fullmatch(STATEMENT, line).groups() for line in lines]
    nodes = {start: shown(rest) for start, end, rest in rows if not end}
    assert len(nodes) == sum(not end for _, end, _ in rows)
    return [(nodes[start], shown(rest), nodes[end]) for start, end, rest in rows if end]


def spelled(system):
    return " ".join(map("".join, arrows(system)))


def test_mcclures_figure_3():
    assert spelled("mcclure-curves") == "A1A A2B A3B B1A B2B"


def test_an_ifs_is_as_written_even_if_it_diverges():
    maps = [{"scale": 2}, {"rotate": 90, "name": "turn"}]
    assert spelled({"maps": maps}) == "A1A AturnA"


def test_arrows_lead_to_the_maps_that_may_come_before():
    system = with_maps(GASKET, name="abb") | {"transitions": [[1, 1, 0], [0, 0, 1], [1, 0, 0]]}
    assert spelled(system) == "aaa aab bba bbb"


def test_a_long_forbidden_word_has_a_node_for_its_start():
    system = {"maps": GASKET["maps"][:2], "forbid": [[1, 1, 1]]}
    before = {(start, end) for start, _, end in arrows(system)}
    assert before == {("1", "2"), ("1 1", "1"), ("2", "1"), ("2", "1 1"), ("2", "2")}


def test_in_a_group_no_arrow_joins_inverses():
    pairs = {(start, end) for start, _, end in arrows("kleinian-spirals")}
    assert len(pairs) == 12
    assert not pairs & {("a", "a⁻¹"), ("a⁻¹", "a"), ("b", "b⁻¹"), ("b⁻¹", "b")}


def test_a_superifs_has_its_members_and_their_chances():
    members = [GASKET | {"name": "big", "weight": 3}, {"maps": [{"scale": 0.3}], "weight": 1}]
    assert spelled({"type": "superifs", "V": 2, "members": members}) == (
        "any0.75big big1any big2any big3any any0.25member 2 member 21any"
    )


def test_a_shape_is_one_node_and_a_final_map_one_arrow():
    square = {"polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]}
    assert arrows(GASKET | {"condensation": [square]})[3:] == [("A", "", "condensation 1")]
    assert arrows(GASKET | {"final": {"rotate": 9}})[3:] == [("drawn", "final", "A")]


@pytest.mark.parametrize(
    "name",
    ['a"]; b [x="', "end\\", r"\N \G \l", "<b>&lt;</b>", "two\nlines", "node", "node 2", "é"],
)
def test_names_stay_text(name):
    sets = {name: [{"of": "-", "scale": 0.5, "name": name}], "-": [{"of": name, "scale": 0.5}]}
    found = arrows({"type": "digraph", "sets": sets}, title=name)
    assert found == [(name, name, "-"), ("-", "1", name)]


def test_a_system_without_maps_has_no_graph():
    assert "has no maps" in refusal(dot_of, load("polynomial-roots"))


def test_the_command_prints_only_the_graph(run):
    status, out, err = run("info", "gasket.yaml", "--dot")
    assert (status, err, out.count(b'"A" -> "A"')) == (0, "", 3)
    assert out.startswith(b"digraph {\n")


def test_empty_members_keep_and_condensation_are_shown():
    dot = {"points": [[0, 1]]}
    members = [
        {"name": "fork", "maps": [{"scale": 0.5, "keep": 0.75}, "x/2 + 1"], "weight": 2},
        {"name": "leaf", "condensation": dot, "weight": 1},
        {"name": "none", "maps": [], "weight": 1},
    ]
    system = {"type": "superifs", "V": "inf", "members": members}
    own = {
        *[("any", "0.5", "fork"), ("any", "0.25", "leaf"), ("any", "0.25", "none")],
        *[("fork", "1 (keep 0.75)", "any"), ("fork", "2", "any")],
        ("leaf", "", "own condensation 1"),
    }
    assert set(arrows(system)) == own
    shared = {(each["name"], "", "condensation 1") for each in members}
    assert set(arrows(system | {"condensation": dot})) == own | shared


def test_an_empty_set_keeps_its_node():
    sets = {"A": [{"of": "E"}, {"of": "A", "scale": 0.5}], "E": []}
    assert spelled({"type": "digraph", "sets": sets}) == "A1E A2A"
