"""The numbers that describe a scene."""

from typing import Any

from ifsrender.analysis.facts import facts_of
from ifsrender.scene.model import Scene


def info(scene: Scene) -> dict[str, Any]:
    """What `ifsrender info --json` prints. A system that diverges is described, not refused."""
    if not isinstance(scene, Scene):
        raise TypeError("info takes a scene; get one from ifsrender.load")
    return facts_of(scene)
