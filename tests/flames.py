"""Flames of our own, and what it means for two pictures of one to look the same."""

import hashlib
import re
from typing import NamedTuple

import numpy as np

import ifsrender
from ifsrender.maps.variations.catalog import built_in, find
from ifsrender.scene.model import with_keys

BLOCK = 4
_FLAM3_MODULES = ("classic", "smooth", "analytic", "piecewise", "stochastic")
VARIATIONS = [  # those that flam3 has
    name
    for name, function in built_in().items()
    if function.__module__.endswith(_FLAM3_MODULES)
    and name not in ("hemisphere", "bwraps", "elliptic_mirrored")
] + ["pre_blur"]
_WHOLE = {"power", "sides", "slices", "petals", "m", "waves"}
_RAMP = np.arange(256)[:, None] / 256 * [5, 7, 3] + [0, 4, 2]
_COLORS = bytes((150 + 100 * np.cos(_RAMP)).astype("u1")).hex()
PALETTE = f'<palette count="256" format="RGB">{_COLORS}</palette>'
_CORNERS = [(-1, -1), (1, -1), (-1, 1), (1, 1)]
_SQUARE = "".join(
    f'<xform weight="{3 + n}" color="{n / 3:.2f}" linear="1" coefs=".5 0 0 .5 {x / 2} {y / 2}"/>'
    for n, (x, y) in enumerate(_CORNERS)
)
# From above it is the same square. Its depths run from -0.5 to 0.9.
_TETRAHEDRON = "".join(
    f'<xform weight="{3 + n}" color="{n / 3:.2f}" linear3D=".5" '
    f'ztranslate="{0.45 if x == y else -0.25}" coefs="1 0 0 1 {x} {y}"/>'
    for n, (x, y) in enumerate(_CORNERS)
)


def flame_of_variation(name):
    """A skewed patch of the plane, through the variation. No parameter is at its default."""
    random = np.random.default_rng(list(name.encode()))
    settings = {name: 1.4 if name == "loonie" else 0.8} | (
        {"linear": 1} if name == "pre_blur" else {}
    )
    variation = find(name).variation
    for key in (key for key, _ in variation.defaults if key not in variation.extra):
        value = random.integers(3, 6) if key in _WHOLE else round(random.uniform(0.3, 0.9), 2)
        settings[f"{name}_{key}".replace("auger_amount", "auger_weight")] = value
    written = " ".join(f'{key}="{value}"' for key, value in settings.items())
    return (
        f'<flame name="{name}" size="64 64" scale="16" brightness="2" gamma="2" '
        f'estimator_radius="0">{_SQUARE}<finalxform color_speed="0" '
        f'coefs="1.4 .3 -.4 1.2 .3 -.2" {written}/>{PALETTE}</flame>'
    )


_SETTING = re.compile(r'([\w.]+)="([^"]*)"')


def settings_of(text):
    """The attributes of a flame's first tag. Not all programs write sound XML."""
    return dict(_SETTING.findall(text.partition(">")[0]))


def with_settings(text, **changes):
    """The flame with these attributes in its first tag. None takes one out."""
    settings = settings_of(text) | changes
    written = (f'{key}="{value}"' for key, value in settings.items() if value is not None)
    return f"{text.split()[0]} {' '.join(written)}>{text.partition('>')[2]}"


def resized(text, width, quality, height=None):
    """The same view, at this many samples for each pixel."""
    settings = settings_of(text)
    across, up = map(float, settings["size"].split())
    scale = float(settings["scale"]) * 2 ** float(settings.get("zoom", 0)) * width / across
    size = f"{width} {height or round(width * up / across / BLOCK) * BLOCK}"
    return with_settings(text, zoom=None, scale=scale, size=size, quality=quality)


def blocks(pixels):
    rows, columns = (side // BLOCK for side in pixels.shape[:2])
    return pixels[..., :3].reshape(rows, BLOCK, columns, BLOCK, 3).mean(axis=(1, 3))


def unlikeness(ours, first, second):
    """Of blocks, against another program's at two seeds. Up to 1, the pictures look the same."""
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


def our_picture(path):
    """With as many samples as the flame's own program draws, though we would draw more."""
    scene = ifsrender.load(path)
    samples = round(scene.render.quality * np.prod(scene.image.size))
    return ifsrender.render(with_keys(scene, "render", samples=samples)).pixels


def our_blocks(path):
    return blocks(our_picture(path))


# Flames for the programs that came after flam3.

FRACTORIUM, JWILDFIRE = "Fractorium", "JWildfire"
_WRITES = {
    FRACTORIUM: {"version": "EMBER-LNX-25.25.12.1", "new_linear": 1, "supersample": 1},
    # Its stock command line has no other filter radius.
    JWILDFIRE: {"version": "JWildfire V9.00", "filter": 0.75, "oversample": 1},
}
_CAMERAS = [{"cam_pitch": 0.9, "cam_yaw": 0.4}, {"cam_pitch": 1.1, "cam_yaw": -1.0}]


class Trial(NamedTuple):
    """A flame of our own, as one program would write it, and the variation that it tries."""

    name: str
    program: str
    text: str
    variation: str | None

    @property
    def digest(self):
        return hashlib.sha1(self.text.encode()).hexdigest()[:10]


def trial(name, program, text, variation=None):
    """Of any square flame."""
    text = with_settings(text, **_WRITES[program] | settings_of(text))
    text = text.replace("><", ">\n<")  # or JWildfire skips every other xform
    return Trial(f"{name}-{program}", program, resized(text, 64, QUALITY), variation)


def trials_of(
    name, *sets, programs=(FRACTORIUM, JWILDFIRE), written=None, in_space=False, **settings
):
    """A trial of a variation in each program, for each set of parameters.

    A set is like "power=3 dist=-1". In it, "@linear=1" is an attribute of the xform in full, and
    "@=0.5" is the variation's weight. `written` is the programs' name for it, if not ours.
    `in_space` gives the points depth, and tilts the camera. `settings` are the flame's.
    """
    written = written or name
    for number, parameters in enumerate(sets or [""]):
        own = {"coefs": "1.4 .3 -.4 1.2 .3 -.2", "symmetry": 1, "color_speed": 0, written: 0.8}
        for key, value in (each.split("=") for each in parameters.split()):
            full = (key[1:] or written) if key.startswith("@") else f"{written}_{key}"
            own[full] = value.replace(",", " ")
        final = " ".join(f'{key}="{value}"' for key, value in own.items())
        text = (
            '<flame size="64 64" center="0 0" scale="16" brightness="2" gamma="2" '
            'gamma_threshold=".01" background="0 0 0" estimator_radius="0">'
            f"{_TETRAHEDRON if in_space else _SQUARE}<finalxform {final}/>{PALETTE}</flame>"
        )
        text = with_settings(text, **(_CAMERAS[number % 2] if in_space else {}) | settings)
        label = f"{written}-{'space' if in_space else 'plane'}{number + 1}"
        yield from (trial(label, program, text, name) for program in programs)
