"""Fractal transformations of an interval, against exact fractions."""

from fractions import Fraction

import numpy as np
import pytest
import yaml
from click.testing import CliRunner

import ifsrender
from ifsrender.cli.info import info as info_command
from ifsrender.constructions.transformation.itineraries import transformation_facts
from ifsrender.planning.plan import plan
from ifsrender.scene.writer import dump
from tests.support import ROOT, load, refusal, render

SHIPPED = ROOT / "scenes" / "interval-homeomorphism.yaml"
SLOPES = Fraction(3, 5), Fraction(7, 10)


def maps_of(a, b):
    return [f"({a})*x", f"({b})*x + 1 - ({b})"]


def address(a, b, mask, x, length, side=1):
    """Its letters, from 1. The mask point itself takes the map `side`."""
    letters = ""
    for _ in range(length):
        is_first = x < mask or (x == mask and side == 1)
        letters += "1" if is_first else "2"
        x = x / a if is_first else (x - 1 + b) / b
    return letters


def point(a, b, letters):
    x = 0.5
    for letter in reversed(letters):
        x = a * x if letter == "1" else b * x + 1 - b
    return x


def scene_of(maps, mask, to, side=64, /, **keys):
    return load({"maps": maps, "mask": str(mask)}, side, transformation={"to": to, **keys})


def strokes_of(scene):
    return plan(scene).work.vectors()[0].points


def test_a_mask_that_a_float_would_not_tell_apart_is_refuted():
    mask, maps = Fraction(9, 20), maps_of(*SLOPES)
    other = mask + Fraction(1, 10**30)
    facts = transformation_facts(scene_of(maps, mask, maps, mask="9/20 + 1e-30", depth=300))
    words = [[address(*SLOPES, q, q, 300, side) for side in (1, 2)] for q in (mask, other)]
    agreed = max(n for n in range(300) if all(a[:n] == b[:n] for a, b in zip(*words, strict=True)))
    assert (facts["agree_to_depth"], facts["homeomorphism"]) == (agreed, False)


def test_the_shipped_homeomorphism_survives_being_written_out():
    scene = ifsrender.load(yaml.safe_load(dump(ifsrender.load(SHIPPED))))
    facts = transformation_facts(scene)
    for system in (facts["source"], facts["target"]):
        assert (system["alpha"], system["beta"]) == ("(122)", "(211)")
    assert (facts["matching_mask"], facts["agree_to_depth"]) == ("0.5", 64)


def test_info_prints_the_verdict():
    printed = CliRunner().invoke(info_command, [str(SHIPPED)]).output
    assert "as far as was checked: the critical itineraries agree to depth 64" in printed


def test_the_line_is_broken_at_a_jump():
    scene = scene_of(maps_of(*SLOPES), 0.45, ["x/2", "x/2 + 1/2"], 200)
    mask = Fraction(9, 20)
    limits = [point(0.5, 0.5, address(*SLOPES, mask, mask, 60, side)) for side in (1, 2)]
    facts = transformation_facts(scene)
    assert facts["limits"] == pytest.approx(limits)
    assert (facts["homeomorphism"], facts["matching_mask"]) == (False, None)
    ys = strokes_of(scene)[..., 1]
    assert not np.any((ys.max(axis=1) > limits[0] + 0.01) & (ys.min(axis=1) < limits[1] - 0.01))
    assert np.abs(ys.ravel()[:, None] - limits).min(axis=0).max() < 0.01


@pytest.mark.parametrize(
    ("system", "keys", "words"),
    [
        ({"maps": ["x/3", "x/3 + 2/3"]}, {}, "system.maps: leave a gap"),
        ({"maps": maps_of(*SLOPES)[::-1]}, {}, "swap them"),
        ({"maps": ["0.6*x", "1 - 0.7*x"]}, {}, "system.maps[1]: does not increase"),
        ({"maps": ["0.6*x", "2*x - 1"]}, {}, "has a slope of 2"),
        ({"maps": ["0.6*x", "x + 1"]}, {}, "has no fixed point that attracts"),
        ({"maps": ["0.6*z", "0.7*z + 0.3 + i"]}, {}, "leaves the x-axis"),
        ({"mask": 0.9}, {}, "system.mask: is not in both maps' images; give a point from 0.3 to"),
        ({"final": {"scale": 2}}, {}, "needs a plain list"),
        ({}, {"mask": 0.1}, "transformation.mask: is not in both"),
        ({}, {"to": ["x/2"]}, "transformation.to: needs two maps, not 1"),
    ],
)
def test_refusals(system, keys, words):
    maps = maps_of(*SLOPES)
    assert words in refusal(render, {"maps": maps} | system, transformation={"to": maps} | keys)


def test_each_may_write_the_target_and_forbid_is_refused():
    thirds = [{"each": {"k": "0..1"}, "scale": "2/3", "center": "k"}]
    system = {"maps": thirds, "mask": 0.5}
    found = ifsrender.info(load(system, transformation={"to": thirds}))["transformation"]
    assert float(found["matching_mask"]) == pytest.approx(0.5)
    ruled = system | {"forbid": [[1, 1]]}
    assert "without transitions, forbid" in refusal(render, ruled, transformation={"to": thirds})
