"""A module for each way of showing sets, named as in `Scene.look`. Each has `LOOK`."""

from importlib import import_module

from ifsrender.rendering.styles.look import Look
from ifsrender.scene.model import Scene


def look_of(scene: Scene) -> Look:
    return import_module(f"{__name__}.{scene.look}").LOOK(scene)
