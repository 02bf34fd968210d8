import io
import json
import os
import pty
import signal
import subprocess
import sys
import termios
from functools import partial
from importlib.metadata import version
from pathlib import Path

import jsonschema
import pytest
import yaml
from PIL import Image

from ifsrender.jit.notice import compile_begins
from ifsrender.subjects import attractor
from tests.conftest import GASKET_YAML
from tests.output.test_output import metadata

COMMAND = [sys.executable, "-m", "ifsrender"]


def test_renders_silently_to_every_output_and_makes_folders(run):
    assert run("gasket.yaml", "-o", "a/b/c.png", "-o", "d.EXR") == (0, b"", "")
    assert metadata("a/b/c.png")["ifsrender:samples"] == "50000"
    assert Path("d.EXR").read_bytes().startswith(b"\x76\x2f\x31\x01")


def test_overrides(run):
    flags = ["--size", "20x10", "--samples", "1e3", "--seed", "7", "--threads", "1", "-D", "r=1/4"]
    keys = ["--set", "image.background=#fff", "--set", "tonemap=[flat, {gamma: 2}]"]
    assert run("-o", "a.png", *flags, *keys, "gasket.yaml").status == 0
    scene = yaml.safe_load(metadata("a.png")["ifsrender:scene"])
    assert (scene["image"]["size"], scene["image"]["background"]) == ([20, 10], "#fff")
    assert (scene["render"]["samples"], scene["render"]["seed"]) == (1000, 7)
    assert scene["system"]["maps"][0]["scale"] == 0.25
    assert scene["tonemap"][1] == {"gamma": {"gamma": 2}}


@pytest.mark.parametrize("name", ["fern", "chair"], ids=["YAML", "TOML"])
def test_an_example_goes_through_stdin_to_stdout(run, monkeypatch, name):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(run("examples", name).out)))
    outcome = run("-", "-o", "-", "--size", "24x16", "--samples", "1e4")
    assert Image.open(io.BytesIO(outcome.out)).size == (24, 16)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.yaml -o a.png", "missing.yaml: cannot be read"),
        (". -o a.png", ".: cannot be read"),
        ("gasket.yaml", "--output"),
        ("gasket.yaml -o a.bmp", "end it in .png, .exr, .svg"),
        ("gasket.yaml -o a.png --size big", "gasket.yaml (override): image.size: is 'big'"),
        (
            "gasket.yaml -o a.png --size 30000 --set image.supersample=2",
            "lower size or supersample",
        ),
        ("gasket.yaml -o a.png --set view", "KEY=VALUE"),
        ("gasket.yaml -o a.png --set view.center=[1,", "--set view.center:"),
        ("gasket.yaml -o a.png -D s=1", "params.s: is not a param"),
        ("gasket.yaml -o a.png -D r=2", "gasket.yaml:4:7: system.maps[0]: the system diverges"),
        ("gasket.yaml -o a.png --threads 0", "--threads"),
        ("chek gasket.yaml", "did you mean 'check'"),
        ("examples fren", "did you mean 'fern'"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(run, arguments, message):
    outcome = run(*arguments.split())
    assert (outcome.status, outcome.out) == (2, b"")
    assert message in outcome.err
    assert [path.name for path in Path().iterdir()] == ["gasket.yaml"]


@pytest.mark.parametrize("output", ["gasket.yaml/a.png", "folder.png", "x" * 300 + ".png"])
def test_an_unwritable_output_fails_before_sampling(run, monkeypatch, output):
    Path("folder.png").mkdir()
    monkeypatch.setattr(attractor, "sampler_for", lambda *_, **__: pytest.fail("sampled"))
    outcome = run("gasket.yaml", "-o", output)
    assert outcome.status == 1
    assert outcome.err.startswith(f"{output}: cannot be written")


def test_warnings_go_to_stderr(run):
    outcome = run("gasket.yaml", "-o", "a.png", "-q", "--set", "color.palette=black")
    assert outcome.status == 0
    assert outcome.err.startswith("warning: gasket.yaml:1:1: the picture is all background")


def test_check_reports_every_file(run, write):
    write(GASKET_YAML.replace("1/2", "3/2"), "diverging.yaml")
    outcome = run("check", "diverging.yaml", "gasket.yaml", write("system: 1"))
    assert outcome.status == 2
    assert {line.split(":")[0] for line in outcome.err.splitlines()} == {
        "diverging.yaml",
        "gasket.yaml",
        "scene.yaml",
    }
    assert run("check", "gasket.yaml") == (0, b"", "gasket.yaml: ok\n")


def test_schema_tells_good_scenes_from_bad(run):
    schema = json.loads(run("schema").out)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator, scene = jsonschema.Draft202012Validator(schema), yaml.safe_load(GASKET_YAML)
    assert validator.is_valid(scene)
    assert not validator.is_valid(scene | {"image": {"sise": 3}})
    assert not validator.is_valid(scene | {"system": {"maps": [{"affine": [1, 2]}]}})


def test_version_and_help(run):
    assert run("--version").out.decode() == f"ifsrender {version('ifsrender')}\n"
    assert b"ifsrender fern.yaml -o fern.png" in run("--help").out
    assert b"--samples" in run("render", "--help").out


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ifsrender", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imports
    assert not any(name in imports for name in ("numba", "numpy", "pydantic"))


def test_a_terminal_gets_a_bar_and_ctrl_c_exits_with_130(write):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    arguments = ["gasket.yaml", "-o", "a.png", "--samples", "1e13"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with subprocess.Popen([*COMMAND, *arguments], stderr=terminal, preexec_fn=heed) as process:
        os.close(terminal)
        shown = b""
        while b"/10.0T" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    os.close(screen)
    assert [path.name for path in Path().iterdir()] == ["gasket.yaml"]


def test_what_samples_nothing_does_without_numba(run):
    run("gasket.yaml", "-o", "a.exr")
    for arguments in (["tonemap", "a.exr", "-o", "a.png"], ["convert", "gasket.yaml"]):
        command = [sys.executable, "-X", "importtime", "-m", "ifsrender", *arguments]
        imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        assert "pydantic" in imports
        assert "numba" not in imports


def test_convert_can_leave_what_exists(run, write):
    write("a { .5 0 0 .5 0 0 1 }\nb { .5 0 0 .5 1 0 1 }", "two.ifs")
    write("edited by hand", "a.yaml")
    assert run("convert", "two.ifs", "--all", "-o", "{name}.yaml", "--skip-existing").status == 0
    assert Path("a.yaml").read_text() == "edited by hand"
    assert "title: b" in Path("b.yaml").read_text()


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "utf-8"])
@pytest.mark.parametrize(
    "arguments",
    ["examples", "examples fern", "schema", "--help", "render -h", "info λ.yaml", "convert λ.yaml"],
)
def test_no_output_fails_on_a_narrow_code_page(run, write, monkeypatch, encoding, arguments):
    write("title: ∞ 葉\n" + GASKET_YAML, "λ.yaml")
    streams = {name: io.TextIOWrapper(io.BytesIO(), encoding) for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    assert run(*arguments.split()).status == 0
    assert streams["stdout"].buffer.getvalue()
    assert run("check", "∞.yaml").status == 2
    assert b"cannot be read" in streams["stderr"].buffer.getvalue()


@pytest.mark.parametrize(
    "keys",
    [
        ["view={center: [5, 5], width: 1}"],
        ["view={center: [0.4, 0.4], width: 0.05}"],
        ["view={center: [0.4, 0.4], width: 0.05}", "render.method=chaos"],
        ["view={projection: disc, center: [0.9, 0.9], width: 0.2}"],
        ["view={center: [0.9, 0.9], width: 0.1}", "draw.depth=2"],
    ],
    ids=["far off", "in a gap", "by chaos", "off the disc", "of shapes"],
)
def test_check_refuses_a_view_that_is_proven_to_miss(run, keys):
    flags = [f"--set={each}" for each in keys]
    outcome = run("check", "gasket.yaml", *flags)
    assert outcome.status == run("gasket.yaml", "-o", "a.png", *flags).status == 2
    assert "view: shows nothing" in outcome.err


def test_check_warns_of_a_view_far_from_a_set_that_has_no_bound(run, write):
    write(GASKET_YAML.replace("scale: r, center: [0, 0]", "formula: z*r + z^2/99"))
    outcome = run("check", "-q", "scene.yaml", "--set", "view={center: [3, 0], width: 1}")
    assert (outcome.status, "view: seems to miss the set" in outcome.err) == (0, True)
    assert run("check", "-q", "scene.yaml", "--set", "view={center: 1.4, width: 1}").err == ""


def test_check_passes_a_view_that_only_touches_the_set(run):
    assert run("check", "-q", "gasket.yaml", "--set", "view={center: 1, width: 1e-9}") == (
        0,
        b"",
        "",
    )


@pytest.mark.parametrize("alpha", [255, 100])
def test_tonemap_gives_a_direct_render_or_warns_that_the_old_background_shows(run, alpha):
    Image.new("RGBA", (4, 4), (200, 30, 30, alpha)).save("red.png")
    pictured = "gasket.yaml", "--set", "color={by: picture, picture: red.png}"
    white = "--set", "image.background=white"
    run(*pictured, "-o", "a.exr")
    run(*pictured, *white, "-o", "direct.png")
    outcome = run("tonemap", "a.exr", *white, "-o", "again.png")
    with Image.open("direct.png") as direct, Image.open("again.png") as again:
        is_same = direct.tobytes() == again.tobytes()
    assert (outcome.status, is_same) == (0, alpha == 255)
    assert ("image.background: stays as it was" in outcome.err) != is_same


def test_a_folder_given_as_a_scene_is_told_how_to_name_its_files(run, write):
    write("", "flames/a.flame")
    outcome = run("flames", "-o", "a.png")
    assert outcome.status == 2
    assert "name the files in it, as in flames/*" in outcome.err


def test_a_transparent_jpeg_is_refused_before_any_work(run, compilations):
    status, _, err = run("gasket.yaml", "-o", "a.jpg", "--set", "image.background=transparent")
    assert status and "background" in err and not compilations


@pytest.mark.parametrize(("is_terminal", "flags"), [(True, []), (True, ["-q"]), (False, [])])
def test_compiling_is_told_only_on_a_terminal(run, monkeypatch, capsysbinary, is_terminal, flags):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    before = run("check", "gasket.yaml", *flags).err
    compile_begins()
    told = before + capsysbinary.readouterr().err.decode()
    assert told.count("Compiling kernels") == (is_terminal and not flags)
