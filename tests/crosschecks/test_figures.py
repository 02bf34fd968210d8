"""Random figures: their colour bars are true, and their text is on the page and apart."""

from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.transforms import Bbox

import ifsrender
from ifsrender.output.figure import figure_of, pixels_on
from tests.crosschecks.seeds import members
from tests.output.test_colorbar import assert_true_ticks
from tests.output.test_pdf import TRIANGLES
from tests.support import GASKET

TEXTS = [
    "x",
    r"$\lambda^2_k$",
    r"$\sum_{k=1}^n \frac{p_k}{r_k}$",
    r"$\dfrac{\int_0^1 f}{\sqrt{x^2}}$",
    r"a label of many words, with $\mu$ in it",
]


@members(12)
def test_ticks_are_true_through_any_tone_map(random):
    log, gamma = {"log": 10 ** random.uniform(0, 3)}, {"gamma": random.uniform(0.7, 2.5)}
    maps = [
        [],
        [log, gamma],
        [{"exposure": random.uniform(0, 2)}, gamma],
        [{"linear": {"black": 0.05, "white": random.uniform(0.5, 1)}}],
        [{"filmic": {"middle": 0.02, "contrast": random.uniform(1.5, 3)}}],
        [{"density_estimation": 0.5}, log],
    ]
    assert_true_ticks(
        10 ** random.uniform(-3, 3),
        tonemap=maps[random.integers(len(maps))],
        color={"by": "density", "palette": str(random.choice(["aurora", "ember", "red"]))},
        image={"background": str(random.choice(["white", "black", "#335577"]))},
    )


@members(12)
def test_text_is_on_the_page_and_touches_nothing(random):
    def text():
        return str(random.choice(TEXTS))

    count, width = int(random.integers(1, 7)), random.uniform(8, 14)
    keys = {"width": f"{width:.3f}cm", "dpi": 100, "math": True, "title": text()}
    keys["font"] = str(random.choice(["sans-serif", "serif", "monospace", "stix"]))
    keys["panel_labels"] = [text() for _ in range(count)]
    if random.random() < 0.6:
        keys |= {"axes": True, "xlabel": text(), "ylabel": text()}
    scene = {"system": GASKET, "figure": keys, "render": {"samples": 1e5}}
    scene["image"] = {"size": [100, int(random.integers(40, 120))], "supersample": 1}
    if count <= 2:
        keys |= {"colorbar": True, "panel_labels": [text()]}
        scene["color"] = {"by": "density"}
    else:
        scene["draw"] = TRIANGLES | {"depth": [1] * count}
    picture = ifsrender.render(ifsrender.load(scene))._picture
    page = picture.page
    assert page.size[0] == pytest.approx(width / 2.54 * 100, abs=0.6)

    with figure_of(page, picture.scale) as figure:
        renderer = RendererAgg(*page.size, figure.dpi)
        figure.draw(renderer)
        texts = list(figure.texts)
        for axis in (each for axes in figure.axes for each in (axes.xaxis, axes.yaxis)):
            texts += [axis.label, *axis.get_ticklabels()]
        boxes = [each.get_window_extent(renderer) for each in texts if each.get_text()]
    for (left, top, across, down), _ in pixels_on(page, picture.pixels, picture.scale):
        boxes.append(Bbox.from_bounds(left, page.size[1] - top - down, across, down))
    boxes = [box.padded(-1) for box in boxes]
    assert all((box.min >= 0).all() and (box.max <= page.size).all() for box in boxes)
    assert not [pair for pair in combinations(boxes, 2) if pair[0].overlaps(pair[1])]
