"""Changing a scene by its text: the working copy, edits of it, and writing it back."""
