"""The Tab key, through click's protocol and in a real bash."""

import os
import pty
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ifsrender.examples import example_files
from ifsrender.scene.keys import keys_starting
from tests.support import FIXTURES

FILES = "<files>"
SAMPLING = ("samples", "quality", "seed", "method")
DIGRAPH = "system: {type: digraph, sets: {Left: [{of: Left, scale: 0.5}]}}"


def asking(words, shell="bash"):
    """The variables that a shell sets, when the cursor is at the end of these words."""
    last = words.split(" ")[-1] if shell == "fish" else str(words.count(" ") + 1)
    line = {"COMP_WORDS": f"ifsrender {words}", "COMP_CWORD": last}
    return line | {"_IFSRENDER_COMPLETE": f"{shell}_complete"}


@pytest.fixture
def offers(run, write, monkeypatch):
    write(DIGRAPH, "digraph.yaml")
    write("a { .5 0 0 .5 0 0 1 }\nb { .5 0 0 .5 1 0 1 }", "two.ifs")

    def offered(words, shell="bash"):
        for name, value in asking(words, shell).items():
            monkeypatch.setenv(name, value)
        status, out, err = run()
        assert (status, err) == (0, "")
        lines = out.decode().strip("\n").splitlines()
        if shell == "zsh":
            pairs = zip(lines[::3], lines[1::3], strict=True)
        else:
            pairs = (line.partition("\t")[0].split(",", 1) for line in lines)
        return [value if kind == "plain" else FILES for kind, value in pairs]

    return offered


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("exa", ["examples", FILES]),
        ("--thr", ["--threads"]),
        ("nonsense --thr", ["--threads"]),
        ("examples fer", ["fern", "fern-3d"]),
        ("palettes auro", ["aurora"]),
        ("gasket.yaml --set color.pal", ["color.palette=", "color.palette_mode="]),
        ("--set view.wi", ["view.width="]),
        ("tonemap a.exr --set image.back", ["image.background="]),
        ("gasket.yaml --set par", [f"params.r{key}=" for key in ("", ".value", ".min", ".max")]),
        ("gasket.yaml -D ", ["r="]),
        ("info gasket.yaml -D ", ["r="]),
        ("gasket.yaml --each r", ["r=", "realization=", *(f"render.{key}=" for key in SAMPLING)]),
        ("gallery gasket.yaml --each see", ["seed="]),
        ("gasket.yaml --each color.palette=ember,viri", ["color.palette=ember,viridis"]),
        ("gasket.yaml --each r=1..3 --thr", ["--threads"]),
        ("gasket.yaml --set system.maps[", [f"system.maps[{n}]." for n in range(3)]),
        ("gasket.yaml --set system.maps[2].wei", ["system.maps[2].weight="]),
        ("gasket.yaml --set system.se", []),
        ("digraph.yaml --set system.se", ["system.sets.Left="]),
        ("digraph.yaml --set system.sets.Left[0].of", ["system.sets.Left[0].of="]),
        ("two.ifs --entry ", ["a", "b"]),
        ("two.ifs --entry b --set system.maps[", ["system.maps[0]."]),
        ("gasket.yaml --set color.palette=viri", ["color.palette=viridis"]),
        ("gasket.yaml --set color.palette=viridis_", ["color.palette=viridis_r"]),
        ("gasket.yaml --set style=d", ["style=density", "style=distribution"]),
        ("gasket.yaml --set view.flip=", ["view.flip=true", "view.flip=false"]),
        ("gasket.yaml --set image.depth=", ["image.depth=8", "image.depth=16"]),
        ("gasket.yaml --set image.filter=ga", ["image.filter=gaussian"]),
        ("gasket.yaml --set image.background=tr", ["image.background=transparent"]),
        ("gasket.yaml --set system.type=di", ["system.type=digraph"]),
        ("gasket.yaml --set animate.param=", ["animate.param=r"]),
        ("gasket.yaml --set title=", []),
        ("gasket.yaml --set nonsense[1].=", []),
    ],
)
def test_what_is_offered(offers, words, expected):
    assert offers(words) == expected


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_other_shells_get_the_same(offers, shell):
    assert offers("gasket.yaml --set style=i", shell) == ["style=ink"]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--set color.blend =", ["light", "srgb"]),
        ("--set color.palette = viri", ["viridis"]),
        ("--set color.palette = cmap : pi", ["pink"]),
        ("gasket.yaml --set = style = i", ["ink"]),
        ("--set style = ink gasket.yaml -D ", ["r="]),
        ("gasket.yaml --set style = ink --set view.wi", ["view.width="]),
    ],
)
def test_words_as_bash_cuts_them(offers, words, expected):
    assert offers(words) == expected


@pytest.mark.parametrize(
    "words",
    [
        *("a.yaml", "a.yaml -o", "a.yaml --checkpoint", "render", "check", "info", "preview"),
        *("gallery", "convert", "convert a.ifs -o", "tonemap", "warp a.png", "warp a.png b c -o"),
        *("fit", "fit a.png -o", "fit a.png --overlay"),
    ],
)
def test_file_names(offers, words):
    assert offers(f"{words} ") == [FILES]


@pytest.mark.parametrize("content", ["[1, 2]", "params: [", "params: 3", b"\x89PNG cut short"])
def test_a_broken_scene_costs_only_its_own_keys(offers, write, content):
    assert offers(f"{write(content)} -D ") == []
    assert offers(f"{write(content)} --set view.wi") == ["view.width="]


def test_every_section_has_its_keys():
    paths = {key.path for key in keys_starting("")}
    assert {"system.V", "style", "style.ink.width", "tonemap", "animate.frames"} <= paths


def test_nothing_imports_numba(write):
    command = [sys.executable, "-X", "importtime", "-m", "ifsrender"]
    for scene in (example_files()["flame-rosette"], FIXTURES / "flames.flame"):
        variables = os.environ | asking(f"{shutil.copy(scene, '.')} --set ")
        done = subprocess.run(command, env=variables, capture_output=True, text=True, check=True)
        assert ("plain,color.palette=" in done.stdout, "numba" in done.stderr) == (True, False)


def has_modern_bash():
    asked = ["bash", "-c", "(( BASH_VERSINFO[0] >= 5 ))"]
    return shutil.which("bash") and subprocess.run(asked, check=False).returncode == 0


@pytest.mark.skipif(not has_modern_bash(), reason="needs bash 5")
def test_in_a_real_bash(write):
    write(f'#!/bin/sh\nexec "{sys.executable}" -m ifsrender "$@"\n', "bin/ifsrender")
    Path("bin/ifsrender").chmod(0o755)
    write('PS1="ready> "; eval "$(_IFSRENDER_COMPLETE=bash_source ifsrender)"', "bin/rc")
    path = f"{Path('bin').resolve()}:{os.environ['PATH']}"
    variables = os.environ | {"PATH": path, "TERM": "dumb", "HISTFILE": "", "INPUTRC": os.devnull}
    screen, terminal = pty.openpty()

    def shown_up_to(mark):
        shown = b""
        while mark not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        return shown.decode()

    streams = {"stdin": terminal, "stdout": terminal, "stderr": terminal}
    command = ["bash", "--rcfile", "bin/rc", "-i"]
    with subprocess.Popen(command, env=variables, start_new_session=True, **streams) as bash:
        try:
            shown_up_to(b"ready> ")
            os.write(screen, b"ifsrender gas\t--set color.ble\tl\t-D \t!")
            line = shown_up_to(b"!")
        finally:
            bash.kill()
    os.close(screen)
    os.close(terminal)
    assert line.endswith("ifsrender gasket.yaml --set color.blend=light -D r=!")
