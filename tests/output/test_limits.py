"""What a format cannot hold is refused before any work."""

import pytest

from ifsrender.film.sums import Sums
from tests.jobs.test_animation import GROWING

TOO_WIDE = "a.webp: cannot be written (its format holds at most 16,383 pixels a side)"


@pytest.mark.parametrize(("scene", "size"), [("gasket.yaml", "16384x2"), ("scene.yaml", "2x16384")])
def test_a_webp_that_is_too_large_is_refused_before_sampling(run, write, monkeypatch, scene, size):
    write(GROWING)
    monkeypatch.setattr(Sums, "add", lambda *_: pytest.fail("sampled"))
    outcome = run(scene, "--size", size, "-o", "a.png", "-o", "a.webp")
    assert (outcome.status, outcome.err[: len(TOO_WIDE)]) == (1, TOO_WIDE)


def test_the_other_commands_mind_that_limit_too(run):
    assert run("gasket.yaml", "--size", "16383x1", "-o", "fits.webp").status == 0
    run("gasket.yaml", "--size", "16384x1", "-o", "a.exr", "-o", "a.png")
    assert run("tonemap", "a.exr", "-o", "a.webp").err.startswith(TOO_WIDE)
    assert run(
        "warp", "a.png", "gasket.yaml", "gasket.yaml", "--size", "16384x1", "-oa.webp"
    ).err.startswith(TOO_WIDE)
    assert run("gallery", "gasket.yaml", "--size", "16384x1", "-o", "site").status == 0


@pytest.mark.parametrize(("suffix", "fastest"), [("webp", 90), ("apng", 90), ("gif", 50)])
def test_frames_that_browsers_slow_down_are_warned_of(run, write, suffix, fastest):
    command = [write(GROWING), "-o", f"a.{suffix}", "--set"]
    assert run(*command, f"animate.fps={fastest}").err == ""
    assert (
        f"will play slowly; use at most {fastest}"
        in run(*command, f"animate.fps={fastest + 1}").err
    )
