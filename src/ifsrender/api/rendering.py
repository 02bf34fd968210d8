"""A scene to a picture."""

from contextlib import nullcontext

from ifsrender.api.result import Rendering
from ifsrender.rendering.renderer import Renderer
from ifsrender.rendering.running import Progress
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
    return Rendering(Renderer(threads, lambda: nullcontext(progress)).render(scene))
