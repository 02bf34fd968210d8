"""Cheaper renders of a scene's picture, which can be shown before the picture itself."""

import math
from typing import NamedTuple

from ifsrender.planning.plan import Plan
from ifsrender.scene.model import Scene, with_keys

_FIRST_SIDE = 512
_FIRST_SAMPLES_A_PIXEL = 6
_FEWEST_SAMPLES = 500_000
_FEWEST_SAMPLES_A_PIXEL = 10  # of a later draft
_GROWTH = 8  # so all the drafts take a seventh of the picture's samples


class Draft(NamedTuple):
    size: tuple[int, ...]
    supersample: int
    samples: int

    def of(self, scene: Scene) -> Scene:
        """The picture alone, without a figure's page."""
        scene = with_keys(scene, "image", size=self.size, supersample=self.supersample)
        return with_keys(scene, "render", samples=self.samples).model_copy(update={"figure": None})


def size_within(size: tuple[int, ...], longest_side: int) -> tuple[int, ...]:
    shrink = max(1.0, max(size) / longest_side)
    return tuple(math.ceil(side / shrink) for side in size)


def drafts_of(job: Plan) -> list[Draft]:
    """The cheapest first. A film that is part done would not serve, as units fill it by patches."""
    image, samples, drafts = job.scene.image, job.work.samples, []
    size = size_within(image.size, _FIRST_SIDE)
    first = max(_FIRST_SAMPLES_A_PIXEL * math.prod(size), _FEWEST_SAMPLES)
    if size != image.size or 2 * first < samples:
        drafts.append(Draft(size, 1, min(first, samples)))
    fewest = max(_FEWEST_SAMPLES_A_PIXEL * math.prod(image.size), 4 * first)
    while job.work.graph and (samples := samples // _GROWTH) >= fewest:
        drafts.insert(1, Draft(image.size, image.supersample, samples))
    return drafts
