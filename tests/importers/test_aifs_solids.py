"""How IFStile's sets in space are shown."""

import numpy as np
import pytest

import ifsrender
from ifsrender.maps import affine

TETRAHEDRON = "@\n$dim=3\nA=1/2*(1|[1,0,0]|[0,1,0]|[0,0,1])*A\n"
FROM_X = f"{TETRAHEDRON}$camera=[[5,0,0],[0,0,0],[0,0,1],40]"


def test_a_set_in_space_is_a_solid():
    scene = ifsrender.loads(TETRAHEDRON)
    assert (scene.style_name, scene.view.orbit, scene.style.solid.perspective) == ("solid", None, 0)


@pytest.mark.parametrize(
    "text",
    [
        "$dim=2\nA=1/2*A",
        "$dim=3\n$subspace=g 0\ng=$companion([-1,1,1])\nA=g^-1*A",
        "$dim=3\nA=(1/9|[1,0,0]/9|1.1)*A",
    ],
)
def test_a_flat_or_unbounded_set_is_no_solid(text):
    assert ifsrender.loads(f"@\n{text}").style is None


@pytest.mark.parametrize(
    ("eye", "target", "up"),
    [
        ([0, 0, 5], [0, 0, 0], [0, 1, 0]),
        ([0, 1, -3], [0, 1, 0], [0, 1, 0]),
        ([0, 4, 0], [0, 0, 0], [1, 0, 0]),
        ([0, -4, 0], [0, 0, 0], [0, 0, 1]),
        ([-4, 2, -1], [1, 2, 3], [0.2, -0.1, -0.6]),
    ],
)
def test_the_view_looks_along_the_camera_and_is_upright(eye, target, up):
    view = ifsrender.loads(f"{TETRAHEDRON}$camera=[{eye},{target},{up},30]").view
    turn = affine.orbit(*view.orbit)
    back = np.subtract(eye, target)
    np.testing.assert_allclose(turn[2], back / np.linalg.norm(back), atol=1e-7)
    x, y = affine.rotation(view.rotate) @ turn[:2] @ up
    assert abs(x) < 1e-7 < y


def test_an_inherited_camera_uses_the_childs_variables():
    parent = "@G\n$a=h\n$dim=3\nA=1/2*A\nx=0\n$camera=[[x,0,1],[0,0,0],[0,1,0],150]\n"
    scene = ifsrender.loads(f"{parent}@:G\nx=1")
    assert (scene.view.orbit, scene.style.solid.perspective) == ((45, 0), 120)


@pytest.mark.parametrize(
    ("overrides", "look", "orbit", "rotate"),
    [
        ({}, "solid", (90, 0), -90),
        ({"view.orbit": [10, 20]}, "solid", (10, 20), 0),
        ({"view.rotate": 5, "view.orbit": [10, 20]}, "solid", (10, 20), 5),
        ({"style.solid.perspective": 0}, "solid", (90, 0), -90),
        ({"style": "density"}, "density", (90, 0), -90),
        ({"style.ink.width": 2}, "ink", (90, 0), -90),
        ({"tonemap": ["log"]}, "density", (90, 0), -90),
        ({"chaos_game.points": 10}, "density", (90, 0), -90),
    ],
)
def test_overrides_win(write, overrides, look, orbit, rotate):
    scene = ifsrender.load(write(FROM_X, "a.aifs"), overrides=overrides)
    assert (scene.style_name, scene.view.orbit, scene.view.rotate) == (look, orbit, rotate)


def test_the_cameras_perspective_gives_way_to_snap(write):
    name, snap = write(FROM_X, "a.aifs"), {"view.snap": True}
    assert ifsrender.load(name).style.solid.perspective == 40
    assert ifsrender.load(name, overrides=snap).style.solid.perspective == 0
    assert ifsrender.load(name, overrides=snap | {"tonemap": ["log"]}).style is None


@pytest.mark.parametrize(
    ("camera", "words"),
    [
        ("0 0 'any'", "write it as"),
        ("[0,0,1,0]", "write it as"),
        ("[[0,0,1],[0,0,0],[0,1,[]],30]", "give a number"),
        ("[[0,0,far],[0,0,0],[0,1,0],30]", "'far' is not defined"),
        ("[$vector(),[0,0,0],[0,1,0],30]", "search for"),
        ("[[0,0,1],[0,0,1],[0,1,0],30]", "at its target"),
        ("[[0,0,1e308],[0,0,-1e308],[0,1,0],30]", "overflows"),
        ("[[0,0,1],[0,0,0],[0,0,0],30]", "is zero"),
        ("[[1,2,3],[0,0,0],[1,2,3],30]", "line of sight"),
        ("[[0,0,1],[0,0,0],[0,1,0],0]", "angle is 0"),
    ],
)
def test_a_faulty_camera_is_left_out(camera, words):
    with pytest.warns(ifsrender.RenderWarning, match=rf":4:\d+: .*\$camera is left out: .*{words}"):
        scene = ifsrender.loads(f"{TETRAHEDRON}$camera={camera}")
    assert (scene.style_name, scene.view.orbit) == ("solid", None)


def test_a_flat_sets_camera_is_left_out():
    with pytest.warns(ifsrender.RenderWarning, match=r"\$camera is left out$"):
        ifsrender.loads("@\n$dim=2\nA=1/2*A\n$camera=[0,0,1,0]")


def test_a_converted_scene_keeps_its_style_and_view(run, write):
    assert run("convert", write(FROM_X, "a.aifs"), "-o", "a.yaml").status == 0
    assert ifsrender.load("a.yaml") == ifsrender.load("a.aifs")


def test_a_set_with_no_bounds_is_drawn_by_density_unless_a_solid_is_asked_for(run, write):
    name = write("@\n$dim=3\nA=(1/9|[1,0,0]/9|[0,1,1]/9)*A|2*B\nB=0.55*A", "a.aifs")
    outcome = run(name, "--size", 32, "-o", "a.png")
    assert outcome.status == 0
    assert "the density is drawn" in outcome.err
    assert ifsrender.load("a.png").style_name == "density"
    outcome = run(name, "--size", 32, "-o", "b.png", "--set", "style=solid")
    assert outcome.status == 2
    assert "solid needs affine maps that contract" in outcome.err
