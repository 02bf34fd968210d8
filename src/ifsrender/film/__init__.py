"""Accumulating points in cells with named channels, and the film that results."""
