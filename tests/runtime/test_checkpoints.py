"""Stopping a render, and going on with it."""

import errno
import json
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest

from ifsrender.film.sums import Sums
from ifsrender.samplers import chaos_game
from ifsrender.samplers.pieces import sampler as pieces
from ifsrender.subjects import view
from tests.jobs.test_animation import GROWING
from tests.oracles import distance
from tests.output.test_output import metadata, read_exr
from tests.support import FIXTURES

KEEP = ["--checkpoint", "a.ckpt"]


def header_of(checkpoint):
    with zipfile.ZipFile(checkpoint) as archive:
        return json.loads(archive.read("header.json"))


@pytest.fixture
def small_units(monkeypatch):
    monkeypatch.setattr(pieces, "_PASS_SAMPLES", 20_000)
    monkeypatch.setattr(pieces, "_TILE", 16)
    monkeypatch.setattr(chaos_game, "_PASS_SAMPLES", 20_000)
    monkeypatch.setattr(chaos_game, "_CHUNK", 2**12)


@pytest.fixture
def interrupt(monkeypatch):
    """Sends Ctrl-C in the middle of adding a deposit, the worst moment."""

    def after(count):
        left, add = iter(range(count)), Sums.add

        def counted(sums, deposit):
            if next(left, None) == count - 1:
                signal.raise_signal(signal.SIGINT)
            add(sums, deposit)

        monkeypatch.setattr(Sums, "add", counted)

    return after


@pytest.mark.parametrize("setting", ["render.method=auto", "render.method=chaos", "color.by=ifs"])
def test_a_broken_run_ends_with_the_bytes_of_an_unbroken_one(run, small_units, interrupt, setting):
    command = ["gasket.yaml", "--set", setting, "-o"]
    run(*command, "whole.exr")
    for count, threads in [(3, 1), (5, 2)]:
        interrupt(count)
        assert run(*command, "a.exr", *KEEP, "--threads", threads).status == 130
    assert run(*command, "a.exr", *KEEP).status == 0
    assert Path("a.exr").read_bytes() == Path("whole.exr").read_bytes()


@pytest.fixture
def elsewhere(monkeypatch):
    """As on another processor: the automatic view moves a little, and the units are others."""

    def move():
        monkeypatch.setattr(view, "_MARGIN", 0.040001)
        monkeypatch.setattr(pieces, "_TILE", 32)

    return move


def density_of(name):
    return read_exr(name)[1]["density"]


@pytest.mark.parametrize(
    "setting",
    ["color.by=map", "color.by=ifs", "view.center=[0.4, 0.4]", "view={snap: true, center: [2, 2]}"],
)
def test_with_other_units_only_the_last_pass_is_drawn_again(
    run, small_units, interrupt, elsewhere, setting
):
    command = ["gasket.yaml", "--set", setting, "-o"]
    run(*command, "whole.exr")
    for _ in range(30):  # a unit at a time, so the finished pass goes from file to file
        interrupt(1)
        run(*command, "a.exr", *KEEP)
        latest = header_of("a.ckpt")["layers"].get("latest/")
        if latest and (latest["passes_done"], latest["units_done"]) == (1, 2):
            break
    elsewhere()
    outcome = run(*command, "a.exr", *KEEP)
    assert outcome.status == 0
    assert outcome.err.endswith("its last pass is drawn again, and those before are kept\n")
    assert distance(density_of("a.exr"), density_of("whole.exr")) < 1e-5


def test_a_first_pass_of_other_units_is_drawn_again(run, small_units, interrupt, elsewhere):
    interrupt(2)
    run("gasket.yaml", "-o", "a.png", *KEEP)
    elsewhere()
    outcome = run("gasket.yaml", "-o", "-", *KEEP)
    assert outcome.out == run("gasket.yaml", "-o", "-").out
    assert "it stopped in its first pass, which is drawn again" in outcome.err


def test_passes_of_another_size_are_kept(run, small_units, interrupt, monkeypatch):
    monkeypatch.setattr(pieces, "_TILE", 256)  # one unit in each pass
    interrupt(2)
    run("gasket.yaml", "-o", "a.exr", *KEEP)
    monkeypatch.setattr(pieces, "_PASS_SAMPLES", 15_000)
    assert run("gasket.yaml", "-o", "a.exr", *KEEP) == (0, b"", "")
    assert header_of("a.ckpt")["requests"] == [40_000, 10_000]
    assert float(metadata("a.exr")["ifsrender:mass_in_view"]) == pytest.approx(1)


def test_a_frame_takes_the_animations_framing_from_its_checkpoint(run, write, elsewhere):
    command = write(GROWING), "--checkpoint", "{frame}.ckpt", "-o"
    run(*command, "a{frame}.exr")
    elsewhere()
    assert run(*command, "b{frame}.exr") == (0, b"", "")
    assert np.array_equal(density_of("a1.exr"), density_of("b1.exr"))


@pytest.mark.parametrize(
    ("first", "key"),
    [("view.bounds=[0, 0, 1, 1]", "view.bounds"), ("image.supersample=1", "image.supersample")],
)
def test_what_was_written_is_not_taken_for_automatic(run, first, key):
    run("gasket.yaml", "-o", "a.png", *KEEP, "--set", first)
    assert f"a different {key}" in run("gasket.yaml", "-o", "a.png", *KEEP).err


def rewrite(change):
    """Makes a.ckpt one of another build, which drew each lit cell's sums as `change` has them."""
    with zipfile.ZipFile("a.ckpt") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["header.json"] = json.dumps(header_of("a.ckpt") | {"build": "another"})
    with zipfile.ZipFile("a.ckpt", "w") as archive:
        for name, content in members.items():
            if name.endswith(".sums"):
                content = change(np.frombuffer(content).reshape(-1, 4).copy()).tobytes()
            archive.writestr(name, content)


def test_a_little_work_on_another_picture_leaves_no_ghost(run, interrupt):
    command = "gasket.yaml", "--set", "render.method=chaos", "--samples", "5e7", "-o", "-"
    interrupt(1)
    run(*command, *KEEP)
    rewrite(lambda cells: cells[:, [2, 0, 1, 3]])
    assert run(*command, *KEEP).out == run(*command).out


def with_a_hole(cells):
    cells[400:460] = 0
    return cells


@pytest.mark.parametrize(
    ("scene", "change", "is_kept"),
    [
        ("gasket.yaml --samples 2e6", lambda cells: cells, True),
        ("gasket.yaml --samples 2e6", lambda cells: cells[:, [2, 0, 1, 3]], False),
        ("gasket.yaml --samples 2e6", with_a_hole, False),
        ("gasket.yaml --set draw.depth=2", lambda cells: cells, True),
        ("gasket.yaml --set draw.depth=2", lambda cells: cells / 2, False),
        ("roots.yaml", lambda cells: cells, True),
        ("roots.yaml", lambda cells: cells[::-1] / 2, False),
    ],
    ids=["same", "colours", "hole", "same shapes", "shapes", "same roots", "roots"],
)
def test_another_builds_work_is_kept_if_it_is_of_the_same_picture(
    run, write, scene, change, is_kept
):
    write("{system: {type: roots, degree: 8}, image: {size: 32}}", "roots.yaml")
    command = *scene.split(), "-o", "-", *KEEP
    first = run(*command)
    rewrite(change)
    again = run(*command)
    assert (again.status, again.out) == (0, first.out)
    assert ("cannot be kept" not in again.err) == (not Path("a.ckpt.old").exists()) == is_kept


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM], ids=["kill -9", "SIGTERM"])
def test_a_real_process_is_stopped_and_goes_on(run, number):
    arguments = ["gasket.yaml", "--size", "512", "--samples", "3e8", "--threads", "1"]
    command = [sys.executable, "-m", "ifsrender", *arguments, "-o", "a.png", *KEEP]
    with subprocess.Popen(
        [*command, "--checkpoint-interval", "0"], stderr=subprocess.DEVNULL
    ) as child:
        while not Path("a.ckpt").exists():
            assert child.poll() is None
            time.sleep(0.005)
        child.send_signal(number)
    assert child.returncode == (130 if number == signal.SIGTERM else -number)
    assert not Path("a.png").exists()
    assert run(*arguments, "-o", "-", *KEEP) == run(*arguments, "-o", "-")


@pytest.mark.parametrize("method", ["auto", "chaos"])
def test_raising_the_samples_keeps_the_work(run, small_units, interrupt, monkeypatch, method):
    command = ["gasket.yaml", "--set", f"render.method={method}", "-o", "a.exr"]
    run(*command, "--samples", "1e6")
    exact = read_exr("a.exr")[1]["density"]
    interrupt(7)
    run(*command, *KEEP)
    run(*command, *KEEP, "--samples", "2e5")
    header, channels = read_exr("a.exr")
    assert (header["ifsrender:samples"], float(header["ifsrender:mass_in_view"])) == (
        "200000",
        pytest.approx(1),
    )
    assert distance(channels["density"], exact) < 0.05

    drawn, add = [], Sums.add
    monkeypatch.setattr(
        Sums, "add", lambda *each: (drawn.append(each[0].cells["mass"].sum()), add(*each))
    )
    run(*command, *KEEP, "--samples", "2.1e5")
    assert drawn[0] == pytest.approx(2e5)


def test_a_changed_tone_map_applies_without_sampling(run, monkeypatch):
    change = ["--set", "tonemap=[flat]", "--set", "image.background=white"]
    direct = run("gasket.yaml", "-o", "-", *change)
    run("gasket.yaml", "-o", "a.png", *KEEP)
    monkeypatch.setattr(Sums, "add", lambda *_: pytest.fail("sampled"))
    assert run("gasket.yaml", "-o", "-", *KEEP, *change) == direct


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("-D r=0.4", "a different system"),
        ("--set color.palette=ember", "a different color.palette"),
        ("--size 33", "a different image.size"),
        ("--seed 1", "a different render.seed"),
        ("--samples 100", "is a render of 50,000 samples"),
    ],
)
def test_another_picture_is_not_mixed_in(run, change, words):
    run("gasket.yaml", "-o", "a.png", *KEEP)
    kept = Path("a.ckpt").read_bytes()
    outcome = run("gasket.yaml", "-o", "b.png", *KEEP, *change.split())
    assert (outcome.status, Path("a.ckpt").read_bytes()) == (2, kept)
    assert outcome.err.startswith("a.ckpt: ")
    assert words in outcome.err


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:-99], lambda b: b[:5000] + bytes([b[5000] ^ 1]) + b[5001:], lambda _: b""],
)
def test_a_damaged_checkpoint_is_named_and_left(run, write, damage):
    run("gasket.yaml", "-o", "a.png", *KEEP)
    damaged = damage(Path("a.ckpt").read_bytes())
    outcome = run("gasket.yaml", "-o", "b.png", "--checkpoint", write(damaged, "a.ckpt"))
    assert (outcome.status, Path("a.ckpt").read_bytes()) == (2, damaged)
    assert outcome.err.startswith("a.ckpt: is damaged")


def fill_the_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_checkpoint_that_cannot_be_written_costs_no_picture(run, small_units, monkeypatch):
    run("gasket.yaml", "-o", "a.png", *KEEP)
    shutil.copy("a.ckpt", "b.ckpt")
    command = "gasket.yaml", "--samples", "1e5", "--checkpoint-interval", "0", "-o", "a.png"
    run(*command, "--checkpoint", "b.ckpt")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    Path("a.png").unlink()
    monkeypatch.setattr(zipfile.ZipFile, "writestr", fill_the_disk)
    outcome = run(*command, *KEEP)
    warning, error = outcome.err.splitlines()
    assert (outcome.status, warning.startswith(f"warning: {error}")) == (1, True)
    assert error == "a.ckpt: cannot be written (No space left on device); free some space"
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_checkpoint_is_tried_again_after_a_failure(run, small_units, monkeypatch):
    ways, write = iter([fill_the_disk]), zipfile.ZipFile.writestr
    monkeypatch.setattr(zipfile.ZipFile, "writestr", lambda *each: next(ways, write)(*each))
    outcome = run("gasket.yaml", "-o", "a.png", *KEEP)
    assert (outcome.status, "The render goes on" in outcome.err) == (0, True)
    assert header_of("a.ckpt")["layers"]["whole/"]["samples"] == 50_000


@pytest.mark.parametrize("method", ["auto", "chaos"])
def test_a_checkpoint_of_version_1_goes_on(run, method):
    """Each stopped part of the way through a pass."""
    scene = [FIXTURES / "version-1-long.yaml", "--set", f"render.method={method}"]
    shutil.copy(FIXTURES / f"version-1-{method}.ckpt", "a.ckpt")
    assert run(*scene, "-o", "a.exr", *KEEP).status == 0
    run(*scene, "-o", "b.exr")
    assert metadata("a.exr")["ifsrender:samples"] == metadata("b.exr")["ifsrender:samples"]
    assert np.allclose(
        *(read_exr(name)[1]["density"] for name in ("a.exr", "b.exr")), rtol=0.02, atol=1e-6
    )


def test_a_released_checkpoint_of_a_flame_goes_on_as_it_was_begun(run):
    shutil.copy(FIXTURES / "version-1-flame.ckpt", "a.ckpt")
    flame = FIXTURES / "flames.flame", "--entry", "chaos and final", "--size", "16x16"
    command = *flame, "--samples", "4e6", "--checkpoint", "a.ckpt", "-o", "a.png"
    for change in ("system.maps.0.weight=7", "view.rotate=5"):
        assert "was made with a different" in run(*command, "--set", change).err
    outcome = run(*command)
    assert outcome.status == 0
    assert "goes on with the scene that it holds" in outcome.err
    assert header_of("a.ckpt")["requests"] == [3_000_000, 1_000_000]


def test_a_released_checkpoint_of_a_chaotic_formula_keeps_its_view(run):
    shutil.copy(FIXTURES / "version-1-chaotic.ckpt", "a.ckpt")
    command = FIXTURES / "chaotic.yaml", "--samples", "3e6", "--checkpoint", "a.ckpt", "-o", "a.png"
    assert "different view.bounds" in run(*command, "--set", "view.bounds=[-2, -2, 2, 2]").err
    assert run(*command).status == 0
    assert header_of("a.ckpt")["requests"] == [2_000_000, 1_000_000]


def test_a_released_checkpoint_of_a_julia_set_goes_on_by_the_chaos_game(run):
    shutil.copy(FIXTURES / "version-1-rabbit.ckpt", "a.ckpt")
    for samples in ("3e6", "4e6"):
        command = FIXTURES / "rabbit.yaml", "--samples", samples, "--checkpoint", "a.ckpt"
        assert run(*command, "-o", "a.png") == (0, b"", "")
    header = header_of("a.ckpt")
    assert header["requests"] == [2_000_000, 1_000_000, 1_000_000]
    assert "method: auto-0.1" in header["scene"]


def test_a_checkpoint_of_version_2_goes_on(run):
    """It stopped two units into the pass of a set that is cut by size."""
    shutil.copy(FIXTURES / "version-2.ckpt", "a.ckpt")
    command = FIXTURES / "rabbit.yaml", "--samples", "3e6", "-o"
    assert run(*command, "a.exr", *KEEP).status == run(*command, "b.exr").status == 0
    assert distance(*(read_exr(name)[1]["density"] for name in ("a.exr", "b.exr"))) < 0.01


def test_a_released_checkpoint_of_a_set_on_a_line_goes_on_without_a_bar(run):
    shutil.copy(FIXTURES / "version-1-dust.ckpt", "a.ckpt")
    for samples in ("2e4", "3e4"):
        command = FIXTURES / "dust.yaml", "--samples", samples, "--checkpoint", "a.ckpt"
        assert run(*command, "-o", "a.png") == (0, b"", "")
    assert header_of("a.ckpt")["requests"] == [10_000] * 3
