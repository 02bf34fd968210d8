"""`info` and `points`: the numbers that describe a scene's sets, and points of them."""

from typing import Any

import numpy as np

from ifsrender.analysis.report import facts_of
from ifsrender.arrays import Floats
from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.engine.points import RUN, fill_with_points
from ifsrender.errors import Problem, SceneError
from ifsrender.scene.model import Scene, without_camera
from ifsrender.scene.provenance import locating
from ifsrender.systems.compiler import check_converges, colored, compile_system, living_part
from ifsrender.threads import core_count, side_by_side


def info(scene: Scene) -> dict[str, Any]:
    """What `ifsrender info --json` prints. A system that diverges is described, not refused."""
    if not isinstance(scene, Scene):
        raise TypeError("info takes a scene; get one from ifsrender.load")
    return facts_of(scene)


def points(scene: Scene, n: int, *, seed: int | None = None) -> Floats:
    """An (n, 2) or (n, 3) array of points that follow the measure, in the scene's coordinates.

    The same scene and `seed` (default: the scene's `render.seed`) give the same points. The view,
    the style and any construction play no part. Raises `SceneError` if there is no attractor.
    """
    if not isinstance(scene, Scene):
        raise TypeError("points takes a scene; get one from ifsrender.load")
    if not (n >= 0 and n % 1 == 0):
        raise ValueError("n must be a whole number, and not negative")
    with locating(scene):
        if not scene.system.has_attractor:
            message = f"is {scene.system.type}, which has no attractor; render it instead"
            raise SceneError(Problem(("system", "type"), message))
        compiled = living_part(scene, compile_system(without_camera(scene)))
        if not compiled.restarts:
            check_converges(compiled)
        packed = PackedGraphs(colored(scene, compiled)).chaos
        result = np.empty((int(n), packed.tree.color_row))
        seed = scene.render.seed if seed is None else seed

        def fill(first: int) -> None:
            fill_with_points(packed, result[first : first + RUN], seed, first // RUN)

        side_by_side(fill, range(0, len(result), RUN), core_count())
    return result
