"""Iterating maps on arrays of points, for analysis and samplers alike."""
