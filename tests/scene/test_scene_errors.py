"""Faults are reported all at once, each with its place, its key and what to do."""

import pytest

import ifsrender
from tests.support import GASKET, load, refusal


def test_every_fault_of_a_yaml_file_is_located(write):
    text = """\
params:
  r: 1/0
system:
  maps:
    - scale: r
      rotat: 3
    - {scale: 1/2, affine: [1, 2, 3]}
image:
  background: #f00
tonemap: [lgo, {gamma: 0}]
"""
    assert refusal(ifsrender.load, write(text)).splitlines() == [
        "scene.yaml:2:3: params.r: '1/0' divides by zero; change the divisor",
        "scene.yaml:6:7: system.maps[0].rotat: is not a key here; did you mean 'rotate'?",
        "scene.yaml:7:7: system.maps[1]: mixes forms (scale, affine); "
        "keep to one: scale, rotate, center, translate",
        "scene.yaml:7:20: system.maps[1].affine: is a list of 3; write [a, b, c, d, e, f]",
        'scene.yaml:9:14: image.background: # starts a comment; put the colour in quotes: "#f00"',
        "scene.yaml:10:11: tonemap[0]: 'lgo' is not a stage; did you mean 'log'?",
        "scene.yaml:10:17: tonemap[1].gamma: is 0; make it at least 0.01",
    ]


def test_faults_of_a_toml_file_are_located(write):
    text = """\
title = '''
[decoy]''' # [[another]]
[system]
type = "superifs"
[[system.members]]
maps = [{ scale = 0.5 }]
[[system.members]]
[[system.members.maps]]
scale = 0.5
[[system.members.maps]]
  center = [
    1.5, "q"]
[image]
"size" = true
"""
    lines = refusal(ifsrender.load, write(text, "a.toml")).splitlines()
    assert [line.split(": ")[:2] for line in lines] == [
        ["a.toml:12:10", "system.members[1].maps[1].center[1]"],
        ["a.toml:14:1", "image.size"],
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.yaml", "", "a.yaml:1:1: is empty; a scene needs the key system"),
        ("a.yaml", "title: x", "a.yaml:1:1: system: is missing"),
        ("a.yaml", "system:\n\tmaps: []", "indent with spaces"),
        ("a.yaml", "system: {maps: [{scale: 0,5}]}", "use a decimal point"),
        ("a.yaml", "system: {maps: [{scale:0.5}]}", "space after the colon"),
        ("a.yaml", "image: {background: #fff}\ntitle: x", "hex colours in quotes"),
        ("a.yaml", "title: a\ntitle: b", "a.yaml:2:1: title: is given twice"),
        ("a.yaml", "title: a\n---\ntitle: b", "second document"),
        ("a.yaml", "title: !!python/name:os.getcwd ''", "a scene is data"),
        ("a.yaml", "system: &s {maps: [*s]}", "*s names nothing"),
        ("a.yaml", "title: " + "[" * 500, "nested too deeply"),
        ("a.yaml", "\0\1", "is not text"),
        ("a.toml", "[system]\nscale = 1/2", "a.toml:2:10: "),
    ],
)
def test_unreadable_files(write, name, text, message):
    assert message in refusal(ifsrender.load, write(text, name))


HALF = {"scale": 0.5}
DIGRAPH = {"type": "digraph", "sets": {"Left": [{"of": "Left", **HALF}]}}
SUPER = {"type": "superifs", "members": [GASKET]}


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({"maps": []}, "maps: has 0 items"),
        ({"maps": [{}]}, "maps[0]: is not a map yet"),
        ({"maps": [{"scale": True}]}, "scale: is true; give a number"),
        ({"maps": [{"scale": None}]}, "scale: has no value"),
        ({"maps": [{"scale": float("nan")}]}, "not finite"),
        ({"maps": [{"rotate": "i"}]}, "is complex"),
        ({"maps": [{"center": [1]}]}, "write [x, y]"),
        ({"maps": [{"mobius": [[1, 0], [1]]}]}, "write [a, b, c, d] or [[a, b], [c, d]]"),
        ({"maps": [{"from": [[0, 0], [1, 1], [2, 2]], "to": [[0, 0]] * 3}]}, "on one line"),
        ({"maps": [{"to": [[0, 0]] * 3}]}, "give both from and to"),
        ({"maps": [HALF | {"weight": 1}, HALF]}, "maps[1]: has no weight"),
        ({"maps": [HALF | {"weight": 0}]}, "every weight is 0"),
        ({"maps": [HALF | {"weight": -1}]}, "weight: is -1; make it at least 0"),
        ({"maps": [HALF | {"color": "gren"}]}, "did you mean 'green'"),
        ({"maps": [HALF | {"color": 2}]}, "from 0 to 1"),
        ({"maps": [HALF], "probabilities": "unifrom"}, "did you mean 'uniform'"),
        ({"type": "digraf"}, "did you mean 'digraph'"),
        ({"sets": {}}, "add type: digraph"),
        (DIGRAPH | {"show": ["left"]}, "show[0]: 'left' is not a set; did you mean 'Left'"),
        (DIGRAPH | {"show": ["Left", "Left"]}, "shown twice"),
        (DIGRAPH | {"sets": {"A": [{"of": "B", **HALF}]}}, "sets.A[0].of: 'B' is not a set"),
        (SUPER | {"V": 0}, "V: is 0"),
        (SUPER | {"V": 2, "screen": 3}, "screen: is 3"),
        (SUPER | {"V": "inf", "screen": "all"}, "cannot be all"),
    ],
)
def test_faulty_systems(system, message):
    assert message in refusal(load, system)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("version", 2, "reads version 1"),
        ("params.pi", 3, "already has a meaning"),
        ("view.bounds", [1, 0, 0, 1], "encloses nothing"),
        ("view", {"bounds": [0, 0, 1, 1], "width": 1}, "two ways"),
        ("view.width", 0, "more than 0"),
        ("image.size", "16:9", "1920x1080"),
        ("image.size", "0x10", "at least 1"),
        ("image.depth", 12, "use one of 8, 16"),
        ("color.palette", "virdis", "did you mean 'viridis'"),
        ("color.palette", ["red", "transparent"], "palette[1]: 'transparent' is not opaque"),
        ("color.mix", 1.5, "from 0 to 1"),
        ("render.samples", 1.5, "whole number"),
        ("tonemap", "log", "give a list"),
        ("tonemap", [{"log": {"rnage": 3}}], "did you mean 'range'"),
        ("tonemap", [{"gamma": True}], "give a number"),
        ("tonemap", [{"linear": {"black": 2}}], "black is not below white"),
        ("system.maps[7].scale", 1, "system.maps has 3 items"),
    ],
)
def test_faulty_values(key, value, message):
    error = refusal(ifsrender.load, {"system": GASKET}, overrides={key: value})
    assert error.startswith("scene (override): ")
    assert message in error
