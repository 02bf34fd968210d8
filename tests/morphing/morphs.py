"""Short ways to write a morph, and to look at its moments."""

import numpy as np

import ifsrender
from ifsrender.maps.maps import joined
from ifsrender.planning.stills import still_at
from tests.support import load

FIXED = {"bounds": [-2, -2, 2, 2]}  # a view that needs no survey


def morph(*scenes, spin=0, animate=None, **keys):
    """Each scene is its sections, or just its maps. The moment n is at the key n."""
    first, *others = (
        each if isinstance(each, dict) else {"system": {"maps": each}, "view": FIXED}
        for each in scenes
    )
    later = [{"scene": each} for each in others] or [{}]
    frames = [{"time": n, "spin": spin, **each} for n, each in enumerate(later, 1)]
    animate = {"fps": 1, "keys": [{"time": 0}, *frames], "morph": keys} | (animate or {})
    return load(side=48, samples=100_000, animate=animate, **first)


def maps_at(scene, moment):
    return still_at(scene, moment).system.maps


def affine_at(scene, moment):
    return joined([each.geometry() for each in maps_at(scene, moment)]).affine


def pixels_at(scene, moment):
    return ifsrender.render(still_at(scene, moment), threads=1).pixels[..., :3].astype(float)


def difference(some, others):
    """Of two pictures, in blocks of 4 pixels, as a share of the light that they hold."""
    blocks = (some - others).reshape(len(some) // 4, 4, -1, 4, 3).sum(axis=(1, 3))
    return np.abs(blocks).sum() / (some + others).sum()
