"""A scene's name that is no file's leads to the scene that was meant."""

from pathlib import Path

import pytest

import ifsrender
from ifsrender.examples import example_files
from tests.conftest import GASKET_YAML
from tests.support import refusal

SAVE_FERN = "ifsrender examples fern > fern.yaml"


@pytest.mark.parametrize(
    "arguments",
    [
        "fern",
        "fern -o f.png",
        "render fern -o f.png",
        "check fern",
        "info fern",
        "convert fern",
        "preview fern --no-browser",
        "gallery gasket.yaml fern -o site",
        "warp gasket.yaml fern fern -o f.png",
    ],
)
def test_every_command_names_examples(run, arguments):
    status, out, err = run(*arguments.split())
    assert (status, out) == (2, b"")
    assert f"fern is a shipped scene, so save it first: {SAVE_FERN}" in err
    assert [path.name for path in Path().iterdir()] == ["gasket.yaml"]


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("fern.yaml", SAVE_FERN),
        ("Fern.yml", SAVE_FERN),
        ("scenes/fern.yaml", SAVE_FERN),
        ("fren", f"did you mean the shipped scene 'fern'? Save it first: {SAVE_FERN}"),
        ("serpinsky.yaml", "ifsrender examples sierpinski > sierpinski.yaml"),
        ("chair.yaml", "ifsrender examples chair > chair.toml"),
        ("gasket", "did you mean 'gasket.yaml'?"),
        ("gaskit.toml", "did you mean 'gasket.yaml'?"),
        ("fern.ifs", "check the path, or pick a scene from ifsrender examples"),
        ("qqq.yaml", "check the path, or pick a scene from ifsrender examples"),
    ],
)
def test_near_misses(write, name, advice):
    assert refusal(ifsrender.load, name).endswith(advice)


@pytest.mark.parametrize("name", ["fern", "fren.yaml", "fern.toml", "elsewhere/fern.yaml"])
def test_the_advice_never_writes_over_a_scene(write, name):
    write(GASKET_YAML, "fern.yaml")
    assert refusal(ifsrender.load, name).endswith("did you mean 'fern.yaml'?")


def test_no_example_is_taken_for_a_mistyped_command(run):
    for name in example_files():
        assert f"ifsrender examples {name} >" in run(name).err
