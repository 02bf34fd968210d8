"""Changing the values in a scene's text, and nothing else in it."""

from ifsrender.documents.revisions.kinds import Assign, Duplicate, Insert, Remove, Revision, applied
from ifsrender.documents.revisions.splicing import revised

__all__ = ["Assign", "Duplicate", "Insert", "Remove", "Revision", "applied", "revised"]
