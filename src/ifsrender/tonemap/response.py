"""What the tone map makes of each density: the level of an even patch, for a colour bar."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.tonemap.curves import Equalize, Log, metered_range
from ifsrender.tonemap.density_estimation import DensityEstimation
from ifsrender.tonemap.flame import Flame
from ifsrender.tonemap.stage import Stage, Tones

# What the `flame` stage does by the count of hits, or across cells, has no part in it.
_FOR_EVEN_PATCHES = {
    "estimator_radius": 0,
    **dict.fromkeys(("antialias_amount", "glow", "level_filter")),
}


def response(tones: Tones, stages: Sequence[Stage], levels: Floats) -> Tones:
    """One row with the tones that even patches of these `levels` would end with, among `tones`.

    The stages must be built-in ones. Those that read the whole picture read it from `tones`.
    """
    row = levels.astype(np.float32)[None]
    patches = replace(
        tones, level=row, color=np.ones((3, *row.shape), np.float32), supersample=1, filter=None
    )
    with np.errstate(all="ignore"):
        for number, stage in enumerate(stages):
            patches = _applied(stage, patches, tones)
            patches = patches.with_level(np.minimum(patches.level, 1e30))
            if any(map(_reads_the_picture, stages[number + 1 :])):
                tones = stage.apply(tones)
    return patches


def _reads_the_picture(stage: Stage) -> bool:
    return isinstance(stage, Equalize) or (isinstance(stage, Log) and not stage.range)


def _applied(stage: Stage, patches: Tones, picture: Tones) -> Tones:
    match stage:
        case DensityEstimation():  # a blur leaves an even patch as it is
            return patches
        case Flame():
            stage = stage.model_copy(update=_FOR_EVEN_PATCHES)
        case Log(range=None):
            stage = stage.model_copy(update={"range": metered_range(picture.level)})
        case Equalize(strength=strength):
            lit = np.sort(picture.level[picture.level > 0])
            rank = np.searchsorted(lit, patches.level, side="right") / max(len(lit), 1)
            mixed = strength * rank + (1 - strength) * patches.level
            return patches.with_level(mixed.astype(np.float32))
    return stage.apply(patches)
