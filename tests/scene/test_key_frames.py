"""Key frames: the params in each frame, and between frames."""

import cmath

import mpmath
import numpy as np
import pytest

import ifsrender
from ifsrender.notation.digits import precise
from ifsrender.planning.stills import still_at
from tests.support import refusal

MAPS = [{"scale": 0.5}, {"scale": 0.5, "center": 1}]


def animated(keys, params=None, **animate):
    params = params or {"r": 0.1, "t": 7}
    return ifsrender.load(
        {"params": params, "system": {"maps": MAPS}, "animate": {"keys": keys, **animate}}
    )


def key(time, ease="linear", **params):
    return {"time": time, "ease": ease, "params": params}


def course(scene, name, moments=None):
    moments = scene.animate.numbers if moments is None else moments
    return [still_at(scene, moment).params[name] for moment in moments]


def test_the_keys_of_the_contract():
    keys = [key(0, r=0.5, t=0), key(2, "smooth", r=0.7, t=40), key(5, t=100)]
    scene = animated(keys, fps=30)
    assert scene.animate.numbers == range(151)
    assert course(scene, "t", [0, 15, 30, 60, 105, 150]) == [0, 40 * 5 / 32, 20, 40, 70, 100]
    assert course(scene, "r", [60, 100, 150]) == [0.7] * 3


def test_a_param_keeps_its_own_value_until_a_key_moves_it():
    scene = animated([key(1, r=1), key(2, r=2), key(3, t="t + 2")], fps=2)
    assert course(scene, "t") == [7, 7, 7, 8, 9]


def test_a_loop_leaves_out_its_end_and_goes_round():
    scene = animated([key(0, t=0), key(1, t=360)], fps=4, loop=True)
    assert course(scene, "t") == [0, 90, 180, 270]
    assert course(scene, "t", [-0.5, 3.5]) == [315, 315]


def test_beyond_the_ends_it_stands_still():
    scene = animated([key(0, t=0), key(1, t=8)], fps=4)
    assert course(scene, "t", [-0.5, 0.25, 4.5]) == [0, 0.5, 8]


def test_both_ends_are_frames_when_the_time_is_no_whole_count_of_them():
    values = course(animated([key(0, t=0), key(1.1, t=3)], fps=3), "t")
    assert values == [0, 1, 2, 3]


def test_frames_sets_the_count():
    assert course(animated([key(0, t=0), key(60, t=2)], frames=3), "t") == [0, 1, 2]


def test_a_single_key_is_one_frame():
    assert course(animated([key(4, t=2)]), "t") == [2]


def test_complex_params_go_straight_or_along_a_spiral():
    scene = animated([key(0, t=1), key(1, t="i"), key(2, "log", t=-4)], fps=2)
    spiral = 2 * cmath.exp(0.75j * cmath.pi)
    with pytest.raises(ifsrender.SceneError):
        animated([key(0, t="i"), key(1, "log", t=0)])
    assert course(scene, "t") == pytest.approx([1, 0.5 + 0.5j, 1j, spiral, -4])


def test_a_move_across_a_deep_zoom_keeps_its_digits():
    scene = animated([key(0, t="1/3"), key(1, t="1/3 + 4e-40")], fps=4)
    with mpmath.workdps(60):
        offsets = [(precise(each) - mpmath.mpf(1) / 3) * 1e40 for each in course(scene, "t")]
    assert list(map(float, offsets)) == pytest.approx([0, 1, 2, 3, 4], abs=1e-9)


def test_keys_move_a_step():
    members = [{"maps": MAPS}, {"maps": MAPS[::-1]}]
    animate = {"keys": [key(0, step=0), key(1, step=2)], "fps": 4}
    system = {"type": "superifs", "members": members, "V": 2}
    scene = ifsrender.load({"system": system, "animate": animate})
    assert [still_at(scene, n).system.step for n in scene.animate.numbers] == [0, 0, 1, 1, 2]


@pytest.mark.parametrize("seed", range(12))
def test_any_keys_are_met_exactly_and_never_overshot(seed):
    random = np.random.default_rng(seed)
    fps = float(random.choice([10, 24, 29.97]))
    frames = np.cumsum([0, *random.integers(1, 9, 4)])
    values = random.uniform(0.1, 9, 5).tolist()
    eases = random.choice(["linear", "smooth", "log"], 5).tolist()
    keys = [key(3 + n / fps, e, t=v) for n, e, v in zip(frames, eases, values, strict=True)]
    scene = animated(keys, fps=fps)
    found = [scene.animate.params_at(n, scene.params)["t"] for n in scene.animate.numbers]
    assert [found[n] for n in frames] == values and len(found) == frames[-1] + 1
    for part in range(4):
        steps = np.diff(found[frames[part] : frames[part + 1] + 1])
        assert (np.sign(steps) == np.sign(values[part + 1] - values[part])).all()


@pytest.mark.parametrize(
    ("keys", "others", "message"),
    [
        ([key(0, q=1)], {}, "keys[0].params.q: is not a param"),
        ([key(1, t=1), key(1, t=2)], {}, "keys[1].time: is 1; make it later"),
        ([key(0, t=-1), key(1, "log", t=2)], {}, "keys[1].params.t: goes from -1 to 2, and log"),
        ([key(0), key(1, "log", t=0)], {}, "goes from 7 to 0"),
        ([key(0), key(1e9)], {}, "keys[1].time: makes over"),
        ([key(0, "bounce")], {}, "keys[0].ease: cannot be 'bounce'"),
        ([], {}, "keys: is empty"),
        ([key(0)], {"param": "t"}, "param: cannot go with keys"),
        ([{"params": {"t": 1}}], {}, "keys[0].time: is missing"),
    ],
)
def test_faulty_keys(keys, others, message):
    assert message in refusal(animated, keys, **others)


def test_an_angle_in_radians_is_noticed_in_a_key():
    data = {
        "params": {"t": 0},
        "system": {"maps": [{"scale": 0.5, "rotate": "t"}, MAPS[1]]},
        "animate": {"keys": [key(0), key(1, t="2*pi")]},
    }
    with pytest.warns(ifsrender.RenderWarning, match="looks like radians"):
        ifsrender.load(data)


def test_margins_let_the_keys_reach_beyond_the_frames():
    keys = [key(0, t=10), key(1, t=20)]
    scene = animated(keys, fps=5, margins=[0.5, 1.5])
    assert course(scene, "t") == pytest.approx([11, 13, 15, 17])
    assert course(scene, "t", [-1, 4, 5]) == pytest.approx([10, 19, 20])
    assert course(animated(keys, fps=5, extrapolate=True), "t", [-0.5, 6]) == pytest.approx([9, 22])
    with pytest.raises(ifsrender.SceneError, match=r"margins.*do not loop"):
        animated(keys, margins=[0, 1], loop=True)
    with pytest.raises(ifsrender.SceneError, match=r"margins.*no time"):
        animated(keys, margins=[-3, 0], frames=2)
