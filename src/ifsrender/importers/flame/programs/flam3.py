"""flam3, whose rules are also those of a flame that names no program."""

import math
from collections.abc import Callable
from typing import Any

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.rules import PaletteRule, Program, Rule, Settings
from ifsrender.importers.flame.programs.space import Depth, Terms, by_weight, camera_keys, names_in

# The parameters of `synth` that choose among cases, each with the last of those.
SYNTH_CASES = {"mode": 19, "smooth": 1} | {
    f"{wave}_{key}": last for wave in "bcdef" for key, last in (("type", 8), ("layer", 3))
}


def _synth(given: Settings) -> dict[str, Settings]:
    """A wave that joins the others in no known way is silent."""
    for wave in "bcdef":
        if not (given[wave] and 0 <= given[f"{wave}_layer"] <= 3):
            given = given | {wave: 0, f"{wave}_layer": 0, f"{wave}_type": 0}
    for key, last in SYNTH_CASES.items():
        if key != "smooth" and not 0 <= given[key] <= last:
            raise ValueError(f"is drawn only with its {key} from 0 to {last}; change that")
    return {"synth": given}


# Every program starts from these, as all of them read flam3's files.
VARIATIONS = {
    "auger": Rule(parameters={"weight": "amount"}),
    "bwraps2": Rule("bwraps"),
    "bwraps7": Rule("bwraps"),
    "circleblur": Rule("blur_circle"),
    "cone": Rule(parameters={"weight": "branches"}),
    "crackle": Rule(
        inexact={"distort": "crackle is distorted by other noise, so its cells lie differently"}
    ),
    "elliptic": Rule(idle={"mode": None}),
    "mobius": Rule(
        parameters={f"{part}_{key}": f"{part}_{key}" for part in ("re", "im") for key in "abcd"}
    ),
    "oscilloscope": Rule(
        parameters={
            f"oscope_{key}": key for key in ("separation", "frequency", "amplitude", "damping")
        }
    ),
    "spin_z": Rule("rotate_z"),
    "super_shape": Rule(limits={"rnd": (0, 1)}),
    "synth": Rule(rounded=(*SYNTH_CASES,), rewrite=_synth),
}

# flam3 has no depth. A flame that has some is read as Apophysis 7X would, whoever wrote it.

PASSING_DEPTH = names_in(
    """linear sinusoidal spherical swirl horseshoe polar disc spiral hyperbolic eyefish noise blur
    gaussian_blur pdj cross foci polar2 auger log escher fan2 rings2 ngon rectangles lazysusan
    loonie separation splits wedge bwraps bwraps2 bwraps7 radial_blur julian juliascope bipolar
    mobius crop circlecrop blur_circle blur_zoom"""
)
_MAKING_DEPTH = names_in(
    """linear3D bubble cylinder hemisphere zblur blur3D ztranslate pre_ztranslate zcone
    pre_rotate_x pre_rotate_y post_rotate_x post_rotate_y julia3D julia3Dz curl3D_cz bwraps bwraps2
    falloff2 pre_falloff2 post_falloff2 crop pre_crop post_crop"""
)


def _depth_of_waves2(weight: float, parameter: Callable[[str], float]) -> Terms:
    ripple = {"weight": weight * parameter("scalez"), "freq": parameter("freqz")}
    return {"zscale": {"weight": weight}, "zwaves2": ripple}


DEPTH = Depth(
    passes=(
        PASSING_DEPTH
        | names_in("diamond scry elliptic curl blur_pixelize barycentroid smartcrop scrop")
    ).__contains__,
    own={
        "bubble": by_weight("zbubble"),
        "cylinder": by_weight("zcylinder"),
        "hemisphere": by_weight("zhemisphere"),
        "waves2": _depth_of_waves2,
    },
    passes_alone=lambda name, weight: 1 if name in ("blur", "curl") else weight,
    flattens_unless=_MAKING_DEPTH,
)


def camera(flame: Element, view: dict[str, Any]) -> dict[str, Any]:
    """Apophysis's camera, whose angles are in radians."""
    keys = {
        "pitch": math.degrees(flame.number("cam_pitch", 0)),
        "yaw": math.degrees(flame.number("cam_yaw", 0)),
        "perspective": flame.number("cam_perspective", flame.number("cam_persp", 0)),
        "blur": flame.number("cam_dof", 0),
    }
    has_effect = keys["pitch"] or keys["perspective"] or keys["blur"]
    return camera_keys(**keys, z=flame.number("cam_zpos", 0) if has_effect else 0)


FLAM3 = Program(
    "flam3",
    VARIATIONS,
    opacity_power=math.log2(10),  # opacity 1/2 draws a tenth
    depth=DEPTH,
    camera=camera,
    palette=PaletteRule(prefers_number=True),
    has_key_frames=True,
)
