"""`--skip-unchanged`."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from ifsrender.jobs import changes
from tests.conftest import GASKET_YAML
from tests.jobs.test_animation import GROWING
from tests.support import FIXTURES

LEDGER = Path("out/.ifsrender-ledger")


@pytest.fixture
def rendered(run):
    def names(*arguments):
        outcome = run(*arguments, "--skip-unchanged", "--json")
        assert (outcome.status, outcome.err) == (0, "")
        scenes = json.loads(outcome.out)["scenes"]
        return [Path(name).name for each in scenes for name in each["outputs"]]

    return names


@pytest.mark.parametrize("suffix", ["png", "exr", "gif", "webp", "pdf"])
def test_only_what_changed_renders_again(run, rendered, write, monkeypatch, suffix):
    write("255 0 0\n0 0 255", "two.map")
    words = "gasket.yaml", write(GASKET_YAML + "color: {palette: two.map}")
    words += "-o", f"out/{{name}}.{suffix}"
    gasket, scene = both = [f"gasket.{suffix}", f"scene.{suffix}"]
    assert rendered(*words) == both
    write(GASKET_YAML + "# a comment", "gasket.yaml")
    assert rendered(*words) == []
    write("0 255 0\n0 0 255", "two.map")
    assert rendered(*words) == [scene]
    run("gasket.yaml", "-D", "r=0.3", "-o", f"out/{gasket}")
    assert rendered(*words) == [gasket]
    Path("out", scene).unlink()
    assert rendered(*words) == [scene]
    monkeypatch.setattr(changes, "own_version", lambda: "99")
    assert rendered(*words) == both
    assert len(LEDGER.read_text().splitlines()) == 3


def test_an_animation_goes_by_frames_and_by_how_it_moves(rendered, write):
    words = write(GROWING), "-o", "out/{frame}.png"
    assert len(rendered(*words)) == 4
    Path("out/2.png").unlink()
    assert rendered(*words) == ["2.png"]
    assert rendered(*words, "-o", "out/a.gif") == ["a.gif"]
    assert rendered(*words, "-o", "out/a.gif") == []
    assert len(rendered(*words, "-o", "out/a.gif", "--set", "animate.to=3")) == 5


def test_nothing_to_do_needs_no_numba(rendered):
    words = ["gasket.yaml", "-o", "out/a.png"]
    rendered(*words)
    command = [sys.executable, "-X", "importtime", "-m", "ifsrender", *words, "--skip-unchanged"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "pydantic" in imports and "numba" not in imports


def test_a_damaged_line_costs_only_time(rendered):
    words = "gasket.yaml", "-o", "out/a.png"
    rendered(*words)
    LEDGER.write_bytes(LEDGER.read_bytes()[:-9] + b"\n5\n[[], 1]\n\xff")
    assert rendered(*words) == ["a.png"]
    assert rendered(*words) == []


def test_anothers_file_is_left_alone(run, write):
    write("mine", LEDGER)
    outcome = run("gasket.yaml", "-o", "out/a.png", "--skip-unchanged")
    assert (outcome.status, LEDGER.read_text()) == (0, "mine") and "left alone" in outcome.err


def test_stdout_is_always_written_and_one_way_to_skip_is_enough(run):
    assert run("gasket.yaml", "-o", "-", "--skip-unchanged") == run("gasket.yaml", "-o", "-")
    assert run("gasket.yaml", "-o", "a.png", "--skip-unchanged", "--skip-existing").status == 2


def test_a_ledger_of_version_1_still_saves_the_work(rendered, write, monkeypatch):
    monkeypatch.setattr(changes, "own_version", lambda: "0.2.1")
    write((FIXTURES / "version-1-ledger.jsonl").read_bytes(), LEDGER)
    write("kept", "out/a.png")
    assert rendered(FIXTURES / "version-1.yaml", "-o", "out/a.png") == []
