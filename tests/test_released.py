"""What users built on the first release still works. Names may be added here, and never removed."""

import inspect
import json
import shutil
from pathlib import Path

import pytest

import ifsrender
from ifsrender.cli.main import cli
from ifsrender.jobs import changes
from tests.support import FIXTURES, GASKET, info, load, render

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
    offered |= {name.removesuffix("…") for name in offered}  # what may repeat may be given once
    assert set(FLAGS[command].split()) <= offered


def test_the_last_entry_that_is_given_counts(run, write):
    source = write("a { .5 0 0 .5 0 0 1 }\nb { .5 0 0 .5 1 0 1 }", "two.ifs")
    assert run("convert", source, "--entry", "a", "--entry", "b", "-o", "b.yaml").status == 0
    assert "title: b" in Path("b.yaml").read_text()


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


def test_a_gallery_manifest_of_version_1_still_saves_the_work(run, write, monkeypatch):
    monkeypatch.setattr(changes, "own_version", lambda: "0.1.0")
    write((FIXTURES / "version-1-gallery.json").read_bytes(), "site/gallery.json")
    for name in ("pictures/version-1.png", "thumbnails/version-1.webp"):
        write("kept", f"site/{name}")
    outcome = run("gallery", FIXTURES / "version-1.yaml", "-o", "site")
    assert outcome == (0, b"", "site/index.html: 0 rendered, 1 unchanged\n")
    assert "1.356" in Path("site/pages/version-1.html").read_text("utf-8")


def test_a_report_holds_all_that_version_1_did(run, write):
    for name in ("version-1.yaml", "kept.yaml"):
        shutil.copy(FIXTURES / "version-1.yaml", name)
    write("", "out/kept.png")
    sources = "version-1.yaml", "kept.yaml", write("system: {maps: [{scale: 2}]}", "bad.yaml")
    report = json.loads(run(*sources, "-o", "out/{name}.png", "--skip-existing", "--json").out)
    released = json.loads((FIXTURES / "version-1-report.json").read_bytes())
    assert report["version"] == released["version"]
    for new, old in zip(report["scenes"], released["scenes"], strict=True):
        assert type(new["seconds"]) is type(old.pop("seconds"))
        assert {key: new[key] for key in old} == old
