"""The deterministic algorithm."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import binary_dilation

import ifsrender
from ifsrender.examples import example_files
from ifsrender.planning.plan import plan
from tests.support import GASKET, SQUARE, UNIT_VIEW, load, refusal, render, system_of

UNIT_LINE = {"line": [[0, 0], [1, 0]]}
TRIANGLE = {"polygon": [[0, 0], [1, 0], [0, 1]]}
WHITE = {"palette": "white"}
SVG = "{http://www.w3.org/2000/svg}"


def copies(scene, panel=0):
    return np.vstack([each.points for each in plan(scene).work.vectors() if each.panel == panel])


@pytest.mark.parametrize("depth", [0, 1, 5])
def test_a_digraph_has_the_pieces_that_its_adjacency_matrix_predicts(depth):
    system = system_of("mcclure-curves") | {"layout": "grid"}
    scene = load(system, draw={"depth": depth, "initiator": UNIT_LINE})
    expected = np.linalg.matrix_power([[1, 2], [1, 1]], depth).sum(axis=1)
    assert [len(copies(scene, panel)) for panel in (0, 1)] == expected.tolist()


@pytest.mark.parametrize("extra", [{}, {"final": {"scale": 2}}])
def test_transitions_allow_only_their_own_words(extra):
    system = GASKET | {"transitions": (1 - np.eye(3)).tolist()} | extra
    assert len(copies(load(system, draw={"depth": 4, "initiator": TRIANGLE}))) == 3 * 2**3


@pytest.mark.parametrize(
    ("name", "panel", "ends"),
    [
        ("koch-steps", 4, [[0, 0], [1, 0]]),
        ("hilbert-initiators", 4, [[0, 0], [1, 1]]),
        ("hilbert-initiators", 5, [[0, 0], [1, 0]]),
        ("space-filling", 0, [[0, 0], [1, 0.5]]),
    ],
)
def test_curves_join_end_to_end(name, panel, ends):
    """Every end of a piece is the end of just one other, but for the curve's own two."""
    tips = copies(ifsrender.load(example_files()[name]), panel).reshape(-1, 2)
    places, counts = np.unique(np.round(tips + np.pi, 9), axis=0, return_counts=True)
    assert places[counts % 2 == 1] - np.pi == pytest.approx(np.array(ends), abs=1e-8)


@pytest.mark.parametrize(
    "name", ["sierpinski-v2", "sierpinski-vinf", "ti-trees", "fern-3d", "apollonian"]
)
def test_a_deep_drawing_lies_on_the_sampled_set(name):
    system = system_of(name) | ({"screen": 2} if "ti" in name else {})
    sampled = render(system, 100, 1e6)
    view = sampled._picture.scene.view.model_dump(exclude_none=True)
    start = {"fern-3d": [0, 0, 0], "apollonian": [1, 0], "ti-trees": [0.5, 0.5]}.get(name, [0, 0])
    draw = {"depth": 18 if "ti" in name else 8, "initiator": {"points": [start]}, "width": 0.3}
    drawn = render(system, 100, view=view, draw=draw).density
    assert drawn[binary_dilation(sampled.density > 0, iterations=2)].sum() > 0.995


def test_polygons_are_antialiased_to_their_area():
    draw, image = {"depth": 2, "initiator": TRIANGLE}, {"supersample": 4}
    view = {"center": [0.5, 0.5], "width": 1.5, "rotate": 10}
    pixels = render(GASKET, 50, view=view, image=image, draw=draw, color=WHITE).pixels[..., 0]
    assert pixels.mean() / 255 * 1.5**2 == pytest.approx(0.5 * 0.75**2, abs=0.003)
    assert len(np.unique(pixels)) > 3


def test_squares_leave_no_seams():
    draw = {"depth": 3, "initiator": {"polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]}}
    view = {"center": [0.5, 0.5], "width": 0.6, "rotate": 20}
    assert render(SQUARE, 50, view=view, draw=draw, color=WHITE).pixels.min() == 255


def test_a_line_has_its_width():
    draw = {"depth": 0, "initiator": {"line": [[-1, 0.503], [2, 0.503]]}, "width": 2.5}
    pixels = render(GASKET, 20, view=UNIT_VIEW, draw=draw, color=WHITE).pixels
    assert pixels[:, 10, 0].sum() / 255 == pytest.approx(2.5, abs=0.02)


def test_a_picture_is_copied_upright(write):
    photo = np.random.default_rng(0).integers(256, size=(4, 4, 3), dtype=np.uint8)
    Image.fromarray(photo).save("a.png")
    draw = {"depth": 1, "initiator": {"picture": "a.png"}}
    pixels = render(SQUARE, 8, view=UNIT_VIEW, draw=draw).pixels
    assert np.abs(pixels.astype(int) - np.tile(photo, (2, 2, 1))).max() <= 1


def test_an_svg_has_a_path_for_each_piece_and_its_title_as_text(write):
    title, draw = "a <b> & \x01c", {"depth": [1, 2], "initiator": TRIANGLE}
    render(GASKET, "200x100", view=UNIT_VIEW, draw=draw, title=title).save("a.svg")
    root = ElementTree.parse("a.svg").getroot()
    assert root.find(f"{SVG}title").text == "a <b> & c"
    left, right = (list(panel.iter(f"{SVG}path")) for panel in root.findall(f"{SVG}svg"))
    assert (len(left), len(right)) == (3, 9)
    assert left[-1].get("d") == "M0.0 100.0L50.0 100.0L0.0 50.0Z"


def test_an_svg_needs_shapes(run):
    outcome = run("gasket.yaml", "-o", "a.svg")
    assert (outcome.status, Path("a.svg").exists()) == (2, False)
    assert "add draw:" in outcome.err


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        ({"depth": 20}, "draw.depth: makes 3,486,784,401 pieces"),
        ({"depth": 1000}, "makes 1.3e477 pieces"),
        ({"depth": 1, "initiators": {"A": UNIT_LINE}}, "draw.initiators.A: is not a set"),
        ({"depth": 1, "initiator": UNIT_LINE | TRIANGLE}, "is not one shape"),
    ],
)
def test_what_cannot_be_drawn(draw, words):
    assert words in refusal(render, GASKET, draw=draw)


def test_a_finite_depth_needs_no_attractor():
    scene = load({"maps": [{"scale": 2}]}, draw={"depth": 3, "initiator": UNIT_LINE})
    assert copies(scene).tolist() == [[[0, 0], [8, 0]]]


def test_a_line_is_torn_at_a_branch_cut():
    draw = {"depth": 1, "initiator": {"line": [[-1, -1], [-1, 1.1]]}}
    (curve,) = copies(load({"maps": [{"formula": "sqrt(z)"}]}, draw=draw))
    assert np.nanmax(np.linalg.norm(np.diff(curve, axis=0), axis=1)) < 0.1


def test_a_piece_without_a_form_is_the_set_itself():
    sets = {"A": [{"of": "B"}], "B": [{"of": "B", "scale": 0.5}]}
    scene = load(
        {"type": "digraph", "sets": sets, "show": ["A"]}, draw={"depth": 1, "initiator": UNIT_LINE}
    )
    assert copies(scene).tolist() == [UNIT_LINE["line"]]
