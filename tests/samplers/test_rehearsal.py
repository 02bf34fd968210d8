"""The rehearsal is of use only if it compiles the very kernels that a render calls."""

import os
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path

import numba
import pytest

import ifsrender
from ifsrender.engine import stratified
from ifsrender.film import color_channels, sums
from ifsrender.jit import ahead
from ifsrender.samplers.rehearsal import rehearse

FERN = Path(__file__).parents[2] / "scenes" / "fern.yaml"
KERNELS = [
    (stratified, "_draw"),
    (color_channels, "splat_blended"),
    (color_channels, "_mean_colors"),
    (sums, "_total_mass"),
    (sums, "_share_out"),
]


def signatures_in(work):
    """Each of those kernels that `work` calls, with the types of its arguments."""
    calls = set()

    def watched(name, kernel):
        def call(*arguments):
            calls.add((name, *map(numba.typeof, arguments)))
            return kernel(*arguments)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for module, name in KERNELS:
            patch.setattr(module, name, watched(name, getattr(module, name)))
        work()
    return calls


def test_the_rehearsal_has_the_types_of_a_render():
    fern = ifsrender.load(FERN, overrides={"image.size": 64})
    rehearsed = signatures_in(rehearse)
    assert len(rehearsed) == len(KERNELS)
    assert rehearsed == signatures_in(lambda: ifsrender.render(fern, threads=1))


@pytest.mark.parametrize(
    ("cores", "flags", "starts"), [(2, [], 1), (2, ["--threads", 1], 0), (1, ["--threads", 2], 0)]
)
def test_the_command_rehearses_only_with_a_core_to_spare(run, monkeypatch, cores, flags, starts):
    modules = []
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr(ahead, "compiling_ahead", lambda name: nullcontext(modules.append(name)))
    assert run(FERN, "-o", "fern.png", "--size", 16, *flags)[0] == 0
    assert [import_module(name).rehearse for name in modules] == [rehearse] * starts
