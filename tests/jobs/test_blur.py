"""Motion blur: the streaks that things leave, and the files that hold them."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ifsrender
from ifsrender.jobs.frames import Frames
from ifsrender.planning.blur import blurred, exposed
from ifsrender.planning.plan import plan
from ifsrender.runtime.checkpoints import archive
from ifsrender.runtime.renderer import Renderer
from ifsrender.samplers.accumulator import Accumulator
from ifsrender.samplers.blur import BlurSampler
from ifsrender.scene.shutter import Shutter
from tests.jobs.test_animation import GROWING

# A speck at x = t, in a view whose pixels are its units. It moves by 40 in a frame.
SPECK = [{"scale": 0.5, "center": [f"t + {x}", 4.5 + y]} for x, y in [(0, 0), (1e-4, 0), (0, 1e-4)]]
STEPS = {"param": "t", "from": 10, "to": 90, "frames": 3, "blur": 0.5}
BLURRED = GROWING.replace("fps: 20", "blur: 0.5, sub_frames: 10")


def animation(maps=SPECK, animate=None, **sections):
    usual = {
        "params": {"t": 0},
        "system": {"maps": maps},
        "view": {"bounds": [0, 0, 100, 10]},
        "image": {"size": [100, 10], "supersample": 1},
        "style": "density",
        "render": {"samples": 20_000},
        "animate": STEPS | (animate or {}),
    }
    return ifsrender.load(usual | sections)


def still_of(scene, number):
    """Without the metering, which no film depends on."""
    return exposed(Frames(scene, 1).framed(number), Shutter(scene, number, None))


def frame(scene, number=1, threads=1):
    return Renderer(threads).render(still_of(scene, number))


def streak(picture):
    return picture.density.sum(axis=0) * picture.mass_in_view


@pytest.mark.parametrize(("number", "ends"), [(0, (10, 20)), (1, (40, 60)), (2, (80, 90))])
def test_a_moving_point_leaves_an_even_streak_with_all_its_mass(number, ends):
    picture = frame(animation(), number)
    masses, even = streak(picture), 1 / (ends[1] - ends[0])
    assert np.flatnonzero(masses).tolist() == list(range(*ends))
    assert masses[slice(*ends)] == pytest.approx(even, rel=0.02)
    assert picture.samples == 20_000 and picture.film.mass_in_view == pytest.approx(1)


def test_a_moving_view_leaves_a_streak_too_and_what_leaves_it_is_lost():
    maps = [each | {"center": [x, 4.5]} for each, x in zip(SPECK, (0, 1e-4, 2e-4), strict=True)]
    masses = streak(frame(animation(maps, view={"center": ["t", 5], "width": 100})))
    assert masses[:10] == pytest.approx(1 / 20, rel=0.02) and not masses[10:].any()


@pytest.mark.parametrize(
    ("keys", "weight"),
    [
        ({"shutter": "gaussian"}, lambda x: np.exp(-4.5 * x**2)),
        ({"shutter": "exp", "shutter_power": 2}, lambda x: (1 + x) ** 2),
        ({"shutter": "exp", "shutter_power": -1}, lambda x: 1 - x),
    ],
)
def test_the_shutter_shapes_the_streak(keys, weight):
    expected = weight(np.linspace(-0.95, 0.95, 20))
    masses = streak(frame(animation(animate=keys)))
    assert masses[40:60] == pytest.approx(expected / expected.sum(), abs=0.002)


def test_sub_frames_is_the_most_that_are_drawn():
    masses = streak(frame(animation(animate={"sub_frames": 4})))
    assert np.flatnonzero(masses).tolist() == [42, 47, 52, 57]


def test_ink_covers_each_cell_for_the_time_that_the_pen_is_on_it():
    sharp = frame(animation(animate={"blur": 0}, style={"ink": {"width": 5}})).shown.film
    film = frame(animation(style={"ink": {"width": 5}})).shown.film
    cover = film.density / film.white
    assert cover.sum() == pytest.approx(sharp.density.sum(), rel=0.01)
    assert cover[5, 44:56] == pytest.approx(sharp.density[5].sum() / 20, rel=0.1)


def test_where_nothing_moves_there_is_no_blur_to_pay_for():
    still = still_of(animation(animate={"to": 10}), 1)
    job = plan(still)
    assert not still.render.motion and blurred(job) is job


def test_a_frame_depends_on_neither_threads_nor_other_frames(run, write):
    assert run(write(BLURRED), "-o", "all/{frame}.png", "--threads", "2").status == 0
    assert (
        run(write(BLURRED), "-o", "{frame}.png", "--threads", "1", "--frames", "2..2").status == 0
    )
    assert Path("2.png").read_bytes() == Path("all/2.png").read_bytes()
    assert "holds only its middle moment" in run("2.png", "-o", "again.png").err


def test_a_checkpoint_goes_on_with_the_same_blur_and_refuses_another(run, write, monkeypatch):
    text = BLURRED + "tonemap: [flame]\n"  # which is not metered
    command = [write(text), "--frames", "1..1", "--threads", "1", "-o"]
    keep = ["--checkpoint", "{frame}.ckpt"]
    assert run(*command, "whole{frame}.png").status == 0

    def stopping(accumulator, sampler, workers):
        yield next(add_units(accumulator, sampler, workers))
        assert isinstance(sampler, BlurSampler)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        add_units = Accumulator.run
        patch.setattr(Accumulator, "run", stopping)
        assert run(*command, "kept{frame}.png", *keep).status
    assert not archive.read(Path("1.ckpt")).layers[0].place.ends_pass
    assert run(*command, "kept{frame}.png", *keep).status == 0
    assert Path("kept1.png").read_bytes() == Path("whole1.png").read_bytes()
    other = run(*command, "other{frame}.png", *keep, "--set", "animate.blur=0.7")
    assert "was made with a different render.motion" in other.err


def test_a_stored_film_has_been_through_its_style(run, write):
    outputs = ["-o", "{frame}.png", "-o", "{frame}.exr", "--frames", "1..1"]
    assert run(write(BLURRED + "style: ink\n"), *outputs).status == 0
    assert run("tonemap", "1.exr", "-o", "-").out == Path("1.png").read_bytes()
    changed = run("tonemap", "1.exr", "-o", "-", "--set", "style={ink: {width: 9}}")
    assert "needs new samples" in changed.err


def test_shapes_are_blurred_in_pixels_and_an_svg_is_refused(run, write):
    source = write(BLURRED + "draw: {depth: 1}\n")
    assert "animate.blur: cannot go into 0.svg" in run(source, "-o", "{frame}.svg").err
    assert Renderer(1).render(*Frames(ifsrender.load(source), 1)[1]).sheet() is None


def test_a_blurred_plot_has_the_values_of_its_middle_moment_on_its_axis():
    maps = [{"scale": "1/3", "center": [x, 0]} for x in ("t", "t + 9")]
    sections = {"style": "graph", "view": {"center": [50, 0], "width": 100}}
    sharp, picture = (
        frame(animation(maps, {"blur": blur, "sub_frames": 3}, **sections)) for blur in (0, 0.5)
    )
    assert picture.spans == sharp.spans
    assert np.count_nonzero(picture.shown.film.density) > np.count_nonzero(sharp.shown.film.density)


def test_the_default_view_holds_the_streaks_of_a_loop_that_does_not_come_back():
    scene = animation(animate={"loop": True}, view={})
    frames = Frames(scene, 1)
    for number in 0, 2:
        still = frames._exposed(number)
        assert Renderer(1).render(still).mass_in_view == pytest.approx(1, abs=1e-3)


def test_colours_that_jump_at_the_frame_count_equally():
    maps = [
        each | {"center": [50 + x, 4.5], "color": "floor(t / 50)"}
        for each, x in zip(SPECK, (0.1, 0.2, 0.3), strict=True)
    ]
    scene = animation(maps, color={"palette": ["red", "blue"]})
    red, _, blue = frame(scene).film.color[:, 5, 50]
    assert red == pytest.approx(blue, rel=0.02) and red > 0.1


ENTERING = """
params: {t: 0}
system: {maps: [z/2 + t, z/2 + t + 1, z/2 + t + i]}
view: {center: [1, 1], width: 3}
image: {size: 16, background: transparent}
render: {samples: 2000}
animate: {param: t, from: -9, to: 0, frames: 2, sub_frames: 4}
"""


@pytest.mark.parametrize("blur", [0, 0.1])
@pytest.mark.parametrize("keys", ["", "style: ink", "draw: {depth: 1}", "tonemap: [equalize]"])
def test_a_frame_is_blank_until_the_set_enters_the_view(run, write, keys, blur):
    outputs = ["-o", "{frame}.png", "-o", "{frame}.exr", "--threads", "1"]
    outcome = run(write(ENTERING + keys), *outputs, "--set", f"animate.blur={blur}")
    assert outcome.status == 0 and "frame 0: view: shows nothing of the set" in outcome.err
    covers = [np.asarray(Image.open(f"{number}.png"))[..., 3].any() for number in (0, 1)]
    assert covers == [False, True]


def test_an_animation_that_never_shows_its_set_is_refused(run, write):
    outcome = run(write(ENTERING), "-o", "{frame}.png", "--set", "animate.to=-8", "--threads", "1")
    assert outcome.status and "view: shows nothing: the set is 2 wide" in outcome.err
