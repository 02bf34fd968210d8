"""What becomes of a flame's tones. tests/trials/tones.py compares the pictures themselves."""

import numpy as np
import pytest

import ifsrender
from ifsrender.tonemap.grading import along

XFORM = '<xform weight="1" linear="1" coefs="0.5 0 0 0.5 0 0"/>'
LEFT_ALONE = "0 0 1 0 0 1 1 1 1 1 1 1 "


@pytest.fixture
def scene_of(write):
    def load(version, settings, xform=XFORM):
        text = f'<flame version="{version}" size="64 64" {settings}>{xform}</flame>'
        return ifsrender.load(write(text, "a.flame"))

    return load


@pytest.mark.parametrize(
    ("version", "settings"),
    [
        ("Apophysis 7x", f'curves="{LEFT_ALONE * 4}"'),
        ("EMBER-WIN", f'curves="{LEFT_ALONE * 4}" red_curve="0 0 .5 .5 1 1" logscale_k2="0"'),
        ("JWildfire V8", 'mixer_mode="OFF" saturation="1" white_level="220" fg_opacity="1"'),
        ("JWildfire V8", 'gamma="0" contrast="0" white_level="0" filter="-1" vibrancy="7"'),
        ("EMBER-WIN", 'gamma="0" logscale_k2="1e-30"'),
    ],
)
def test_idle_and_odd_settings_add_no_stage_and_no_warning(version, settings, scene_of):
    assert [name for name, _ in scene_of(version, settings).tonemap] == ["flame"]


def test_apophysiss_curves_are_rational_beziers(scene_of):
    bent = "0 0 1 .3 .9 2 .6 .2 1 1 1 1 "
    curves = dict(scene_of("Apophysis 7x", f'curves="{bent}{LEFT_ALONE * 3}"').tonemap)["curves"]
    t = np.linspace(0, 1, 50, dtype=np.float32)
    pulls = np.array([(1 - t) ** 3, 6 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    wanted = [0, 0.9, 0.2, 1] @ pulls / pulls.sum(axis=0)
    assert along(curves.overall, t) == pytest.approx(wanted, abs=0.004)
    assert along(curves.red, t) == pytest.approx(3 * t**2 - 2 * t**3, abs=0.002)


def test_an_older_jwildfire_flame_has_its_antialiasing_in_the_xforms(scene_of):
    xform = XFORM.replace("/>", ' antialias_amount=".75" antialias_radius=".36"/>')
    stage = dict(scene_of("JWildfire V0.5", "", xform).tonemap)["flame"]
    assert (stage.antialias_amount, stage.antialias_radius) == (0.75, 0.36)


def test_a_gradient_becomes_its_mean_with_a_warning(scene_of):
    settings = 'background_type="GRADIENT_2X2" background_ul="1 0 0" background_lr="0 0 .8"'
    with pytest.warns(UserWarning, match="gradient is drawn as its mean"):
        assert scene_of("JWildfire V8", settings).image.background == "#400033"


def test_adaptive_filtering_is_named_in_a_warning(scene_of):
    with pytest.warns(UserWarning, match="MITCHELL_SINEPOW' is drawn as mitchell_smooth"):
        scene_of("JWildfire V8", 'filter_kernel="MITCHELL_SINEPOW" filter_type="ADAPTIVE"')
