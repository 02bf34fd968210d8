"""Render iterated function systems.

    scene = ifsrender.example("fern")  # or load("fern.yaml"), or loads(text)
    ifsrender.render(scene).save("fern.png")

The names in `__all__` are the whole public API. They load on first use, to keep start-up short.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ifsrender.errors import RenderError, RenderWarning, SceneError

if TYPE_CHECKING:
    from ifsrender.api.pictures import render
    from ifsrender.api.scenes import example, load, loads
    from ifsrender.api.sets import info, points
    from ifsrender.tonemap.stage import Stage, Tones

__all__ = [
    "RenderError",
    "RenderWarning",
    "SceneError",
    "Stage",
    "Tones",
    "example",
    "info",
    "load",
    "loads",
    "points",
    "render",
]

_HOMES = {
    "example": "api.scenes",
    "info": "api.sets",
    "load": "api.scenes",
    "loads": "api.scenes",
    "points": "api.sets",
    "render": "api.pictures",
    "Stage": "tonemap.stage",
    "Tones": "tonemap.stage",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'ifsrender' has no attribute {name!r}")
    return getattr(import_module(f"ifsrender.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
