"""The interface for blending systems, and the blend of those that differ only in their numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.morphing.colors import Palettes
from ifsrender.morphing.values import Between, UnlikeError, blended
from ifsrender.notation.validation import Model
from ifsrender.scene.model import Scene

Data = dict[str, Any]


def written(model: Model) -> Data:
    return model.model_dump(mode="json", by_alias=True, exclude_none=True)


def as_affine(linear: Floats, offsets: Floats) -> list[Data]:
    """The key `affine` of each map."""
    rows = np.hstack([linear.reshape(len(linear), -1), offsets]).tolist()
    return [{"affine": row} for row in rows]


class SystemBlend:
    """The systems of a run of keys, prepared so that each moment between them is quickly made."""

    def at(self, at: Between) -> tuple[Data, Data]:
        """The section `system`, and the keys of `color` that it settles."""
        raise NotImplementedError

    def place(self, at: Between) -> tuple[Floats, float]:
        """A point (x, y, z) and a length that move with the set, if its place is blended apart."""
        return np.zeros(3), 1.0


class AlikeSystems(SystemBlend):
    """Systems of any type that are written alike."""

    def __init__(self, scenes: Sequence[Scene], palettes: Palettes) -> None:
        self._systems = [written(each.system) for each in scenes]
        self._colors = [
            each.color.model_dump(
                mode="json", include={"mix", "maps"}, by_alias=True, exclude_none=True
            )
            for each in scenes
        ]
        self._palettes = palettes

    def at(self, at: Between) -> tuple[Data, Data]:
        if at.turn:
            raise UnlikeError(
                "only flames and lists of affine or Möbius maps can spin; animate a param instead"
            )
        system = blended(self._systems, at, ("system",))
        return system, blended(self._colors, at, ("color",)) | self._palettes.at(at)
