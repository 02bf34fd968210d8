"""The JSON Schema against the loader, on scenes with one thing changed."""

from copy import deepcopy

import jsonschema
import pytest
import yaml

import ifsrender
from ifsrender.documents.document import Document
from ifsrender.documents.yaml import read_yaml
from ifsrender.scene.loader import load_document
from ifsrender.scene.schema import scene_schema
from tests.support import load

SCENES = """
- title: t
  description: d
  version: 1
  params: {t: 1}
  system:
    maps:
      - {scale: 0.5, rotate: 1, center: [0, 0], name: n, color: 0, mix: 0, opacity: 1, weight: 1}
    inverse: false
    probabilities: auto
    transitions: [[1]]
    final: {formula: z}
  view: {center: [0, 0], width: 1, stretch: false, projection: disc, orbit: [0, 0], globe: red}
- system: {maps: [{mobius: [[1, 0], [1, 2]], conjugate: true}]}
  image: {size: 9, supersample: 1, background: red, depth: 8, white: 1}
  color: {by: map, palette: [red], mix: auto}
  tonemap: [flat, {gamma: 2}, {log: {range: 9}}]
  render: {samples: 9, seed: 1, method: auto}
- system: {type: digraph, sets: {"1": [{of: "1", affine: [1, 0, 0, 1, 0, 0]}]}, show: ["1"]}
  tiling: {word: [1], depth: 1}
- system: {type: superifs, V: 1, screen: 1, members: [{name: m, maps: [{formula: [x, y]}]}]}
  animate: {param: step, to: 1, loop: true, scale: linear}
  draw: {depth: [1], initiator: {line: [[0, 0], [1, 1]]}}
"""
VALUES = [1, 0.5, "1", "2*8", "yes", "word", True, None, [1, 1], {}]
VALIDATOR = jsonschema.Draft202012Validator(scene_schema())


def places(data, path=()):
    items = (
        data.items()
        if isinstance(data, dict)
        else enumerate(data)
        if isinstance(data, list)
        else ()
    )
    for key, value in items:
        yield (*path, key)
        yield from places(value, (*path, key))


def changed(scene, path, value=..., key=None):
    copy = parent = deepcopy(scene)
    for step in path[:-1]:
        parent = parent[step]
    parent[key or path[-1]] = parent.pop(path[-1]) if key else value
    return copy


def loads(scene, as_text):
    document = read_yaml(yaml.safe_dump(scene), "scene") if as_text else Document("scene", scene)
    try:
        return bool(load_document(document, {}, {}))
    except ifsrender.SceneError:
        return False


@pytest.mark.parametrize("scene", yaml.safe_load(SCENES))
def test_the_schema_passes_all_that_loads(scene):
    assert loads(scene, as_text=True)
    others = (
        (path, value, changed(scene, path, value)) for path in places(scene) for value in VALUES
    )
    assert not [
        (path, value)
        for path, value, other in others
        if (loads(other, as_text=False) or loads(other, as_text=True))
        and not VALIDATOR.is_valid(other)
    ]


@pytest.mark.parametrize("scene", yaml.safe_load(SCENES))
def test_both_refuse_a_wrong_key_or_name(scene):
    keys = [path for path in places(scene) if isinstance(path[-1], str)]
    wrong = [
        changed(scene, path, key="wrong")
        for path in keys
        if path[-2:-1] not in [("params",), ("sets",)]
    ]
    wrong += [changed(scene, path, None) for path in keys if len(path) == 2]
    names = ("type", "probabilities", "projection", "by", "method")
    wrong += [changed(scene, path, "wrong") for path in keys if path[-1] in names]
    wrong += [scene | {"tonemap": stages} for stages in (["lgo"], [{"log": 1, "flat": 1}])]
    assert not [each for each in wrong if VALIDATOR.is_valid(each) or loads(each, as_text=False)]


def test_a_number_is_text_where_text_is_wanted():
    system = {"type": "digraph", "sets": {1: [{"of": 1, "scale": 0.5, "name": 2.5}]}, "show": [1]}
    scene = load(system, title=2024)
    (piece,) = scene.system.sets["1"]
    assert (scene.title, piece.of, piece.name, scene.system.show) == ("2024", "1", "2.5", ["1"])


def test_keys_are_described_for_editors():
    models = scene_schema()["$defs"]
    assert models["IfsMap"]["properties"]["from"]["description"].startswith("The three points")
    assert models["IfsMap"]["properties"]["weight"]["description"].startswith("This piece's share")
    assert scene_schema()["properties"]["title"]["description"] == "A short name."
