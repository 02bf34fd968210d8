"""How each program's crops and falloffs are read."""

import pytest

import ifsrender
from tests.support import refusal


def variations(version, attributes):
    text = f'<flame version="{version}"><xform weight="1" {attributes}/></flame>'
    return ifsrender.loads(text).system.maps[0].variations


@pytest.mark.parametrize(("version", "name"), [("EMBER", "crop"), ("JWildfire", "crop_hide")])
def test_only_jwildfire_hides_what_a_crop_clears(version, name):
    assert [*variations(version, 'crop="1" crop_zero="0.7"')] == [name]


@pytest.mark.parametrize(("version", "kind", "share"), [("EMBER", 1, 3), ("JWildfire", 2, 1)])
def test_programs_round_and_limit_a_falloff_differently(version, kind, share):
    read = variations(version, 'falloff2="1" falloff2_type="1.6" falloff2_mul_z="3"')["falloff2"]
    assert (read["type"], read["mul_z"]) == (kind, share)


@pytest.mark.parametrize("version", ["EMBER", "JWildfire", "Apophysis 7x"])
@pytest.mark.parametrize(("static", "mode"), [(1, 1), (2, 2)])
def test_a_smart_crop_that_needs_another_point_is_refused(version, static, mode):
    written = (
        f'post_smartcrop="1" post_smartcrop_static="{static}" post_smartcrop_cropmode="{mode}"'
    )
    assert "post_smartcrop is drawn only with static 2" in refusal(variations, version, written)
