"""Variations as maps: against their formulas, written here in another way."""

from pathlib import Path

import numpy as np
import pytest

import ifsrender
from ifsrender.maps.families.varied import VariedForm
from tests.support import load, refusal

Z = np.random.default_rng(0).normal(size=(999, 2)) @ [1, 1j]
R, ANGLE = np.abs(Z), np.angle(Z)


def images(variations, points=Z, key=0, **keys):
    geometry = load({"maps": [{"variations": variations, **keys}]}).system.maps[0].geometry()
    spots = np.column_stack([points.real, points.imag])
    return geometry.apply([0] * len(spots), spots, key) @ [1, 1j]


@pytest.mark.parametrize(
    ("variations", "expected"),
    [
        ("spherical", 1 / Z.conj()),
        ({"linear": 0.5, "linear3D": 1, "flatten": 1}, 1.5 * Z),
        ({"swirl": 2}, 2j * Z * np.exp(-1j * R**2)),
        ({"horseshoe": 1, "bubble": -1}, R * np.exp(2j * ANGLE) - Z / (1 + R**2 / 4)),
        ({"hemisphere": 1}, np.sin(np.arctan(R)) * np.exp(1j * ANGLE)),
        ({"curl": {"c1": 0.3, "c2": "1/2"}}, Z / (1 + 0.3 * Z + Z**2 / 2)),
        ({"tanh": 1, "csc": 1}, np.tanh(Z) + 1 / np.sin(Z)),
        ({"post_log": 3, "exp": 1, "pre_spherical": 0.1}, 3 * np.log(np.exp(0.1 / Z.conj()))),
    ],
    ids=lambda each: str(each)[:30] if isinstance(each, dict | str) else "",
)
def test_formulas(variations, expected):
    assert images(variations) == pytest.approx(expected, rel=1e-6)


def test_the_affine_keys_come_first_and_post_last():
    found = images({"sin": 1}, scale=0.5, rotate=90, translate=[1, 0], post={"scale": [2, -2]})
    assert found == pytest.approx(2 * np.sin(0.5j * Z + 1).conj())


def test_julian_takes_each_root_as_often():
    roots = images({"julian": {"weight": 2, "power": 3}}, np.full(30_000, 8j)) / 2
    assert roots**3 == pytest.approx(8j)
    assert np.unique(roots.round(6), return_counts=True)[1] == pytest.approx([10_000] * 3, rel=0.03)


def test_random_numbers_are_fresh_for_each_point_term_and_key():
    zeros = np.zeros(40_000, complex)
    first, second = (images({"square": 1, "post_square": 1}, zeros, key) for key in (0, 1))
    assert len(np.unique(np.concatenate([first, second]))) == 80_000
    assert np.cov(first.real, first.imag) == pytest.approx(np.eye(2) / 6, abs=0.003)


def test_pre_blur_adds_a_bell_to_the_point():
    moved = images({"pre_blur": 1, "linear": 1}, np.full(40_000, 5 + 0j)) - 5
    assert (moved.mean(), np.mean(np.abs(moved) ** 2)) == pytest.approx((0, 1 / 3), abs=0.01)


def test_ngon_ignores_the_sign_of_its_sides_and_may_measure_from_the_next_nearest():
    """With three, 20° is 100° from the middle of that."""
    z, settings = np.exp(1j * np.radians([20, -20, 140])), {"power": 0, "circle": 1, "corners": 1}
    for sides, far_side, degrees in [(3, 0, 20), (-3, 0, 20), (-3, 1, 100)]:
        found = images({"ngon": settings | {"sides": sides, "far_side": far_side}}, z)
        assert found == pytest.approx(z / np.cos(np.radians(degrees)))


@pytest.mark.parametrize(("rnd", "ends"), [(-1, (5, 6)), (0.5, (1.5, 2)), (2, (-3, -1))])
def test_the_random_share_of_a_super_shape_may_be_anything(rnd, ends):
    found = images({"super_shape": {"rnd": rnd, "n2": 2, "n3": 2}}, np.full(5000, 3 + 0j)).real
    assert (found.min(), found.max()) == pytest.approx(ends, abs=0.01)


@pytest.mark.parametrize("weight", [1, -1])
def test_flux_takes_its_cut_from_above(weight):
    """A flat affine map puts every point there."""
    on, above = images({"flux": weight}, np.array([0.6, 0.6 + 1e-12j]))
    assert on == pytest.approx(above) == pytest.approx(4j if weight > 0 else 1j)


def test_mobius_without_parameters_has_no_value():
    assert np.isnan(images("mobius")).all()


def test_bwraps_keeps_each_bubble_and_what_lies_between():
    found = images({"bwraps": {"space": 0.5, "inner_twist": 1}})
    middles = np.floor(Z.real) + 1j * np.floor(Z.imag) + 0.5 + 0.5j
    is_inside = np.abs(Z - middles) < 0.4
    assert found[~is_inside] == pytest.approx(Z[~is_inside])
    assert np.all(np.abs(Z - middles)[is_inside] < np.abs(found - middles)[is_inside])
    assert np.abs(found - middles)[is_inside].max() == pytest.approx(0.4, abs=0.002)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"variations": {"sperical": 1}}, "variations.sperical: is not a variation; did you mean"),
        ({"variations": {"julian": {"powr": 2}}}, "julian.powr: is not a key here; did you mean"),
        ({"variations": {"julian": {"power": 0}}}, "julian.power: is 0"),
        ({"variations": {"swirl": "much"}}, "variations.swirl: 'much' is not a number"),
        ({"variations": {}}, "give 1 to 200"),
        ({"variations": "swirl", "mobius": [1, 0, 1, 1]}, "mixes forms"),
        ({"post": {"scale": 2, "matrix": [[1, 0], [0, 1]]}}, "post: mixes forms"),
    ],
)
def test_faults(keys, message):
    assert message in refusal(load, {"maps": [keys]})


def test_a_package_adds_a_variation_through_its_entry_point(write, monkeypatch):
    write("def shear(x, y, slope=1.0):\n    return x + slope * y, y\n", "more.py")
    write("def listed(x):\n    return open(x)\ndef odd(q):\n    return q, q\n", "broken.py")
    write("Name: more\nVersion: 1", "more-1.dist-info/METADATA")
    points = "shear = more:shear\nlisted = broken:listed\nodd = broken:odd"
    write(f"[ifsrender.variations]\n{points}", "more-1.dist-info/entry_points.txt")
    monkeypatch.syspath_prepend(Path.cwd())
    assert images({"pre_shear": {"slope": 2}, "linear": 1}) == pytest.approx(Z + 2 * Z.imag)
    assert "the plug-in broken:odd failed to load (its argument q" in refusal(images, "odd")
    with pytest.raises(ifsrender.RenderError, match=r"broken\.listed cannot be compiled"):
        images("listed")


SPOTS = np.random.default_rng(1).normal(size=(999, 3))


def images_in_space(variations, points=SPOTS, key=0, **keys):
    """Of points (count, 3)."""
    (form,) = load({"maps": [{"variations": variations, **keys}]}).system.maps
    return VariedForm.build(form, 3).apply([0] * len(points), points, key)


@pytest.mark.parametrize(
    ("variations", "factors"),
    [
        ({"linear": 2}, [2, 2, 0]),
        ({"linear3D": 2, "zscale": 1}, [2, 2, 3]),
        ({"flatten": 1, "linear3D": 2}, [2, 2, 0]),
        ({"pre_zscale": 3, "linear3D": 2, "post_linear": 5}, [10, 10, 6]),
        ({"pre_linear3D": 3, "linear3D": 2}, [6, 6, 6]),
    ],
)
def test_each_phase_keeps_what_its_variation_does_not_give(variations, factors):
    assert images_in_space(variations) == pytest.approx(SPOTS * factors)


def test_affine_keys_leave_depth_alone_unless_they_are_in_3_d():
    keys = {"scale": 2, "post": {"scale": [1, 1, 3], "translate": [0, 0, 1]}}
    assert images_in_space("linear3D", **keys) == pytest.approx(SPOTS * [2, 2, 3] + [0, 0, 1])
