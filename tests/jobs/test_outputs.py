"""One output that fails loses no other."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import ifsrender
from ifsrender.tonemap import registry
from tests.jobs.test_animation import GROWING


@pytest.fixture
def broken_encoder(monkeypatch):
    def refuse(*_):
        raise ValueError("encoding error 6")

    Image.init()
    for table in (Image.SAVE, Image.SAVE_ALL):
        monkeypatch.setitem(table, "WEBP", refuse)


def test_the_report_lists_what_was_written_after_a_failure(run, broken_encoder):
    outcome = run("gasket.yaml", "-o", "a.webp", "-o", "a.png", "-o", "a.exr", "--json")
    (record,) = json.loads(outcome.out)["scenes"]
    assert (outcome.status, record["status"], record["outputs"]) == (
        1,
        "failed",
        ["a.png", "a.exr"],
    )
    assert outcome.err == "a.webp: cannot be encoded (encoding error 6); use another format\n"
    assert run("tonemap", "a.exr", "-o", "b.webp", "-o", "b.png").status == 1
    assert Path("b.png").read_bytes() == Path("a.png").read_bytes()


def test_an_animation_goes_on_to_its_other_outputs(run, write, broken_encoder):
    outputs = ["-o{frame}.webp", "-oa.webp", "-o{frame}.png", "-oa.gif"]
    outcome = run(write(GROWING), *outputs, "--set", "animate.frames=2")
    assert [line.split(":")[0] for line in outcome.err.splitlines()] == ["0.webp", "a.webp"]
    assert {"0.png", "1.png", "a.gif"} <= {path.name for path in Path().iterdir()}


def test_a_stage_that_fails_leaves_the_film(run, monkeypatch):
    class Faulty(ifsrender.Stage):
        def apply(self, tones):
            return 1 / 0

    monkeypatch.setitem(registry.BUILT_IN, "faulty", Faulty)
    outcome = run("gasket.yaml", "--set", "tonemap=[faulty]", "-oa.png", "-oa.gif", "-oa.exr")
    assert (outcome.status, outcome.err.count("the stage faulty")) == (1, 1)
    assert Path("a.exr").exists()


def test_a_closed_pipe_leaves_the_files(write):
    command = [sys.executable, "-m", "ifsrender", "gasket.yaml", "-o", "-", "-o", "a.png"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert child.stderr.read().endswith(b"cannot write the output (Broken pipe)\n")
    assert (child.returncode, Path("a.png").exists()) == (1, True)
