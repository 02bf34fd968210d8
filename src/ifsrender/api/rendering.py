"""A scene to a picture."""

from ifsrender.rendering.memory import check_memory
from ifsrender.rendering.picture import Rendering
from ifsrender.rendering.plan import plan
from ifsrender.rendering.running import Progress, carry_out
from ifsrender.rendering.workers import local_workers
from ifsrender.scene.model import Scene


def render(
    scene: Scene, *, threads: int | None = None, progress: Progress | None = None
) -> Rendering:
    """Sample a loaded scene as a still, on `threads` threads (default: every core).

    `progress` is called with the samples done and the samples in all. Raises `SceneError` if the
    system diverges or the view misses it, and `RenderError` if the picture does not fit in memory.
    """
    if not isinstance(scene, Scene):
        raise TypeError("render takes a scene; get one from ifsrender.load")
    if threads is not None and threads < 1:
        raise ValueError("threads must be at least 1")
    check_memory(scene.image)
    with local_workers(threads) as workers:
        return carry_out(plan(scene), workers, progress)
