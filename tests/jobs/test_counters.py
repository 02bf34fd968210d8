"""Frame numbers that are written as in another program."""

from pathlib import Path

import pytest

from ifsrender.jobs.outputs import counter_advice

ANIMATED = ["gasket.yaml", "--set", "animate={param: r, from: 0.4, to: 0.5, frames: 2}"]


@pytest.mark.parametrize(
    ("template", "mended"),
    [
        ("f/%04d.png", "f/{frame:04d}.png"),
        ("f/%d.png", "f/{frame:04d}.png"),
        ("f%3d_left.exr", "f{frame:03d}_left.exr"),
        ("{name}.#####.png", "{name}.{frame:05d}.png"),
        ("f_#.png", "f_{frame:04d}.png"),
        ("f.@@@.png", "f.{frame:03d}.png"),
        ("f.$F4.png", "f.{frame:04d}.png"),
    ],
)
def test_the_advice_is_the_name_to_use(template, mended):
    assert counter_advice(template).endswith(f"as in {mended!r}")


@pytest.mark.parametrize(
    "template",
    [
        "50%.gif",
        "100%done.gif",
        "my%20dog.gif",
        "take#1.gif",
        "C#.gif",
        "a@2x.png",
        "##/{frame}.png",
    ],
)
def test_other_names_are_left_alone(template):
    assert counter_advice(template) is None


@pytest.mark.parametrize("output", ["f/%04d.png", "f/####.exr", "f/%d.webp"])
def test_an_animation_is_refused(run, output):
    status, _, err = run(*ANIMATED, "-o", output)
    assert (status, "f/{frame:04d}." in err, Path("f").exists()) == (2, True, False)


def test_a_still_is_written_under_that_name(run):
    status, _, err = run("gasket.yaml", "-o", "f/%04d.png", "-o", "50% #1.png")
    assert (status, Path("f/%04d.png").is_file(), Path("50% #1.png").is_file()) == (0, True, True)
    advice = "frames are numbered as in 'f/{frame:04d}.png'"
    assert err == f"warning: f/%04d.png: %04d is not filled in; {advice}\n"
