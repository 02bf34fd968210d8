"""Flames of our own, and what it means for two pictures of one to look the same."""

from xml.etree import ElementTree

import numpy as np

from ifsrender.maps.variations.catalog import built_in, find

BLOCK = 4
_FLAM3_MODULES = ("classic", "smooth", "analytic", "piecewise", "stochastic")
VARIATIONS = [  # those that flam3 has
    name
    for name, function in built_in().items()
    if function.__module__.endswith(_FLAM3_MODULES) and name not in ("hemisphere", "bwraps")
] + ["pre_blur"]
_WHOLE = {"power", "sides", "slices", "petals", "m", "waves"}
_RAMP = np.arange(256)[:, None] / 256 * [5, 7, 3] + [0, 4, 2]
_COLORS = bytes((150 + 100 * np.cos(_RAMP)).astype("u1")).hex()
PALETTE = f'<palette count="256" format="RGB">{_COLORS}</palette>'


def flame_of_variation(name):
    """A skewed patch of the plane, through the variation. No parameter is at its default."""
    random = np.random.default_rng(list(name.encode()))
    settings = {name: 1.4 if name == "loonie" else 0.8} | (
        {"linear": 1} if name == "pre_blur" else {}
    )
    for key, _ in find(name).variation.defaults:
        value = random.integers(3, 6) if key in _WHOLE else round(random.uniform(0.3, 0.9), 2)
        settings[f"{name}_{key}".replace("auger_amount", "auger_weight")] = value
    quarters = "".join(
        f'<xform weight="{3 + n}" color="{n / 3:.2f}" linear="1" coefs=".5 0 0 .5 {x} {y}"/>'
        for n, (x, y) in enumerate([(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)])
    )
    written = " ".join(f'{key}="{value}"' for key, value in settings.items())
    return (
        f'<flame name="{name}" size="64 64" scale="16" brightness="2" gamma="2" '
        f'estimator_radius="0">{quarters}<finalxform color_speed="0" '
        f'coefs="1.4 .3 -.4 1.2 .3 -.2" {written}/>{PALETTE}</flame>'
    )


def resized(text, width, quality, height=None):
    """The same view, at this many samples for each pixel."""
    flame = ElementTree.fromstring(text)
    across, up = map(float, flame.get("size").split())
    zoom = 2 ** float(flame.attrib.pop("zoom", 0))
    flame.set("scale", str(float(flame.get("scale")) * zoom * width / across))
    flame.set("size", f"{width} {height or round(width * up / across / BLOCK) * BLOCK}")
    flame.set("quality", str(quality))
    return ElementTree.tostring(flame, "unicode")


def blocks(pixels):
    rows, columns = (side // BLOCK for side in pixels.shape[:2])
    return pixels[..., :3].reshape(rows, BLOCK, columns, BLOCK, 3).mean(axis=(1, 3))


def unlikeness(ours, first, second):
    """Of blocks, against flam3's at two seeds. Up to 1, the pictures look the same."""
    allowed = 2 * np.abs(first - second).mean() + 0.05 * first.mean()
    return np.abs(ours - first).mean() / max(allowed, 1e-9)


def flame_of_look(settings="", xform="", final=""):
    return (
        f'<flame size="64 64" scale="22" center=".1 .2" {settings}>'
        '<xform weight="2" color="0" julian=".9" julian_power="3" julian_dist="-1" '
        f'coefs=".8 .3 -.3 .8 .3 0" {xform}/>'
        '<xform weight="1" color="1" linear=".5" spherical=".1" coefs="1 0 0 1 .9 .4"/>'
        '<xform weight=".2" color=".5" symmetry="-.6" bubble=".4" coefs="1 0 0 1 0 0"/>'
        f"{final}{PALETTE}</flame>"
    )


LOOKS = {
    "defaults": flame_of_look(),
    "camera": flame_of_look('rotate="35" zoom="0.5" background=".1 .2 .3"'),
    "tones": flame_of_look('brightness="30" gamma="2" vibrancy=".4" highlight_power="1"'),
    "threshold": flame_of_look('brightness="1" gamma_threshold=".3" palette_mode="linear"'),
    "estimator": flame_of_look(
        'supersample="2" estimator_radius="14" estimator_minimum="5" gamma="2"'
    ),
    "filter": flame_of_look('supersample="3" filter="3" filter_shape="bell"'),
    "chaos": flame_of_look('gamma="2"', 'chaos=".2 1 4" opacity=".5" post="1 .4 0 1 0 0"'),
    "final": flame_of_look(
        final='<finalxform color="1" polar="1" coefs="1 0 0 1 0 0" opacity=".4"/>'
    ),
}
QUALITY = 200
# tests/fixtures/flam3-blocks.png has a row of blocks for each, at two seeds.
KEPT = {
    name: resized(text, 64, QUALITY)
    for name, text in (LOOKS | {name: flame_of_variation(name) for name in VARIATIONS}).items()
}
