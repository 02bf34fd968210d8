"""What users built on the first release still works. Names may be added here, and never removed."""

import inspect

import pytest

import ifsrender
from ifsrender.cli.main import cli
from tests.support import GASKET, info, load, render

# A flag that takes a value ends in =, and in =… if it may repeat.
CHOOSING = "--set=… -D=… --entry="
PICTURE = "--size= --samples= --seed="
FLAGS = {
    "render": f"-o=… --output=… {PICTURE} {CHOOSING} --all --skip-existing --checkpoint= "
    "--checkpoint-interval= --scheduler= --threads= --json -q --quiet",
    "check": f"{CHOOSING} --all -q --quiet",
    "info": f"--json {CHOOSING}",
    "tonemap": "-o=… --output=… --set=… -q --quiet",
    "convert": f"-o= --output= {CHOOSING} --all",
    "gallery": f"-o= --output= --title= {PICTURE} {CHOOSING} --threads= -q --quiet",
    "warp": "-o= --output= --size= --mask= --threads= -q --quiet",
    "examples": "",
    "schema": "",
}
INFO_KEYS = {
    "title": "",
    "type": "",
    "dimension": "value kind error assumes",
    "joint_spectral_radius": "lower upper",
    "attractor": "exists reason",
    "components": "",
    "bounds": "",
    "bounds_proven": "",
    "weights": "",
    "walk_probabilities": "",
}


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    offered = {
        name + ("" if option.is_flag else "=…" if option.multiple else "=")
        for option in cli.commands[command].params
        for name in option.opts
        if name.startswith("-")
    }
    assert set(FLAGS[command].split()) <= offered


def test_info_keys():
    found = info(GASKET)
    assert INFO_KEYS.keys() <= found.keys()
    assert all(key in found[name] for name, keys in INFO_KEYS.items() for key in keys.split())
    assert INFO_KEYS.keys() <= info({"type": "roots"}).keys()


def test_python_names():
    result = render(GASKET)  # first, since importing a package could hide a function of its name
    names = "RenderError RenderWarning SceneError Stage Tones info load render"
    assert set(names.split()) <= set(ifsrender.__all__)
    assert all(callable(getattr(ifsrender, name)) for name in ifsrender.__all__)
    for function, first, keywords in [
        (ifsrender.load, "source", "entry overrides params"),
        (ifsrender.render, "scene", "threads progress"),
        (ifsrender.info, "scene", ""),
        (result.save, "path", ""),
    ]:
        for arguments, named in [([0], {}), ([], {first: 0})]:
            inspect.signature(function).bind(*arguments, **named, **dict.fromkeys(keywords.split()))
    assert (result.pixels.shape, result.density.shape) == ((64, 64, 3), (64, 64))
    assert (result.samples, result.mass_in_view) == (200_000, pytest.approx(1))
    tones = ifsrender.Tones("level", "color", 2, 9).with_level("new")
    assert (tones.level, tones.color, tones.supersample, tones.samples) == ("new", "color", 2, 9)


def test_a_scene_error_lists_its_problems():
    with pytest.raises(ifsrender.SceneError) as caught:
        load({"maps": [{"scale": "x"}]})
    (problem,) = caught.value.problems
    assert (problem.path, problem.where) == (("system", "maps", 0, "scale"), "scene")
    assert "'x'" in problem.message
