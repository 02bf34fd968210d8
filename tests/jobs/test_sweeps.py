"""`--each`, and the fields of an output's name."""

import json
from pathlib import Path

import pytest
import yaml

from ifsrender.jobs.sweeps import values_in
from tests.conftest import GASKET_YAML
from tests.jobs.test_animation import GROWING
from tests.support import system_of


def written(folder="out"):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in files)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 0.50,1/3", ["1", "0.50", "1/3"]),
        ("-1..1,7", ["-1", "0", "1", "7"]),
        ("10..8", ["10", "9", "8"]),
        ("08..10", ["08", "09", "10"]),
        ("[0, 1],max(1,2),{a: [1, 2]}", ["[0, 1]", "max(1,2)", "{a: [1, 2]}"]),
        ("'a, b',it's,../c.map", ["'a, b'", "it's", "../c.map"]),
    ],
)
def test_how_values_are_written(text, values):
    assert values_in(text) == values


def test_each_value_gives_the_bytes_of_a_single_command(run):
    sweeps = ["--each", "r=0.50,1/3", "--each", "render.seed=08..09"]
    outcome = run("gasket.yaml", "-o", "out/{r}-{render.seed}.png", *sweeps, "--seed", 1, "--json")
    assert written() == ["0.50-08.png", "0.50-09.png", "1_3-08.png", "1_3-09.png"]
    assert json.loads(outcome.out)["scenes"][2]["each"] == {"r": "1/3", "render.seed": "08"}
    single = run("gasket.yaml", "-o", "-", "-D", "r=1/3", "--seed", 9)
    assert single.out == Path("out/1_3-09.png").read_bytes()


@pytest.mark.parametrize("name", ["realization", "system.realization"])
def test_the_realizations_of_a_superifs(run, write, name):
    scene = [write(yaml.dump({"system": system_of("sierpinski-v2")})), "--size=16", "--samples=1e4"]
    assert run(*scene, "--each", f"{name}=1..2", "-o", f"out/{{{name}}}.png").status == 0
    single = run(*scene, "--set", "system.realization=2", "-o", "-").out
    assert Path("out/1.png").read_bytes() != Path("out/2.png").read_bytes() == single


def test_a_param_comes_before_a_key_of_its_name(run, write):
    write(GASKET_YAML.replace("{r:", "{size:").replace(": r,", ": size,"))
    assert run("scene.yaml", "--each", "size=0.4", "-o", "-") == run(
        "gasket.yaml", "-D", "r=0.4", "-o", "-"
    )


def test_a_picture_and_an_animation_can_be_swept(run, write):
    run("gasket.yaml", "-o", "old.png")
    words = ["old.png", write(GROWING), "--each", "image.background=red,#00f"]
    assert run(*words, "-o", "out/{name}/{image.background}.gif").status == 0
    assert written() == ["old/#00f.gif", "old/red.gif", "scene/#00f.gif", "scene/red.gif"]


def test_a_value_that_fails_is_named_and_the_rest_render(run):
    outcome = run("gasket.yaml", "--each", "r=2,0.5", "-o", "out/{r}.png")
    assert (outcome.status, written()) == (2, ["0.5.png"])
    assert "(with r=2)" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--each r=0.4,0.5 -o a.png", "put {r} in the output"),
        ("--each r=0.4 -o {t}.png", "only {name}, {file}, {dir}, {r} and"),
        ("--each rr=1..50 -o {rr}.png", "did you mean 'r'"),
        ("--each render.sed=1,2 -o {render.sed}.png", "did you mean 'seed'"),
        ("--each r -o a.png", "write NAME=VALUES"),
        ("--each r=1,,2 -o {r}.png", "an empty value"),
        ("--each r=0.1..0.5 -o {r}.png", "two whole numbers"),
        ("--each r=1..99999999999 -o {r}.png", "has over 1,000,000"),
        ("--each r=1..2000 --each seed=1..2000 -o {r}.png", "makes over 1,000,000"),
        ("--each r=1 --each r=2 -o {r}.png", "given twice"),
        ("--each name=1,2 -o {name}.png", "write params.name"),
    ],
)
def test_a_bad_sweep_is_refused_once(run, arguments, words):
    outcome = run("gasket.yaml", *arguments.split())
    assert (outcome.status, outcome.err.count(words), written(".")) == (2, 1, ["gasket.yaml"])


def test_a_value_cannot_leave_the_folder(run):
    assert run("gasket.yaml", "--each", "title=../x,.", "-o", "out/{title}/a.png").status == 0
    assert written() == [".._x/a.png", "_/a.png"]


def test_a_gallery_shows_each_value(run):
    assert run("gallery", "gasket.yaml", "--each", "r=0.5,1/3", "-o", "site").status == 0
    assert written("site/pictures") == ["gasket-0.5.png", "gasket-1_3.png"]
    assert "gasket (r=1/3)" in Path("site/index.html").read_text()
    outcome = run("gallery", "gasket.yaml", "--each", "r=0.4,1/3", "-o", "site")
    assert outcome.err.endswith("1 rendered, 1 unchanged\n")
    assert written("site/pictures") == ["gasket-0.4.png", "gasket-1_3.png"]


@pytest.mark.parametrize("template", ["out/{dir}/{name}.png", "{dir}/out/{name}.png"])
def test_dir_is_the_folder_below_those_that_all_share(run, write, template):
    folders = ["", "x", "xy/z"]
    sources = [write(GASKET_YAML, str(Path("in", each, "a.yaml"))) for each in folders]
    outcome = run(sources[0], Path(sources[1]).absolute(), sources[2], "-o", template, "--json")
    expected = [[template.format(dir=each, name="a").replace("//", "/")] for each in folders]
    expected[0][0] = expected[0][0].lstrip("/")
    assert [each["outputs"] for each in json.loads(outcome.out)["scenes"]] == expected


def test_convert_fills_in_dir_too(run, write):
    sources = write(GASKET_YAML, "x/a.yaml"), write(GASKET_YAML, "y/a.yaml")
    assert run("convert", *sources, "-o", "out/{dir}/{name}.toml").status == 0
    assert written() == ["x/a.toml", "y/a.toml"]


@pytest.mark.parametrize(
    "names", [("seed", "render.seed"), ("render.seed", "seed"), ("r", "params.r")]
)
def test_one_thing_is_not_swept_under_two_names(run, names):
    sweeps = [word for name in names for word in ("--each", f"{name}=1")]
    status, _, err = run("gasket.yaml", *sweeps, "-o", "a.png")
    assert status == 2 and "is given twice" in err
