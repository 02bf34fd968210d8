"""Finding where a morph of flames diverges. A flame is never refused for that, but fades away."""

import warnings
from bisect import bisect_left
from itertools import groupby

import numpy as np

from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.engine.points import fill_with_points
from ifsrender.errors import Problem, RenderWarning
from ifsrender.morphing.prepared import blend_at
from ifsrender.scene.model import Scene, without_camera
from ifsrender.scene.provenance import locating, warn
from ifsrender.systems.compiler import colored, compile_system

_TRIED = 7  # frames between two keys
_POINTS = 20_000
# An orbit that runs off starts again at 1e10, so it spends much of its time beyond this distance.
_FAR, _SHARE_FAR = 1e6, 0.2


def _diverges(still: Scene) -> bool:
    with locating(still), warnings.catch_warnings(action="ignore", category=RenderWarning):
        packed = PackedGraphs(colored(still, compile_system(without_camera(still)))).chaos
    points = np.empty((_POINTS, packed.tree.color_row))
    fill_with_points(packed, points, 0, 0)
    return bool((np.abs(points) > _FAR).any(axis=1).mean() > _SHARE_FAR)


def warn_of_divergence(scene: Scene) -> None:
    """Name the first frame of each stretch at which orbits run off, unless they do at its start."""
    animate = scene.animate
    assert animate

    def diverges(frame: int) -> bool:
        return _diverges(blend_at(scene, frame, f"frame {frame}"))

    for key, group in groupby(animate.numbers, lambda frame: animate.between_keys(frame)[0]):
        frames = list(group)
        if len(frames) < 2 or key + 1 == len(animate.keys) or animate.keys[key + 1].scene is None:
            continue
        tried = sorted({len(frames) * n // (_TRIED + 1) for n in range(1, _TRIED + 1)})
        found = next((n for n in tried if diverges(frames[n])), None)
        if found and not diverges(frames[0]):
            first = frames[bisect_left(frames, True, 1, found, key=diverges)]
            message = (
                f"the morph diverges at frame {first}, so its picture fades; "
                "try another animate.morph.maps, or a key frame in between"
            )
            warn(scene, Problem(("animate", "keys", key + 1), message))
