"""Long renders of flames: their masses, their bytes, and their choice of float32 or float64."""

import signal
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.film.sums import Sums
from ifsrender.planning.plan import plan
from ifsrender.runtime.checkpoints import resumption
from ifsrender.samplers import chaos_game
from tests.crosschecks.seeds import members
from tests.engine.test_chain import VARIED
from tests.oracles import chaos_game as plain_chaos_game
from tests.oracles import distance, histogram
from tests.output.test_output import read_exr
from tests.runtime.test_checkpoints import KEEP
from tests.support import UNIT_VIEW, load, with_maps

LONG = 2**26
SRGB = {"blend": "srgb"}  # so that hits are counted


def sampler_of(scene):
    return plan(scene).work.sampler()


def is_single(system, side=256, view=UNIT_VIEW):
    return sampler_of(load(system, side, LONG, view=view))._is_single


@members(4)
def test_words_of_three_maps_have_the_masses_of_the_markov_chain(random):
    weights = 10 ** random.uniform(-2.5, 0, 4)  # some maps have under a vector of orbits
    system = with_maps({"maps": VARIED}, weight=weights.tolist(), scale=[1 / 3] * 4)
    opacity, transitions, turned = np.ones(4), np.ones((4, 4)), random.random()
    if random.random() < 0.5:
        opacity = random.permutation([0, *random.uniform(0.1, 1, 3)])
        system = with_maps(system, opacity=opacity.tolist())
    if random.random() < 0.5:
        transitions = random.uniform(0.1, 1, (4, 4))
        system["transitions"] = transitions.tolist()
    system["final"] = {"scale": -1, "center": [0.5, 0.5], "opacity": turned}

    chances = transitions * weights / (transitions @ weights)[:, None]
    first = np.linalg.matrix_power(chances, 200)[0]
    words = np.einsum("a,ab,bc,c->abc", first, chances, chances, opacity)
    exact = words.reshape([2] * 6).transpose(4, 2, 0, 5, 3, 1).reshape(8, 8) / words.sum()
    exact = turned * exact[::-1, ::-1] + (1 - turned) * exact

    scene = load(system, 54, LONG, view={"bounds": [-0.01, -0.01, 1.01, 1.01]}, color=SRGB)
    assert sampler_of(scene)._is_single
    hits = LONG * words.sum()
    allowed = 20 * np.sqrt(exact / hits) + 20 / hits
    gaps = [0, 3, 9, 15, 27, 39, 45, 51]  # between the pieces
    drawn = np.add.reduceat(np.add.reduceat(ifsrender.render(scene).density, gaps), gaps, axis=1)
    assert np.all(np.abs(drawn - exact) < allowed)


@members(2)
def test_curved_maps_in_float32_draw_what_a_plain_chaos_game_does(random):
    rows = np.column_stack([random.uniform(-0.6, 0.6, (3, 4)), random.uniform(-1, 1, (3, 2))])
    maps = [{"affine": row, "variations": "sinusoidal"} for row in rows.tolist()]
    scene = load(
        with_maps({"maps": maps}, weight=[1, 1, 1]), 16, LONG, view={"bounds": [-1, -1, 1, 1]}
    )
    assert sampler_of(scene)._is_single

    def plain(a, b, c, d, e, f):
        return lambda x, y: (np.sin(a * x + b * y + e), np.sin(c * x + d * y + f))

    points = plain_chaos_game([plain(*row) for row in rows], np.ones(3) / 3)
    assert distance(ifsrender.render(scene).density, histogram(points, [-1, -1, 1, 1], 16)) < 0.01


@members(3)
def test_a_flame_too_far_from_the_origin_for_float32_gets_float64(random):
    def square_at(corner):
        maps = [map_ | {"center": np.add(map_["center"], corner).tolist()} for map_ in VARIED]
        view = {"bounds": [corner, corner, corner + 1, corner + 1]}
        return {"system": {"maps": maps}, "view": view}

    # At 256 pixels to the unit, float32 has steps of a pixel from 2^15 on.
    assert is_single(**square_at(2 ** random.uniform(0, 5)))
    assert not is_single(**square_at(2 ** random.uniform(13.5, 25)))


@members(2)
def test_sines_of_huge_angles_get_float64(random):
    def waves(frequency):
        terms = {"waves2": {"scalex": 0.1, "freqx": frequency}}
        return {"maps": [*VARIED[:2], VARIED[2] | {"variations": terms}]}

    assert is_single(waves(random.uniform(1, 10)))
    assert not is_single(waves(10 ** random.uniform(9, 12)))


def test_a_view_that_the_pilot_hardly_finds_gets_float64():
    assert not is_single({"maps": VARIED}, view={"bounds": [0.3, 0.3, 0.31, 0.31]})


def test_the_precision_is_in_the_fingerprints():
    fingerprints = set()
    for choice in (True, False):
        sampler = sampler_of(load({"maps": VARIED}, 8, LONG, view=UNIT_VIEW))
        sampler._is_single = choice
        (unit,) = islice(sampler.units(next(sampler.passes(0, LONG))), 1)
        fingerprints.add(unit.fingerprint())
    assert len(fingerprints) == 2


@pytest.fixture
def begin(run, monkeypatch):
    """Writes a.yaml, and a checkpoint of its first three units."""

    def begun(maps, side):
        scene = {"system": {"maps": maps}, "view": UNIT_VIEW, "color": SRGB}
        scene |= {"image": {"size": side, "supersample": 1}, "render": {"samples": LONG}}
        Path("a.yaml").write_text(yaml.safe_dump(scene))
        left, add = iter(range(2)), Sums.add

        def counted(sums, deposit):
            if next(left, None) is None:
                signal.raise_signal(signal.SIGINT)
            add(sums, deposit)

        with monkeypatch.context() as patch:
            patch.setattr(Sums, "add", counted)
            assert run("a.yaml", "-o", "a.exr", *KEEP, "--threads", 1).status == 130

    return begun


def test_neither_threads_nor_a_break_change_the_bytes(run, begin):
    begin(VARIED[:3], 64)
    assert run("a.yaml", "-o", "a.exr", *KEEP, "--threads", 1).status == 0
    run("a.yaml", "-o", "whole.exr", "--threads", 3)
    assert Path("a.exr").read_bytes() == Path("whole.exr").read_bytes()


def test_work_that_was_begun_in_float64_is_kept(run, begin, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(chaos_game, "_LONG_SAMPLES", 2**40)
        begin(VARIED, 8)
    kept, work = [], resumption.Resuming.work

    def noted(resuming):
        made = work(resuming)
        kept.append(made.place.samples)
        return made

    monkeypatch.setattr(resumption.Resuming, "work", noted)
    assert run("a.yaml", "-o", "a.exr", *KEEP).status == 0
    assert kept == [3 * 5_120_000]
    assert read_exr("a.exr")[1]["density"] == pytest.approx(1 / 64, rel=0.01)
