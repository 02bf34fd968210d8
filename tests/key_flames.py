"""Key flames of our own, each with a frame that flam3-animate has drawn.

`python -m benchmark.blocks key_flames` keeps the coarse pictures. A loop's or a transition's key
frames come from flam3-genome's `sequence`.
"""

import hashlib
from typing import NamedTuple

import numpy as np

from ifsrender.jobs.frames import Frames
from ifsrender.jobs.inputs import Selection, items_of
from ifsrender.jobs.movements import Movement
from ifsrender.runtime.renderer import Renderer
from ifsrender.scene.model import with_keys
from tests.flames import QUALITY, with_settings


class Clip(NamedTuple):
    """Some flames, how they move, and the frame that is compared."""

    flames: list[str]
    frame: int
    sequence: int | None = None  # frames of each loop and transition; None if the flames are keys

    @property
    def text(self):
        return f"<flames>{''.join(self.flames)}</flames>"

    @property
    def digest(self):
        return hashlib.sha1(repr(tuple(self)).encode()).hexdigest()[:10]


def our_frame(clip, path):
    """With as many samples as flam3 draws. `path` is a file for the flames."""
    path.write_text(clip.text, "utf-8")
    morph = clip.sequence if len(clip.flames) > 1 else None
    movement = Movement(not clip.sequence, clip.sequence, morph)
    (item,) = items_of([str(path)], Selection(movement=movement))
    if item.error:
        raise item.error
    still, subject = Frames(item.scene, None)[clip.frame]
    samples = round(still.render.quality * np.prod(still.image.size))
    return Renderer(None).render(with_keys(still, "render", samples=samples), subject).pixels


def _palette(*phases):
    ramp = np.arange(256)[:, None] / 256 * [5, 7, 3] + phases
    colors = bytes((140 + 110 * np.cos(ramp)).astype("u1")).hex()
    return f'<palette count="256" format="RGB">{colors}</palette>'


def _flame(*parts, **settings):
    plain = {"size": "64 64", "scale": 18, "quality": QUALITY, "gamma": 2, "temporal_samples": 1}
    return with_settings(f"<flame >{''.join(parts)}</flame>", **plain | settings)


def _xform(variations, coefs, weight=1, color=0, tag="xform"):
    weighed = f'weight="{weight}" ' if tag == "xform" else ""
    return f'<{tag} {weighed}color="{color}" {variations} coefs="{coefs}"/>'


def _keys(*flames, frame=4, times=(0, 10, 16, 30), **settings):
    timed = zip(flames, times, strict=False)
    return Clip([with_settings(each, time=time, **settings) for each, time in timed], frame)


def _with(flame, old, new):
    assert old in flame
    return flame.replace(old, new, 1)


_WARM, _COLD, _GREEN = _palette(0, 4, 2), _palette(2.5, 1, 5.5), _palette(4, 0, 3)
_A = [
    _xform('linear="1"', ".6 .3 -.3 .6 .5 0", 2),
    _xform('linear=".5" spherical=".1"', "1 0 0 1 -.9 .4", 1, 1),
    _xform('linear=".8"', ".4 -.2 .1 .5 0 -.9", 0.7, 0.5),
]
_B = [
    _xform('linear=".7"', "-.5 .9 -.8 -.4 -.6 .3", 1, 0.8),
    _xform('linear=".6"', ".2 -.9 .7 .3 .9 .9", 2, 0.1),
    _xform('linear=".3" spherical=".15"', "-1 -.6 .5 -1.2 1 -1.5", 1, 0.4),
]
_C = [
    _xform('linear=".9"', ".1 -.7 .7 .1 .2 .8", 1, 0.3),
    _xform('linear=".4"', "1.2 .5 -.3 .9 -2 -1", 1, 0.9),
    _xform('linear=".5"', "1 0 .4 -.8 1.7 -.6", 1.5, 0),
]
A, B, C = _flame(*_A, _WARM), _flame(*_B, _COLD), _flame(*_C, _GREEN)
_JULIAN = 'julian=".9" julian_power="3" julian_dist="-1"'
_FURTHER = {  # a fourth xform, for each identity with which flam3 pads the other flame
    "linear": 'linear=".7"',
    "spherical": 'spherical=".6"',
    "julian": _JULIAN,
    "curl": 'curl=".8" curl_c1=".6" curl_c2=".3"',
    "rings2-blob": (
        'rings2=".4" rings2_val=".7" blob=".4" blob_low=".3" blob_high="1" blob_waves="4"'
    ),
    "fan": 'fan=".8"',
}


def _longer(name, *more, tag="xform"):
    return _flame(*_B, _xform(_FURTHER[name], ".7 .6 -.5 .8 .6 -.5", 3, 1, tag), *more, _COLD)


def _blurred(**settings):
    return _keys(A, B, temporal_samples=200, temporal_filter_width=4, **settings)


def _moving(function, frequency, attributes):
    return f'<motion motion_function="{function}" motion_frequency="{frequency}" {attributes}/>'


_ACROSS_RED = [
    _flame(*xforms, f'<palette count="256" format="RGB">{low * 128}{high * 128}</palette>')
    for xforms, low, high in ((_A, "ff6010", "f0e020"), (_B, "d010f0", "3020ff"))
]
_POSTED = _with(A, 'linear="1"', 'linear="1" post=".3 .9 -.9 .3 .2 0"')
_RESTING = _with(B, 'linear=".6"', 'linear=".6" animate="0"')
_MOTIONS = (
    _moving("sin", 1, 'coefs="0 0 0 0 .6 0" color=".5"')
    + _moving("triangle", 2, 'spherical=".3" weight="1"')
    + _moving("hill", 1, 'post="0 0 0 0 0 .7"')
)
_WAVING = _with(A, '.5 0"/>', f'.5 0">{_MOTIONS}</xform>')

# Clips whose names agree up to the colon differ in one rule, which their pictures must show.
CLIPS = {
    "affine: log": _keys(A, B),
    "affine: linear": _keys(A, B, interpolation_type="linear"),
    "path: linear": _keys(C, A, B, A, frame=12),
    "path: smooth": _keys(C, A, B, A, frame=12, interpolation="smooth"),
    "path: smooth, linear maps": _keys(
        C, A, B, A, frame=12, interpolation="smooth", interpolation_type="linear"
    ),
    "smooth at the start": _keys(A, B, C, A, interpolation="smooth"),
    "smooth and padded": _keys(A, B, _longer("spherical"), C, frame=13, interpolation="smooth"),
    **{
        f"palette: {kind}": _keys(*_ACROSS_RED, palette_interpolation=kind)
        for kind in ("hsv", "hsv_circular", "rgb", "sweep")
    },
    "palettes mixed": _keys(_ACROSS_RED[0], B, hsv_rgb_palette_blend=0.5),
    **{f"padding: {name}": _keys(A, _longer(name)) for name in _FURTHER},
    **{f"padding after: {name}": _keys(_longer(name), A) for name in ("spherical", "curl")},
    **{
        f"padding by {kind}": _keys(A, _longer(name), interpolation_type=kind)
        for kind, name in (("linear", "spherical"), ("old", "curl"), ("older", "julian"))
    },
    "final: gained": _keys(A, _longer("linear", tag="finalxform")),
    "final: lost": _keys(_longer("spherical", tag="finalxform"), A),
    "chaos": _keys(_with(A, 'linear="1"', 'linear="1" chaos="0 3 .1"'), _longer("linear")),
    "symmetry: gained": _keys(A, _flame(*_B, '<symmetry kind="-3"/>', _COLD), frame=7),
    "symmetry: changed": _keys(
        _flame(*_A, '<symmetry kind="2"/>', _WARM), _flame(*_B, '<symmetry kind="4"/>', _COLD)
    ),
    "post": _keys(_POSTED, B),
    "opacity": _keys(_with(A, 'linear="1"', 'linear="1" opacity="0"'), B, frame=5),
    "parameters: both": _keys(
        _longer("julian"), _with(_longer("julian"), 'power="3"', 'power="-7"')
    ),
    "parameters: one": _keys(_longer("linear"), _longer("julian")),
    "camera: scale": _keys(A, with_settings(B, scale=60, center=".5 -.3", rotate=290)),
    "camera: zoom": _keys(A, with_settings(B, zoom=1.7, center=".5 -.3", rotate=290, quality=20)),
    "tones": _keys(A, with_settings(B, brightness=20, gamma=3, vibrancy=0.3, background=".4 .1 0")),
    "blur: none": _keys(A, B, temporal_filter_width=4),
    "blur: box": _blurred(),
    "blur: gaussian": _blurred(temporal_filter_type="gaussian"),
    "blur: exp": _blurred(temporal_filter_type="exp", temporal_filter_exp=2),
    "blur: exp backwards": _blurred(temporal_filter_type="exp", temporal_filter_exp=-2),
    "blur at the first key": _keys(A, B, frame=0, temporal_samples=200),
    "late times": _keys(A, B, frame=103, times=(100.5, 107)),
    "spin: all": Clip([B], 5, 16),
    "spin: one rests": Clip([_RESTING], 5, 16),
    "spin with a post and a final": Clip(
        [
            _with(
                _POSTED,
                "<palette",
                _xform('linear="1"', "1 .4 0 1 0 0", tag="finalxform") + "<palette",
            )
        ],
        11,
        16,
    ),
    "spin with blur": Clip([with_settings(A, temporal_samples=200)], 3, 16),
    "spin with motion": Clip([_WAVING], 3, 16),
    "transition: plain": Clip([A, B], 16 + 6, 16),
    "transition: one rests": Clip([A, _RESTING], 16 + 6, 16),
    "transition: padded": Clip([A, _longer("spherical")], 16 + 6, 16),
    "second loop": Clip([A, B], 32 + 5, 16),
}
