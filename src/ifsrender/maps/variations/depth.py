"""Variations that carry a point's depth along, or move it in depth alone."""

from ifsrender.maps.variations.variation import Triple


def linear3D(x: float, y: float, depth: float) -> Triple:
    return x, y, depth


def flatten(depth: float) -> float:
    return 0 * depth


def zscale(depth: float) -> float:
    return depth
