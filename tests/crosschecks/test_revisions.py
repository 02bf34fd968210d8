"""Random revisions of the shipped scenes, in several layouts, against the same changes to data."""

import copy
import json
import tomllib
from pathlib import Path

import pytest
import tomli_w
import yaml

from ifsrender.documents.revisions import Assign, Duplicate, Insert, Remove, revised
from ifsrender.documents.yaml import read_yaml
from tests.crosschecks.seeds import each_of, members

SCENES = sorted((Path(__file__).parents[2] / "scenes").iterdir())
VALUES = [
    *(3, -0.25, 1e-7, True, "1/3", "-sqrt(2)", "#ff8800", "max(a, b)", "(1", "é: 😀", "it's", ""),
    *([1, "1/2"], [[1, 0], [0, 1]], [], {}, {"scale": "1/2", "translate": [0, 1]}),
]


def read(text, kind):
    text = text.lstrip("\ufeff").replace("\r\n", "\n")
    return tomllib.loads(text) if kind == "toml" else read_yaml(text, "").data


def in_words(data):
    """A copy that shares no parts, with every scalar as text."""
    if isinstance(data, dict):
        return {key: in_words(value) for key, value in data.items()}
    if isinstance(data, list):
        return [in_words(item) for item in data]
    return str(data).lower() if isinstance(data, bool) else str(data)


def as_shipped(path, data):
    return path.read_text("utf-8"), path.suffix[1:]


def in_blocks(path, data):
    return yaml.safe_dump(data, sort_keys=False, allow_unicode=True), "yaml"


def in_flow(path, data):
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=True, width=60), "yaml"


def with_aliases(path, data):
    seen = {}

    def shared(value):
        if isinstance(value, dict):
            value = {key: shared(each) for key, each in value.items()}
        elif isinstance(value, list):
            value = [shared(each) for each in value + value[:1]]
        return seen.setdefault(repr(value), value)

    return yaml.safe_dump(shared(data), sort_keys=False, default_flow_style=None), "yaml"


def as_json(path, data):
    return json.dumps(data, indent=2, ensure_ascii=False), "yaml"


def as_toml(path, data):
    return tomli_w.dumps(data), "toml"


def revise_at_random(data, random):
    """Change the data in place, and give the revision that says the same."""
    path, holder = (), data
    while True:
        keys = list(holder) if isinstance(holder, dict) else list(range(len(holder)))
        key = keys[random.integers(len(keys))] if keys else None
        if key is None or not isinstance(holder[key], dict | list) or random.random() < 0.25:
            break
        path, holder = (*path, key), holder[key]
    value = copy.deepcopy(VALUES[random.integers(len(VALUES))])
    action = random.choice(["new", "assign", "remove", "copy"]) if keys else "new"
    if isinstance(holder, list):
        if holder and all(isinstance(item, dict) for item in holder):
            value = {"scale": value}
        if action == "new":
            holder.insert(index := int(random.integers(len(holder) + 1)), copy.deepcopy(value))
            return Insert((*path, index), value)
        if action == "copy":
            holder.insert(key, copy.deepcopy(holder[key]))
            return Duplicate((*path, key))
    if action == "remove" and (path or len(keys) > 1):
        del holder[key]
        return Remove((*path, key))
    key = f"new {random.integers(99)}" if action == "new" else key
    holder[key] = copy.deepcopy(value)
    return Assign((*path, key), value)


@members(1)
@each_of(as_shipped, in_blocks, in_flow, with_aliases, as_json, as_toml)
def test_revised_text_holds_the_revised_data(family, random):
    for path in SCENES:
        text, kind = family(path, read(path.read_text("utf-8"), path.suffix[1:]))
        if is_windows := random.random() < 0.3:
            text = "\ufeff" + text.replace("\n", "\r\n")
        data = in_words(read(text, kind))
        revisions = [revise_at_random(data, random) for _ in range(4)]
        new = revised(text, kind, revisions)
        assert in_words(read(new, kind)) == in_words(data), (path.name, revisions)
        assert new.count("\r\n") == new.count("\n") * is_windows
        if family is as_json:
            json.loads(new.lstrip("\ufeff"))


SHARING = """\
base: &base  # shared
  scale: &half 1/2
  translate: &step [*half, 0]
maps:
  # first
  - &turned {<<: *base, rotate: 60}
  - <<: [*turned, {color: 1}]
    # its own
    translate: *step

  - *base
  - [  # rows
    {scale: max(1, 2)},  # a
    *turned , *half
    ]
  - - 1
    - |
      text
last: *turned"""

SCATTERED = """\
params.r = 0.5  # a
"a title" = '''
[not.a.table]'''
params.s.min = 0

# first
[[system.maps]]
scale = { a.b = 1, c = [1,
  2], a.d = 2 }
[image]
size = [  # b
  1,  # c
  2
]
[system.maps.post]
  scale.x = 2
[[system.maps]]
[[system.maps.more]]
a = 1
[system]
type = "ifs"
"""


@members(2)
@pytest.mark.parametrize(
    ("text", "kind"), [(SHARING, "yaml"), (SCATTERED, "toml")], ids=["yaml", "toml"]
)
def test_shared_and_scattered_values_change_one_at_a_time(text, kind, random):
    for _ in range(40):
        data = in_words(read(text, kind))
        revisions = [revise_at_random(data, random) for _ in range(3)]
        assert in_words(read(revised(text, kind, revisions), kind)) == in_words(data), revisions


@members(1)
@each_of(as_shipped, in_blocks, as_toml)
def test_a_new_scalar_changes_only_its_own_line(family, random):
    for path in SCENES:
        text, kind = family(path, data := read(path.read_text("utf-8"), path.suffix[1:]))
        keys, value = (), data
        while isinstance(value, dict | list) and value:
            choices = (
                range(len(value))
                if isinstance(value, list)
                else sorted(value.keys() - {"description"})
            )
            keys = (*keys, choices[random.integers(len(choices))])
            value = value[keys[-1]]
        if isinstance(value, dict | list):  # an empty one, which is no scalar
            continue
        new = revised(text, kind, [Assign(keys, "new")])
        assert sum(a != b for a, b in zip(text.split("\n"), new.split("\n"), strict=True)) == 1
