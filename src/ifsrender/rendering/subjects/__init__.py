"""A module for each thing that can be drawn, named as in `Scene.subject`. Each has `SUBJECT`."""

from importlib import import_module

from ifsrender.rendering.subjects.subject import Subject
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import locating


def subject_of(scene: Scene) -> Subject:
    """Compile the scene, which finds the faults that validation cannot."""
    from ifsrender.rendering.styles import look_of  # which builds on this package

    with locating(scene):
        own = look_of(scene).subject()
        return own or import_module(f"{__name__}.{scene.subject}").SUBJECT(scene)
