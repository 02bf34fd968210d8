"""Whatever is in a file, the answer is a result or a located error."""

import cmath
import io
import warnings

import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import ifsrender
from ifsrender.documents.palettes import read_map
from ifsrender.documents.text import decode
from ifsrender.examples import example_files
from ifsrender.importers.formats import read_entries
from ifsrender.notation.expressions import FUNCTIONS, ExpressionError, evaluate
from ifsrender.scene.loader import load_document
from ifsrender.scene.writer import data_of, dump, readable
from tests.support import FIXTURES

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)

EXAMPLES = {path.name: path.read_bytes() for path in example_files().values()}
NUMBERS = ["0", "1", "-1", ".5", "-.000000", "1e308", "1e-320", "9" * 400, "2i", "nan", "inf", "−1"]
NAMES = ["pi", "e", "i", "x", "z", "auto", "all", "both", "true", "null", "digraph", "log", "#f00"]
WORDS = NUMBERS + NAMES
SIGNS = [*"+-*/^%(),.[]{}:;'\"#&<>=\t\n\r\0\x1a ", "**", "(3D)", "- ", "<<", "é"]


def joined(words):
    return st.lists(st.sampled_from(words), max_size=12).map("".join)


@st.composite
def damaged(draw, content):
    """The content with a few stretches replaced."""
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(content)))
        new = draw(joined(WORDS + SIGNS).map(str.encode) | st.binary(max_size=4))
        content = content[:start] + new + content[start + draw(st.integers(0, 12)) :]
    return content


def scenes_in(content, name):
    """The scenes that load. Every error must say where it is, and what to do."""

    def attempt(action):
        try:
            with warnings.catch_warnings(action="ignore", category=ifsrender.RenderWarning):
                return action()
        except ifsrender.SceneError as error:
            assert error.problems
            assert all(each.where.startswith(name) and each.message for each in error.problems)
            return []

    entries = attempt(lambda: read_entries(io.BytesIO(content), name))
    loads = (lambda entry=entry: [load_document(entry.read(), {}, {})] for entry in entries)
    return [scene for load in loads for scene in attempt(load)]


def check_round_trips(content, name):
    for scene in scenes_in(content, name):
        (again,) = scenes_in(dump(scene).encode(), "again.yaml")
        assert data_of(again) == data_of(scene)
        assert scenes_in(readable(scene).encode(), "again.yaml") == [scene]


expressions = st.recursive(
    st.sampled_from(WORDS),
    lambda parts: (
        st.builds("({}{}{})".format, parts, st.sampled_from("+-*/^%,"), parts)
        | st.builds("{}({})".format, st.sampled_from(sorted(FUNCTIONS)), parts)
    ),
    max_leaves=8,
)


@seeded
@given(expressions | joined(WORDS + SIGNS) | st.text(max_size=20))
def test_an_expression_is_a_finite_number_or_an_error(text):
    try:
        assert cmath.isfinite(evaluate(text, {}))
    except ExpressionError as error:
        assert "; " in str(error)


@seeded
@given(expressions)
def test_formulas(text):
    check_round_trips(yaml.dump({"system": {"maps": [{"formula": text}]}}).encode(), "a.yaml")


@seeded
@given(st.data(), st.sampled_from(sorted(EXAMPLES)))
def test_damaged_scenes(data, name):
    check_round_trips(data.draw(damaged(EXAMPLES[name])), name)


values = st.recursive(
    st.sampled_from(WORDS) | st.none(),
    lambda parts: (
        st.lists(parts, max_size=4) | st.dictionaries(st.sampled_from(WORDS), parts, max_size=2)
    ),
    max_leaves=6,
)


@seeded
@given(st.data(), st.sampled_from([name for name in sorted(EXAMPLES) if name.endswith("yaml")]))
def test_any_value_in_any_place(data, name):
    (scene,) = scenes_in(EXAMPLES[name], name)
    parent = whole = data_of(scene)
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent)))
        )
        if not (
            isinstance(parent[key], dict | list) and parent[key] and data.draw(st.integers(0, 5))
        ):
            break
        parent = parent[key]
    parent[key] = data.draw(values)
    check_round_trips(yaml.dump(whole, sort_keys=False).encode(), name)


@settings(seeded, max_examples=100)
@given(st.data(), st.sampled_from(["quirks.ifs", "flames.flame"]))
def test_damaged_collections(data, name):
    check_round_trips(data.draw(damaged((FIXTURES / name).read_bytes())), name)


@seeded
@given(damaged((FIXTURES / "quirks.map").read_bytes()) | st.binary(max_size=40))
def test_damaged_palettes(content):
    try:
        assert all(len(color) == 7 for color in read_map(decode(content)).hexes)
    except ValueError as error:
        assert "; give red, green and blue" in str(error)
