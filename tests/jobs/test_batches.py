"""Many scenes in one command."""

import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

from ifsrender.jobs import outputs
from ifsrender.scene import loader
from tests.conftest import GASKET_YAML


def names(folder="out"):
    return sorted(path.name for path in Path(folder).iterdir())


def test_a_batch_gives_the_bytes_of_single_commands(run, write):
    other = write(GASKET_YAML.replace("1/2", "1/3"), "in/other one.yml")
    assert run("gasket.yaml", other, "-o", "out/{name}.png", "-o", "out/{name}.exr") == (0, b"", "")
    assert names() == ["gasket.exr", "gasket.png", "other one.exr", "other one.png"]
    assert run(other, "-o", "-").out == Path("out/other one.png").read_bytes()


def test_bad_scenes_are_reported_and_the_rest_render(run, write):
    sources = [write("system: 1", "a.yaml"), write(GASKET_YAML.replace("1/2", "2"), "b.yaml")]
    outcome = run(*sources, "c.yaml", "gasket.yaml", "-o", "out/{name}.png", "--json")
    report = json.loads(outcome.out)["scenes"]
    assert (outcome.status, names()) == (2, ["gasket.png"])
    assert [each["status"] for each in report] == ["failed"] * 3 + ["rendered"]
    assert all(each["error"].startswith(each["source"]) for each in report[:3])
    assert all(each["error"] in outcome.err for each in report[:3])
    assert (report[3]["outputs"], report[3]["samples"]) == (["out/gasket.png"], 50_000)


def test_a_failed_write_gives_1_and_the_rest_render(run, write):
    Path("out/gasket.png").mkdir(parents=True)
    assert run("gasket.yaml", write(GASKET_YAML), "-o", "out/{name}.png").status == 1
    assert Path("out/scene.png").is_file()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("gasket.yaml in/gasket.yaml -o {name}.png", "for both gasket.yaml and in/gasket.yaml"),
        ("gasket.yaml in/b.yaml -o a.png", "put {name}"),
        ("gasket.yaml in/b.yaml -o -", "put {name}"),
        ("gasket.yaml -o a.png -o in/../a.png", "would be written twice"),
        ("gasket.yaml -o a.png --checkpoint gasket.yaml", "gasket.yaml: is an input too"),
        ("gasket.yaml in/b.yaml -o {name}.png --checkpoint a.ckpt", "a.ckpt: would be written"),
        ("gasket.yaml in/old.png -o in/{name}.png", "in/old.png: is an input too"),
        (
            "gasket.yaml -o in/old.png --set color={by:\tpicture,picture:\tin/old.png}",
            "an input too",
        ),
        ("gasket.yaml -o {name.__class__}.png", "only {name}"),
        ("rendr gasket.yaml -o a.png", "rendr: cannot be read"),
        ("gasket.yaml -o a.png --checkpoint a.png", "give the checkpoint a name of its own"),
        ("gasket.yaml -o - --json", "both need stdout"),
    ],
)
def test_clashes_are_refused_before_anything_renders(run, write, arguments, words):
    run(write(GASKET_YAML, "in/gasket.yaml"), "-o", "in/old.png")
    write(GASKET_YAML, "in/b.yaml")
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    outcome = run(*arguments.split(" "))
    assert (outcome.status, outcome.out) == (2, b"")
    assert words in outcome.err
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_entries_of_one_name_are_told_apart_by_their_file(run, write):
    entry = "fern { .5 0 0 .5 0 0 .5  .5 0 0 .5 1 0 .5 }\ncomment { no numbers }"
    small = ["--size", "8", "--samples", "1e3"]
    assert (
        run(
            write(entry, "a.ifs"), write(entry, "b.ifs"), "-o", "out/{file}-{name}.png", *small
        ).status
        == 0
    )
    assert names() == ["a-fern.png", "b-fern.png"]


def test_skip_existing(run, write):
    write("old", "out/gasket.png")
    outcome = run(
        "gasket.yaml", write(GASKET_YAML), "-o", "out/{name}.png", "--skip-existing", "--json"
    )
    assert [each["status"] for each in json.loads(outcome.out)["scenes"]] == ["skipped", "rendered"]
    assert Path("out/gasket.png").read_text() == "old"


@pytest.mark.parametrize("suffix", ["png", "exr"])
def test_a_picture_is_a_scene_that_reproduces_itself(run, monkeypatch, suffix):
    run(
        "gasket.yaml",
        "-o",
        f"a.{suffix}",
        "-o",
        "direct.png",
        "--set",
        "image.depth=16",
        "--seed",
        3,
    )
    assert run(f"a.{suffix}", "-o", f"b.{suffix}").status == 0
    content = Path(f"a.{suffix}").read_bytes()
    assert Path(f"b.{suffix}").read_bytes() == content
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert run("-", "-o", "-").out == Path("direct.png").read_bytes()


@pytest.mark.parametrize("suffix", ["png", "exr"])
def test_a_damaged_picture_is_refused(run, write, suffix):
    run("gasket.yaml", "-o", f"a.{suffix}")
    outcome = run(write(Path(f"a.{suffix}").read_bytes()[:60], f"b.{suffix}"), "-o", "c.png")
    assert outcome.status == 2
    assert outcome.err.startswith(f"b.{suffix}: ")


@pytest.mark.parametrize("supersample", [1, 3])
@pytest.mark.parametrize("change", [[], ["tonemap=[equalize]", "image.background=navy"]])
def test_developing_again_gives_the_direct_render(run, supersample, change):
    scene = ["gasket.yaml", "--set", f"image.supersample={supersample}"]
    settings = [word for each in change for word in ("--set", each)]
    run(*scene, "-o", "a.exr")
    assert run("tonemap", "a.exr", "-o", "-", *settings) == run(*scene, "-o", "-", *settings)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("a.exr -o b.png --set view.rotate=5", "view.rotate: needs new samples"),
        ("a.exr -o b.png --set color.palette=ember", "color.palette: needs new samples"),
        ("a.exr -o a.exr", "is an input too"),
        ("a.png -o b.png", "it is not an EXR"),
        ("cut.exr -o b.png", "cut.exr: cannot be read"),
    ],
)
def test_what_cannot_be_developed(run, write, arguments, words):
    run("gasket.yaml", "-o", "a.exr", "-o", "a.png")
    write(Path("a.exr").read_bytes()[:-2000], "cut.exr")
    outcome = run("tonemap", *arguments.split())
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_the_exr_library_keeps_quiet_about_a_damaged_file(run, write, monkeypatch, unbuffered):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    run("gasket.yaml", "-o", "a.exr")
    command = ["tonemap", write(Path("a.exr").read_bytes()[:3000], "cut.exr"), "-o", "-"]
    child = subprocess.run([sys.executable, "-m", "ifsrender", *command], capture_output=True)
    assert (child.returncode, child.stdout, child.stderr.count(b"\n")) == (2, b"", 1)


def test_a_plain_render_imports_nothing_of_dask(write):
    command = [sys.executable, "-X", "importtime", "-m", "ifsrender", "gasket.yaml", "-o", "a.png"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "numba" in imports
    assert "dask" not in imports
    assert "distributed" not in imports


def test_each_scene_is_loaded_once_and_each_folder_tried_once(run, monkeypatch):
    loads, trials, load = [], [], loader.load_document
    monkeypatch.setattr(loader, "load_document", lambda *each: loads.append(1) or load(*each))
    monkeypatch.setattr(outputs, "check_writable", trials.append)
    Path("out/3.png").mkdir(parents=True)
    run("gasket.yaml", "--each", "seed=1..4", "-o", "out/{seed}.png")
    assert (len(loads), trials) == (4, [Path("out/1.png"), Path("out/3.png")])
