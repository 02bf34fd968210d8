"""Checkpoints that releases wrote, each stopped within a pass. NAME-N.ckpt is of version N.

None may be written anew. They must end in the right picture however work comes to be cut, so each
is also tried with other units than today's.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml

from ifsrender.runtime.checkpoints import resumption
from ifsrender.samplers import chaos_game, workers
from ifsrender.samplers.pieces import sampler as pieces
from tests.oracles import distance
from tests.output.test_output import read_exr
from tests.runtime.test_checkpoints import KEEP, header_of
from tests.support import FIXTURES

FOLDER = FIXTURES / "checkpoints"


@pytest.fixture(params=["today's units", "other units"])
def units(request, monkeypatch):
    if request.param == "other units":
        monkeypatch.setattr(pieces, "_TILE", 32)
        monkeypatch.setattr(pieces, "_POOLED_UNIT", 2**18)
        monkeypatch.setattr(chaos_game, "RESTARTED_STEPS", 7000)


@pytest.fixture
def drawn(monkeypatch):
    """The samples of each unit that is done, but for a trial's."""
    samples, started, trial = [], workers.Started, resumption.Trial

    def uncounted(*arguments):
        made = trial(*arguments)
        samples.clear()
        return made

    monkeypatch.setattr(resumption, "Trial", uncounted)
    monkeypatch.setattr(
        workers,
        "Started",
        lambda step, wait: samples.append(step.unit.samples) or started(step, wait),
    )
    return samples


def resume(run, name):
    shutil.copy(FOLDER / f"{name}.ckpt", "a.ckpt")
    outcome = run(FOLDER / f"{name[:-2]}.yaml", "-o", "a.exr", *KEEP)
    assert outcome.status == 0
    return outcome


def density(name):
    return read_exr(name)[1]["density"]


@pytest.mark.parametrize(
    ("name", "samples", "kept", "noise"),
    [
        ("affine-2", 6e6, 3e6, 0.01),
        ("affine-3", 6e6, 3e6, 0.01),
        ("group-2", 6e6, 3e6, 0.025),
        ("flame-2", 11e6, 5.12e6, 0.01),
    ],
)
def test_the_work_is_kept_and_the_picture_is_that_of_an_unbroken_render(
    run, units, drawn, name, samples, kept, noise
):
    resume(run, name)
    assert 0 < sum(drawn) <= samples - kept
    run("a.exr", "-o", "b.exr", "--seed", "1")  # in the same view
    (header, resumed), (unbroken_header, unbroken) = read_exr("a.exr"), read_exr("b.exr")
    for key in ("ifsrender:samples", "ifsrender:mass_in_view"):
        assert float(header[key]) == pytest.approx(float(unbroken_header[key]), rel=2e-3)
    assert distance(resumed["density"], unbroken["density"]) < noise
    assert np.abs(resumed["R"] - unbroken["R"]).mean() < noise


def test_affine_formulas_fill_their_square_evenly(run, units, drawn):
    resume(run, "formulas-2")
    assert sum(drawn) <= 3e6
    assert density("a.exr") == pytest.approx(1 / 600, rel=0.02)


def test_a_set_that_is_now_framed_otherwise_goes_on_in_its_view(run):
    outcome = resume(run, "periodic-2")
    assert "a.ckpt: goes on in the view that it holds" in outcome.err
    was, now = (
        yaml.safe_load(header_of(each)["scene"])["view"]
        for each in (FOLDER / "periodic-2.ckpt", "a.ckpt")
    )
    assert now == was


def test_work_on_a_wrong_set_is_set_aside_with_a_warning(run):
    outcome = resume(run, "one-way-2")
    assert outcome.err == (
        "warning: a.ckpt: holds work that does not fit the picture as it is drawn now, and that "
        "cannot be kept; the render starts again, and the old file is now a.ckpt.old\n"
    )
    assert Path("a.ckpt.old").read_bytes() == (FOLDER / "one-way-2.ckpt").read_bytes()
    run(FOLDER / "one-way.yaml", "-o", "whole.exr")
    assert Path("a.exr").read_bytes() == Path("whole.exr").read_bytes()
