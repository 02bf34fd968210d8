"""Keeping a render's work in a file, and going on from it on any machine or later release."""
