"""flam3, whose rules are also those of a flame that names no program."""

import math

from ifsrender.importers.flame.programs.rules import PaletteRule, Program, Rule

# Every program starts from these, as all of them read flam3's files.
VARIATIONS = {
    "auger": Rule(parameters={"weight": "amount"}),
    "bwraps2": Rule("bwraps"),
    "bwraps7": Rule("bwraps"),
    "circleblur": Rule("blur_circle"),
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
}

FLAM3 = Program(
    "flam3",
    VARIATIONS,
    opacity_power=math.log2(10),  # opacity 1/2 draws a tenth
    palette=PaletteRule(prefers_number=True),
    has_key_frames=True,
)
