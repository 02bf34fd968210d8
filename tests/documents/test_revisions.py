"""A revision changes its own text, in its neighbours' style, and nothing else."""

import pytest

from ifsrender.documents.revisions import Assign, Duplicate, Insert, Remove, revised
from ifsrender.documents.revisions.yaml_splicer import YamlSplicer
from ifsrender.errors import SceneError

NEW = {"s": "1/2", "t": [0, 1]}
COMMENTED = "m:\n  # one\n  - {s: 1}  # a\n\n  # - {s: 9}\n  # two\n  - {s: 2}  # b\n# end\nz: 1\n"
ROWS = "m: [\n  {s: 1},  # a\n  {s: 2}  # b\n]\n"

YAML = {
    "a changed line keeps its comment": (
        "m: {s: 1/2,  t: [.5, 1]}  # é😀\n",
        Assign(("m", "t"), [".5", 2]),
        "m: {s: 1/2,  t: [.5, 2]}  # é😀\n",
    ),
    "after letters of several bytes": ("é: 😀\nb: 1", Assign(("b",), 2), "é: 😀\nb: 2"),
    "Windows": ("\ufeffa:\xa01\r\nb: 2", Assign(("c",), 3), "\ufeffa:\xa01\r\nb: 2\r\nc: 3"),
    "mixed line ends": ("a: 1\nb: 2\r\nc: 3\n", Assign(("c",), 4), "a: 1\nb: 2\r\nc: 4\n"),
    "a colour": ("c: red\n", Assign(("c",), "#f80"), 'c: "#f80"\n'),
    "its own quotes": ("c: '#000'\n", Assign(("c",), "#f80"), "c: '#f80'\n"),
    "a comma": ("m: {s: 1}\n", Assign(("m", "s"), "max(a, b)"), 'm: {s: "max(a, b)"}\n'),
    "after a bare comma": ("m: {s: max(a,b)}\n", Assign(("m", "t"), 1), "m: {s: max(a,b), t: 1}\n"),
    "over a bare comma": ("m: [max(a, b), 2]\n", Assign(("m", 0), 1), "m: [1, 2]\n"),
    "a key's place": (
        "m:\n  - s: 1 # a\n    c: 0\n",
        Assign(("m", 0, "t"), 2, "s"),
        "m:\n  - s: 1 # a\n    t: 2\n    c: 0\n",
    ),
    "a section in flow": ("a: {b: 1}\n", Assign(("c", "d"), 2), "a: {b: 1}\nc: {d: 2}\n"),
    "a section in a block": (
        "a:\n    b: 1\n",
        Assign(("c", "d"), 2),
        "a:\n    b: 1\nc:\n    d: 2\n",
    ),
    "an empty section": (
        "c:  # none\n  # d: 1\nz: 1\n",
        Assign(("c", "d"), 2),
        "c: {d: 2}  # none\n  # d: 1\nz: 1\n",
    ),
    "an empty file": ("# new\n", Assign(("c", "d"), 2), "# new\nc: {d: 2}\n"),
    "after folded text": (
        "d: >-\n  a\n  b\n\n# end\n",
        Assign(("c",), 2),
        "d: >-\n  a\n  b\nc: 2\n\n# end\n",
    ),
    "before the document's end": ("---\na: 1\n...\n", Assign(("c",), 2), "---\na: 1\nc: 2\n...\n"),
    "a shorthand": ("m:\n- z/2  # a\n", Assign(("m", 0), NEW), "m:\n- {s: 1/2, t: [0, 1]}  # a\n"),
    "JSON": (
        '{"a": {"b": 1}}',
        Assign(("a", "c"), NEW),
        '{"a": {"b": 1, "c": {"s": "1/2", "t": [0, 1]}}}',
    ),
    "the first item": (
        COMMENTED,
        Remove(("m", 0)),
        "m:\n\n  # - {s: 9}\n  # two\n  - {s: 2}  # b\n# end\nz: 1\n",
    ),
    "the last item": (
        COMMENTED,
        Remove(("m", 1)),
        "m:\n  # one\n  - {s: 1}  # a\n\n  # - {s: 9}\n# end\nz: 1\n",
    ),
    "under a heading": ("m:\n  # all\n  - 1\n  - 2\n", Remove(("m", 0)), "m:\n  # all\n  - 2\n"),
    "the only item": ("m:  # a\n- s: 1\nz: 1\n", Remove(("m", 0)), "m: []  # a\nz: 1\n"),
    "an item's first key": ("- s: 1\n  t: 2\n", Remove((0, "s")), "- t: 2\n"),
    "a key with a comment": ("a: 1  # why\nb: 2\n", Remove(("a",)), "# why\nb: 2\n"),
    "a key that is not there": ("a: 1", Remove(("b", "c")), "a: 1"),
    "an item in a block": (
        "m:\n- s: 1\n  # t: 2\nz: 1\n",
        Insert(("m", 1), NEW),
        "m:\n- s: 1\n  # t: 2\n- s: 1/2\n  t: [0, 1]\nz: 1\n",
    ),
    "into an empty list": ("m: []  # a\n", Insert(("m", 0), {"s": 1}), "m:  # a\n  - {s: 1}\n"),
    "a row at the end": (ROWS, Duplicate(("m", 1)), ROWS.replace("2}  # b", "2},  # b\n  {s: 2}")),
    "a row less": (ROWS, Remove(("m", 0)), "m: [\n  {s: 2}  # b\n]\n"),
    "an alias": ("- &a {s: 1}\n- *a\n", Assign((1, "t"), 2), "- &a {s: 1}\n- {<<: *a, t: 2}\n"),
    "an anchor": (
        "- &a {s: 1}\n- *a\n- *a\n",
        Assign((0, "s"), 2),
        "- {s: 2}\n- &a {s: 1}\n- *a\n",
    ),
    "an anchor's item": ("- &a\n  s: 1\n- <<: *a\n", Remove((0,)), "- <<: {s: 1}\n"),
    "an anchor's copy": ("- &a {s: &b 1}\n", Duplicate((0,)), "- &a {s: &b 1}\n- {s: 1}\n"),
    "a key that no merge takes": (
        "- &a {s: 1}\n- {<<: *a, s: 2}\n",
        Assign((0, "s"), 3),
        "- &a {s: 3}\n- {<<: *a, s: 2}\n",
    ),
    "inside a merged key": (
        "- &a {t: [1, 2]}\n- {<<: *a}\n",
        Assign((1, "t"), [3, 4]),
        "- &a {t: [1, 2]}\n- {<<: *a, t: [3, 4]}\n",
    ),
    "a merged key less": (
        "- &a {s: 1, t: 2}\n- {<<: *a, t: 3}\n",
        Remove((1, "t")),
        "- &a {s: 1, t: 2}\n- {s: 1}\n",
    ),
}

TABLES = "# one\n[[a.m]]\ns = 1  # a\n[a.m.v]\nw = 1\n\n# two\n[[a.m]]\ns = 2\n"
TOML = {
    "a value": ("t = [ '1/2', 1.50 ]  # a", Assign(("t", 0), "1/3"), "t = [ '1/3', 1.50 ]  # a"),
    "a number as typed": ("w = 1\n", Assign(("w",), "0.25"), "w = 0.25\n"),
    "a key in a table": (
        TABLES,
        Assign(("a", "m", 0, "t"), 3),
        TABLES.replace("# a\n", "# a\nt = 3\n"),
    ),
    "a table less": (TABLES, Remove(("a", "m", 1)), TABLES.partition("\n# two")[0]),
    "a table with its own less": (TABLES, Remove(("a", "m", 0)), TABLES.partition("\n\n")[2]),
    "a table's copy": (TABLES, Duplicate(("a", "m", 1)), TABLES + "\n[[a.m]]\ns = 2\n"),
    "a new table": (
        TABLES,
        Insert(("a", "m", 2), NEW),
        TABLES + '\n[[a.m]]\ns = "1/2"\nt = [0, 1]\n',
    ),
    "the only table": (
        "[a]\nb = 1\n\n[[a.m]]\ns = 1\n",
        Remove(("a", "m", 0)),
        "[a]\nb = 1\nm = []\n",
    ),
    "a table that was implied": (TABLES, Assign(("a", "b"), 1), "[a]\nb = 1\n\n" + TABLES),
    "a section": (TABLES, Assign(("c", "d"), "#f80"), TABLES + '\n[c]\nd = "#f80"\n'),
    "a dotted key": (
        "a.b = 1\r\nz = 1\r\n",
        Assign(("a", "c"), 2),
        "a.b = 1\r\na.c = 2\r\nz = 1\r\n",
    ),
    "the only dotted key": ("z = 1\na.b = 1\n", Remove(("a", "b")), "z = 1\na = {}\n"),
    "a dotted key in braces": (
        "m = { a.b = 1, z = 1 }",
        Assign(("m", "a", "c d"), 2),
        'm = { a.b = 1, a."c d" = 2, z = 1 }',
    ),
    "a row": (
        "m = [\n  {s = 1},  # a\n]\n",
        Insert(("m", 1), {"s": 2}),
        "m = [\n  {s = 1},  # a\n  {s = 2},\n]\n",
    ),
    "after a minus from a paper": ("t = [−1, 2]\n", Assign(("t", 1), 3), "t = [−1, 3]\n"),
}


@pytest.mark.parametrize(("text", "revision", "expected"), YAML.values(), ids=YAML)
def test_yaml(text, revision, expected):
    assert revised(text, "yaml", [revision]) == expected


@pytest.mark.parametrize(("text", "revision", "expected"), TOML.values(), ids=TOML)
def test_toml(text, revision, expected):
    assert revised(text, "toml", [revision]) == expected


@pytest.mark.parametrize(
    ("text", "revision", "message"),
    [
        ("m: [1]", Remove(("m", 1)), r"m\[1\]: is not in the scene"),
        ("m: [z/2]", Assign(("m", 0, "weight"), 1), "has no keys"),
        ("m: [1", Remove(("m", 0)), "check the brackets"),
    ],
)
def test_what_cannot_be_revised_is_refused(text, revision, message):
    with pytest.raises(SceneError, match=message):
        revised(text, "yaml", [revision])


def test_a_splice_that_would_change_another_value_is_refused(monkeypatch):
    monkeypatch.setattr(YamlSplicer, "_spreads", lambda *_: False)
    with pytest.raises(SceneError, match="change it in the file"):
        revised("a: &n {s: 1}\nb: *n\n", "yaml", [Assign(("a", "s"), 2)])
