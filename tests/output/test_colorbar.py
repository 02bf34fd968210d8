"""The colour bar, against a measure whose density is known."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ifsrender
from tests.output.test_pdf import TRIANGLES, page_of
from tests.support import GASKET, SQUARE, refusal, render

BAR = {"colorbar": True, "dpi": 200}
BY_DENSITY = {"by": "density", "palette": "ember"}
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def strips(masses, width=1.0, **sections):
    """Even strips side by side, each `width` wide and 1 high, with these masses."""
    sets = {"Q": [{"of": "Q"} | each for each in SQUARE["maps"]]}
    sets["S"] = [
        {"of": "Q", "affine": [width, 0, 0, 1, number * width, 0], "weight": float(mass)}
        for number, mass in enumerate(masses)
    ]
    system = {"type": "digraph", "sets": sets, "show": "S"}
    view = {"bounds": [0, 0, len(masses) * width, 1], "stretch": True}
    image = {"size": [8 * len(masses), 8]} | sections.pop("image", {})
    sections = {"color": BY_DENSITY, "figure": BAR} | sections
    return render(system, samples=400_000, view=view, image=image, **sections)


def number_in(text):
    is_power = text.startswith("10") and not text.isascii()
    return 10.0 ** int(text[2:].translate(_DIGITS)) if is_power else float(text)


def ticks_of(result):
    """Each tick's density, and the colours of the page's three rows of pixels at it."""
    picture = result._picture
    bar, words = picture.page.colorbar, picture.scale.label.split()
    unit = number_in(words[2]) if words[1] == "/" else 1
    column = picture.printed[bar.slices][:, bar.width // 2].astype(int)
    for place, text in picture.scale.ticks:
        row = int((1 - place) * bar.height)
        if 3 < row < bar.height - 4:  # clear of the frame
            yield unit * number_in(text), column[row - 1 : row + 2]


def assert_true_ticks(width, **sections):
    """Lay out a strip with each tick's density, and compare its colour with the bar's."""
    sections["image"] = {"white": 1.5} | sections.get("image", {})
    count = 24
    ticks = list(ticks_of(strips(np.ones(count), width, **sections)))
    assert len(ticks) >= 2
    is_relative = sections.get("figure", BAR)["colorbar"] == "relative"
    masses = [density * (1 / count if is_relative else width) for density, _ in ticks]
    rest = count - len(masses)
    result = strips(masses + [(1 - sum(masses)) / rest] * rest, width, **sections)
    assert [each for each, _ in ticks_of(result)] == [each for each, _ in ticks]
    for number, (_, colors) in enumerate(ticks_of(result)):
        seen = np.median(result.pixels[:, 8 * number + 2 : 8 * number + 6], axis=(0, 1))
        assert (colors.min(axis=0) - 3 <= seen).all() and (seen <= colors.max(axis=0) + 3).all()


@pytest.mark.parametrize("unit", [True, "relative"])
def test_a_tick_has_the_colour_of_its_density(unit):
    stages = [{"log": 100}, {"gamma": 2.2}]
    assert_true_ticks(0.5, tonemap=stages, figure=BAR | {"colorbar": unit})


@pytest.mark.parametrize("stages", [["log", "gamma"], ["gamma", "log"], [{"flame": 0.5}]])
def test_metered_stages_and_flames_have_true_ticks_too(stages):
    masses = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.612]
    result = strips(masses, tonemap=stages)
    ticks = {round(density, 6): colors for density, colors in ticks_of(result)}
    assert len(ticks.keys() & masses) >= 2
    for density in ticks.keys() & masses:
        seen = np.median(result.pixels[:, 8 * masses.index(density) + 4], axis=0)
        assert np.abs(ticks[density] - seen).max(axis=1).min() <= 4


def test_equalize_puts_a_tick_at_its_rank():
    ticks = strips([0.09, 0.19, 0.72], tonemap=["equalize"])._picture.scale.ticks
    places = {text: place for place, text in ticks}
    assert [places["0.1"], places["0.5"]] == pytest.approx([1 / 3, 2 / 3])


def test_a_pdf_has_the_bar_and_names_its_unit(write):
    page = page_of(strips([1, 2]))
    assert len(page.images) == 2 and "mass / area" in page.extract_text()


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"color": {"by": "map"}}, "set color.by: density"),
        ({"style": "ink"}, "the style ink"),
        ({"draw": TRIANGLES}, "has none"),
        ({"tonemap": ["flat"]}, "one colour"),
        ({"figure": {"colorbar": "left"}}, "write true, false or relative"),
    ],
)
def test_a_bar_with_no_meaning(sections, words):
    message = refusal(render, GASKET, **{"color": BY_DENSITY, "figure": BAR} | sections)
    assert "figure.colorbar: " in message and words in message


def test_the_bar_holds_still_in_a_zoom(run, write):
    scene = write(
        """
        params: {t: 1}
        system: {maps: [{scale: 0.6}, {scale: 0.6, center: 1}, {scale: 0.6, center: i}]}
        view: {center: [0.2, 0.2], width: t}
        image: {size: 32}
        render: {samples: 2e4}
        color: {by: density}
        figure: {colorbar: true, dpi: 72}
        animate: {param: t, from: 1, to: 0.1, frames: 2}
    """.replace("\n        ", "\n")
    )
    assert run(scene, "-o", "{frame}.png").status == 0
    first, last = (np.asarray(Image.open(each)) for each in Path().glob("*.png"))
    assert np.array_equal(first[:, 32:], last[:, 32:]) and not np.array_equal(first, last)
    outcome = run(scene, "-o", "a.gif", "--set", "tonemap=[equalize]")
    assert outcome.status and "cannot hold still" in outcome.err


def test_a_stored_film_gets_the_same_bar(run):
    result = strips([1, 2])
    result.save("a.exr")
    result.save("a.png")
    assert run("tonemap", "a.exr", "-o", "b.png").status == 0
    assert np.array_equal(Image.open("a.png"), Image.open("b.png"))
    assert ifsrender.load("b.png").figure.colorbar is True
