"""Writing a changed map in the form that it had, with short numbers."""

from ifsrender.scene.map_forms.choice import revisions_for_affine

__all__ = ["revisions_for_affine"]
