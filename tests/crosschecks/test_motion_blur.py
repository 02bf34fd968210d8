"""A blurred frame has the mean of its moments' measures, by an independent plain chaos game."""

import numpy as np
import pytest

from ifsrender.planning.blur import blurred
from ifsrender.planning.plan import plan
from ifsrender.planning.stills import still_at
from ifsrender.runtime.renderer import Renderer
from ifsrender.samplers.blur import BlurSampler
from ifsrender.samplers.long_walk import LongWalk
from ifsrender.samplers.moving_walk import MovingWalkSampler, Piloted
from tests.crosschecks.seeds import members
from tests.jobs.test_blur import animation, frame, still_of, streak

SIDE = 24
IMAGE = {"size": SIDE, "supersample": 1}


def sampler_of(scene):
    return blurred(plan(still_of(scene, 1))).work.sampler()


def plain_game(random, scales, rates, shifts, is_curved, pan):
    """Each orbit has a moment of its own. The shutter is open from t = −1/2 to 1/2."""
    t = random.uniform(-0.5, 0.5, 200_000)
    turned = scales[:, None] * np.exp(1j * np.radians(rates[:, None] * t))
    z = np.zeros(len(t), complex)
    for _ in range(16):
        chosen = random.integers(len(scales), size=len(t))
        z = turned[chosen, np.arange(len(t))] * z + shifts[chosen]
        if is_curved:
            z = np.sin(z.real) + 1j * np.sin(z.imag)
    return np.histogram2d(-z.imag, z.real - pan * t, SIDE, [(-1.5, 1.5)] * 2)[0] / len(t)


@pytest.mark.parametrize(("is_curved", "is_walked"), [(False, False), (False, True), (True, True)])
@members(2)
def test_turning_maps_under_a_moving_view(random, is_curved, is_walked):
    scales, rates = random.uniform(0.4, 0.6, 3), random.uniform(-120, 120, 3)
    shifts = 0.6 * np.exp(2j * np.pi * (np.arange(3) / 3 + random.random()))
    pan = random.uniform(0.5, 1)
    maps = [
        {
            "scale": scale,
            "rotate": f"{rate} * t",
            "translate": [shift.real, shift.imag],
            "weight": 1,
        }
        | ({"variations": {"sinusoidal": 1}} if is_curved else {})
        for scale, rate, shift in zip(scales.tolist(), rates, shifts.tolist(), strict=True)
    ]
    view = {"center": [f"{pan} * t", 0], "width": 3}
    steps = {"from": -1, "to": 1, "blur": 1, "sub_frames": 1000 if is_walked else 16}
    scene = animation(maps, steps, view=view, image=IMAGE, render={"samples": 400_000})
    assert type(sampler_of(scene)) is (MovingWalkSampler if is_walked else BlurSampler)
    picture = frame(scene)
    expected = plain_game(random, scales, rates, shifts, is_curved, pan)
    assert np.abs(picture.density * picture.mass_in_view - expected).sum() < 0.06
    assert np.array_equal(frame(scene, threads=2).density, picture.density)


def flame_speck(x, variations):
    return [{"scale": 1e-6, "variations": variations, "post": {"translate": [x, 4.5]}}]


def test_a_flame_leaves_an_even_streak():
    masses = streak(frame(animation(flame_speck("t", {"sinusoidal": 1}))))
    assert masses[40:60] == pytest.approx(1 / 20, rel=0.02)
    assert masses.sum() == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("bent", ["1", "floor(t / 45)"])  # whose table then has another shape
def test_a_flame_that_jumps_is_never_between_its_places(bent):
    maps = flame_speck("20.5 + 50 * floor(t / 45)", {"sinusoidal": 1, "swirl": bent})
    masses = streak(frame(animation(maps)))
    assert np.flatnonzero(masses).tolist() == [20, 70]
    assert masses[[20, 70]] == pytest.approx([0.25, 0.75], abs=0.01)


def test_a_pilot_serves_only_frames_that_are_like_its_own():
    def walk(variation="sinusoidal", x=50, width=100):
        view = {"center": [50, 5], "width": width}
        job = plan(animation(flame_speck(x, {variation: 1}), view=view))
        return LongWalk(job.subject.all_packed.chaos, job.camera)

    piloted = Piloted(walk(), is_single=True)
    assert piloted.serves(walk(x=60, width=50))
    assert not any(map(piloted.serves, [walk("swirl"), walk(x=1e6), walk(width=1e-3)]))


def test_sub_frames_that_share_a_batch_each_have_their_own_place():
    maps = flame_speck("t", {"sinusoidal": 1})
    masses = streak(frame(animation(maps, {"sub_frames": 20}, render={"samples": 20 * 2**15})))
    assert masses[40:60] == pytest.approx(1 / 20, rel=1e-3)


def light(picture):
    """The mass in each cell, and that of each colour."""
    return (
        np.vstack([[picture.density], picture.film.color * picture.density]) * picture.mass_in_view
    )


CORNERS = [{"scale": 0.5, "center": each} for each in ([-1, -1], [1, -1], ["t", 1])]
TETRAHEDRON = [{"scale": 0.5, "translate": each} for each in (0.6 * np.eye(4, 3) - 0.2).tolist()]
SLOW = [{"scale": 0.9, "rotate": 40, "center": ["t", 0]}, {"scale": 0.2, "center": ["t", 1]}]
SQUARE_VIEW = {"center": [0, 0], "width": 3}
WALKED = {
    "slow": {"system": {"maps": SLOW}},
    "weights": {
        "system": {
            "maps": [
                CORNERS[0] | {"weight": "0.51 + t"},
                *[each | {"weight": 0.2} for each in CORNERS[1:]],
            ]
        }
    },
    "passing": {"system": {"maps": CORNERS}, "view": {"center": ["4*t + 2.6", 0], "width": 3}},
    "space": {"system": {"maps": TETRAHEDRON}, "view": SQUARE_VIEW | {"orbit": ["180*t", 20]}},
}


@pytest.mark.parametrize("name", WALKED)
def test_a_plain_ifs_is_walked_and_is_the_mean_of_its_stills(name):
    sections = {"view": SQUARE_VIEW, "image": IMAGE, "render": {"samples": 200_000}}
    scene = animation(animate={"from": -1, "to": 1, "blur": 1}, **sections | WALKED[name])
    assert type(sampler_of(scene)) is MovingWalkSampler
    moments = 0.5 + (np.arange(40) + 0.5) / 40
    seen = moments[moments < 0.97] if name == "passing" else moments  # it is gone by frame 1
    stills = [light(Renderer(1).render(still_at(scene, each))) for each in seen]
    expected = np.sum(stills, axis=0) / len(moments)
    errors = np.abs(light(frame(scene)) - expected).sum(axis=(1, 2))
    assert errors.max() < 0.04 * expected[0].sum()


def test_a_flame_s_weights_fade_along_its_streak():
    first, second = (flame_speck("t", {"sinusoidal": 1})[0] for _ in range(2))
    second["post"] = {"translate": ["t", 1.5]}
    maps = [first | {"weight": "0.5 + (t - 50) / 21"}, second | {"weight": "0.5 - (t - 50) / 21"}]
    steps = {"from": 40, "to": 60, "blur": 2}
    picture = frame(animation(maps, steps, params={"t": 50}, render={"samples": 200_000}))
    rising = 0.5 + (np.arange(40.5, 60) - 50) / 21
    assert 20 * picture.density[5, 40:60] == pytest.approx(rising, abs=0.03)
