"""How well a fit's scene, as it is written and rendered, matches its picture."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PIL import Image

from ifsrender.documents.document import Document
from ifsrender.fitting import MOST_EFFORT, MOST_MAPS
from ifsrender.fitting.canvas import box_of
from ifsrender.fitting.ground import Mask
from ifsrender.fitting.likeness import Likeness, likeness_of, widened
from ifsrender.fitting.reading import Target
from ifsrender.fitting.scene import scene_of
from ifsrender.fitting.search import Fit, Options
from ifsrender.runtime.renderer import Renderer
from ifsrender.scene.loader import load_document

GOOD, FAIR = 0.98, 0.9  # the least scores

_TELLING_SIDE = 64  # pixels: most of a shorter set is within a pixel of any rough likeness
_SAMPLES = 50  # for each pixel
_FAINT = 0.01  # of the target: if a render covers so much less than the maps do, weights may help
_PAPER, _BOTH, _MISSED, _EXTRA = (255, 255, 255), (60, 60, 60), (230, 97, 0), (30, 120, 230)


@dataclass(frozen=True)
class Report:
    """A scene's data, with the target and the scene's render in the mask's pixels and a margin."""

    scene: dict[str, Any]
    pictured: Mask
    rendered: Mask
    likeness: Likeness
    is_faint: bool = False  # whether the maps fit well, but the render seldom reaches some parts

    @property
    def verdict(self) -> str:
        score = self.likeness.score
        return "good" if score >= GOOD else "fair" if score >= FAIR else "poor"

    def figures(self) -> str:
        covered, outside, score = self.likeness
        return (
            f"Its render covers {covered:.1%} of the picture's set, and {outside:.1%} of it lies "
            f"outside. The score is {int(score * 1000) / 1000:.3f}, which is {self.verdict}."
        )

    def doubt(self, options: Options, is_finished: bool) -> str | None:
        """Unless the fit is good and its score can be trusted: why not, and what to try."""
        if self.verdict == "good":
            side = max(self.pictured[box_of(self.pictured)].shape)
            if side >= _TELLING_SIDE:
                return None
            return (
                f"the set is only {side} pixels long, so wrong maps can score as well as the right "
                "ones; give a larger picture, or more points in a cloud"
            )
        if options.maps == 1:
            return f"the fit is {self.verdict}: one map draws only a point; try --maps 2 or more"
        if self.is_faint:
            return (
                "the maps fit, but they overlap so much that parts of their set are too faint to "
                "show; render with more --samples, or try fewer --maps or another --seed"
            )
        fault = {
            "fair": "the fit is only a likeness: the picture is not this scene's attractor",
            "poor": "the fit is poor: this scene does not draw the picture",
        }[self.verdict]
        if not is_finished:
            return f"{fault}; let the search finish"
        tries = ["another --seed"]
        if options.effort < MOST_EFFORT:
            tries.insert(0, f"--effort {min(4 * options.effort, MOST_EFFORT):g}")
        if options.similarities:
            tries.append("leaving out --similarities")
        count = len(self.scene["system"]["maps"])
        if count < MOST_MAPS:
            tries.append(
                f"or --maps above {count} for a closer likeness of a shape that is no attractor"
            )
        return f"{fault}; try {', '.join(tries)}. --overlay shows what was missed"

    def overlay(self) -> Image.Image:
        """Grey where the two agree, orange for the picture alone, and blue for the render alone."""
        pixels = np.full((*self.pictured.shape, 3), _PAPER, np.uint8)
        pixels[self.pictured | self.rendered] = _BOTH
        pixels[self.pictured & ~widened(self.rendered)] = _MISSED
        pixels[self.rendered & ~widened(self.pictured)] = _EXTRA
        return Image.fromarray(pixels)


def report_of(fit: Fit, target: Target, threads: int) -> Report:
    """Make a fit's scene and judge it. It gets balanced weights if it needs them to show."""
    data = scene_of(fit.maps, target)
    report = report_on(data, target, threads)
    if report.likeness.covered > fit.likeness.covered - _FAINT:
        return report
    balanced = data | {"system": data["system"] | {"probabilities": "balanced"}}
    best = max(report, report_on(balanced, target, threads), key=lambda each: each.likeness.score)
    return replace(best, is_faint=fit.likeness.score >= GOOD)


def report_on(data: dict[str, Any], target: Target, threads: int | None) -> Report:
    """Render a scene whose view is the picture's frame, and compare it with the picture."""
    margin = max(target.mask.shape) // 8 + 2  # so that what overshoots the mask is counted
    pictured = np.pad(target.mask, margin)
    rows, columns = pictured.shape

    # The part of the scene's own view that the mask stands for.
    pixel = data["view"]["width"] / target.size[0]
    middle = np.add(target.corner, target.pitch * np.divide(target.mask.shape[::-1], 2))
    center = data["view"]["center"] + (middle - np.divide(target.size, 2)) * [pixel, -pixel]
    changes = {
        "view": {"center": center.tolist(), "width": columns * target.pitch * pixel},
        "image": {"size": [columns, rows], "supersample": 1},
        "render": {"samples": max(_SAMPLES * pictured.size, 10**6)},
    }
    picture = Renderer(threads).render(load_document(Document("the fit", data | changes), {}, {}))
    rendered = picture.density > 0
    lost = np.count_nonzero(rendered) * (1 / picture.mass_in_view - 1)
    return Report(data, pictured, rendered, likeness_of(pictured, rendered, max(round(lost), 0)))
