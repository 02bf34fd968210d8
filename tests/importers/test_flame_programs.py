"""A flame is read by the rules of the program that wrote it.

tests/trials/dialects.py holds the same rules to the programs' own pictures.
"""

import numpy as np
import pytest

import ifsrender
from ifsrender.importers.flame.programs.apophysis import APOPHYSIS
from ifsrender.importers.flame.programs.flam3 import FLAM3
from ifsrender.importers.flame.programs.fractorium import FRACTORIUM
from ifsrender.importers.flame.programs.jwildfire import JWILDFIRE
from ifsrender.maps.variations.catalog import find
from ifsrender.scene.colors import palette_table
from ifsrender.srgb import looked_up
from tests.support import refusal

pytestmark = pytest.mark.filterwarnings("error")

EMBER, WILDFIRE, TINA = "EMBER-WIN-1.0.0.19", "JWildfire V7.30 (27.11.2021)", "0.16 (06.11.2011)"
Z = 0.3 + 0.7j
LINEAR = '<xform weight="1" linear="1" coefs=".5 0 0 .5 0 0"/>'
REDS = f"<palette>{''.join(f'{red:02X}0000' for red in range(256))}</palette>"


def flame(version="", inside=LINEAR, settings="", **options):
    return ifsrender.loads(f'<flame version="{version}" {settings}>{inside}</flame>', **options)


def image(version, attributes, **options):
    scene = flame(version, f'<xform weight="1" {attributes}/><xform swirl="1"/>', **options)
    geometry = scene.system.maps[0].geometry(2)
    return pytest.approx(complex(*geometry.apply([0], np.array([[Z.real, Z.imag]]))[0]))


@pytest.mark.parametrize(
    ("version", "settings", "entry"),
    [
        ("", "", 206),
        (EMBER, 'palette_mode="step"', 205),
        (EMBER, "", 0.805 * 255),
        (WILDFIRE, "", 204),
        (TINA, "", 204),
        (WILDFIRE, 'smooth_gradient="1"', 0.805 * 254),
        ("Apophysis 7x", "", 205),
    ],
)
def test_the_palettes_entry_for_a_colour(version, settings, entry):
    color = flame(version, LINEAR + REDS, settings).color
    table = palette_table(color.palette, color.palette_mode)
    assert 255 * looked_up(np.array([[0.805]]), table)[0, 0] == pytest.approx(entry, abs=0.06)


@pytest.mark.parametrize(
    ("version", "kind", "mix", "opacity"),
    [
        (EMBER, "", 0.5, 0.5),
        ("Apophysis 7x", "", 0.5, None),
        (WILDFIRE, "", 0, None),
        (WILDFIRE, 'color_type="DIFFUSION"', 0.5, None),
    ],
)
def test_the_final_maps_colour_and_opacity(version, kind, mix, opacity):
    final = flame(version, f'{LINEAR}<finalxform linear="1" opacity=".5" {kind}/>').system.final
    assert (final.mix, final.opacity) == (mix, opacity)


def test_flam3_compat_chooses_fractoriums_formulas():
    xform = 'sin="2" linear="1"'
    assert 2 * np.sin(np.pi / 2 * Z) + Z == image(EMBER, xform)
    assert 2 * np.sin(Z) + Z == image(EMBER, xform, params={"flam3_compat": 1})
    assert 2 * np.sin(Z) + Z == image("FLAM3H-WIN-1.1.0", xform, settings='flam3h_f3c="1"')


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('sin="2" sin#1#="3"', 5 * np.sin(Z)),
        ('sin="2" sin_fx_priority="-1" linear="3"', 3 * (Z + 2 * np.sin(Z))),
        ('sin="2" sin_fx_priority="1" linear="3"', 3 * Z + 2 * np.sin(3 * Z)),
        ('pre_blur="2" pre_blur_fx_priority="0" linear="3"', 3 * Z),
        ('linear="3" post_spherical="1" post_spherical_fx_priority="0"', 1 / (3 * Z).conjugate()),
        ('linear="3" post_spherical="1" post_spherical_fx_priority="-1"', 3 / Z.conjugate()),
    ],
)
def test_jwildfires_repeats_and_priorities(attributes, expected):
    assert expected == image(WILDFIRE, attributes)


def test_a_map_with_no_sum():
    assert image(EMBER, 'post="1 0 0 1 2 3"') == 2 + 3j
    assert np.sin(np.pi / 2 * Z) == image(EMBER, 'pre_sin="1"')
    assert image(WILDFIRE, 'pre_spherical="1"') == 0


def test_names_are_read_in_any_case_and_parameters_may_be_left_over():
    xform = (
        'Mobius="1" Mobius_Re_A="2" MOBIUS_RE_C="1" Re_D="1" julian_power="2" oscope_damping="1"'
    )
    assert image("", xform) == 2 * Z / (Z + 1)


def test_the_maps_weight_is_not_augers():
    xform = '<xform auger="1" auger_weight="4" weight="3"/>'
    assert flame(inside=xform).system.maps[0].variations["auger"]["amount"] == 4


@pytest.mark.parametrize("program", [FLAM3, FRACTORIUM, JWILDFIRE, APOPHYSIS], ids=lambda p: p.name)
def test_every_rule_gives_a_scene_and_names_parameters_that_there_are(program):
    for name, rule in program.variations.items():
        found = find(rule.name or name)
        known = {*dict(found.variation.defaults if found else ()), *rule.defaults}
        assert {*rule.whole, *rule.parameters.values()} <= known, name
    names = [name for name in program.variations if "smartcrop" not in name]  # drawn only in part
    maps = "".join(f'<xform weight="1" {name}="1" crackle_distort="0"/>' for name in names)
    assert len(flame(program.name, maps).system.maps) == len(names)


@pytest.mark.parametrize(
    ("version", "settings", "steps"), [("", "", None), (EMBER, 'fuse="30"', 30), (TINA, "", 44)]
)
def test_the_warm_up(version, settings, steps):
    assert flame(version, settings=settings).system.warm_up == steps


def test_a_longer_warm_up_brings_a_slow_orbit_nearer():
    slow = LINEAR.replace(".5", ".9")
    for steps in (15, 60):
        reach = np.abs(ifsrender.points(flame(EMBER, slow, f'fuse="{steps}"'), 20_000)).max()
        assert 0.3 < reach / 0.9**steps <= 1


def test_a_colour_may_be_pushed_away_only_in_a_flame():
    scene = flame(EMBER, LINEAR.replace("linear", 'color_speed="-.2" linear'))
    assert scene.system.maps[0].mix == -0.2
    text = "system: {maps: [{scale: 0.5, mix: -0.2}, {scale: 0.5, translate: [1, 1]}]}"
    assert "has a mix below 0" in refusal(ifsrender.render, ifsrender.loads(text))


def test_in_fractorium_the_first_map_follows_a_dead_end():
    inside = LINEAR + LINEAR.replace("linear", 'chaos="0 0" linear')
    assert flame(EMBER, inside).system.transitions == [[1, 1], [1, 0]]


def test_a_parameter_at_0_loses_points_as_in_flam3():
    lost = 'cpow="1" cpow_power="0"'
    scene = flame(inside=f'{LINEAR}<xform weight="1" {lost}/>')
    assert np.isnan(scene.system.maps[1].geometry().apply([0], np.array([[0.3, 0.7]]))).all()
    assert flame(inside=f"{LINEAR}<finalxform {lost}/>").system.final.variations == {"square": 2}
    assert flame(inside=f'<xform weight="1" {lost}/>').system.maps[0].variations == {"square": 2}


def layers(*settings):
    inside = "".join(
        f"<layer {each}>{LINEAR * n}{REDS}</layer>" for n, each in enumerate(settings, 1)
    )
    return ifsrender.loads(f'<jwf-flame name="layered">{inside}</jwf-flame>')


def test_one_layer_opens_and_several_are_refused():
    scene = layers('visible="0"', 'weight="1.0" density="1.0" visible="1" smooth_gradient="1"')
    assert (scene.title, len(scene.system.maps), scene.color.palette_mode) == ("layered", 2, None)
    assert "has 2 layers" in refusal(layers, "", "")
    assert "solid rendering" in refusal(flame, WILDFIRE, LINEAR, 'sld_render_enabled="1"')


@pytest.mark.parametrize(
    ("enabled", "frame", "weight"), [("false", 5, 1), ("true", 5, 3), ("true", 99, 4)]
)
def test_a_motion_curve_gives_its_value_at_the_flames_frame(enabled, frame, weight):
    parts = {"enabled": enabled, "view_xmax": 70, "point_count": 2}
    parts |= {"x0": 0, "y0": 2, "x1": 10, "y1": 4}
    names = ("weightCurve", "curl_amountCurve", "curl_c2")
    curves = " ".join(f'{name}_{key}="{value}"' for name in names for key, value in parts.items())
    inside = f'<xform weight="1" curl="1" curl_c2="1" {curves}/>'
    (map_,) = flame(WILDFIRE, inside, f'frame="{frame}"').system.maps
    curl = map_.variations["curl"]
    assert map_.weight == curl["weight"] == curl["c2"] == weight


@pytest.mark.parametrize(("version", "time"), [(EMBER, 10), ("", 1)])
def test_an_editors_state_passes_in_silence(version, time, write):
    state = 'grad_edit_hue_curve_enabled="false" grad_edit_hue_curve_x0="3" zbuffer_scale="1" '
    state += 'post_blur_radius="0" post_blur_fade=".9" enable_de="1" rotations="2"'
    xform = '<xform weight="1" elliptic="1" elliptic_mode="1" material=".5" maze_random seed="1" '
    xform += 'maze="0" animate_origin="1"><motion motion_frequency="1"/></xform>'
    stills = (f'<flame version="{version}" time="{n}" {state}>{xform}</flame>' for n in (0, time))
    scene = ifsrender.load(write("".join(stills), "a.flame"), entry="flame-2")
    assert scene.system.maps[0].variations == {"elliptic": 1}


def test_a_warning_is_one_short_line():
    settings = " ".join(f'setting{number}="1"' for number in range(50))
    with pytest.warns(ifsrender.RenderWarning, match="setting3 and 46 more left out") as warned:
        flame(settings=settings)
    assert len(warned) == 1


@pytest.mark.parametrize("version", [EMBER, WILDFIRE])
def test_a_converted_scene_gives_the_same_bytes(version, run, write):
    xform = '<xform weight="1" color="1" symmetry=".4" sin=".5" sin_fx_priority="1" linear="1" '
    xform += 'sin#1#=".2" coefs=".5 .1 0 .5 1 0"/>'
    text = f'<flame version="{version}" size="32 32" scale="8" fuse="20">{LINEAR}{xform}{REDS}'
    scene = ifsrender.load(write(text + "</flame>", "a.flame"))
    assert run("convert", "a.flame", "-o", "a.toml").status == 0
    pixels = ifsrender.render(scene).pixels
    assert pixels.any()
    assert np.array_equal(pixels, ifsrender.render(ifsrender.load("a.toml")).pixels)


@pytest.mark.parametrize("is_same_flame", [True, False])
def test_a_checkpoint_that_was_read_by_flam3s_rules_goes_on(is_same_flame, run, write):
    inside = LINEAR + LINEAR.replace('0 0"', '1 0"') + REDS
    text = '<flame version="{}" size="32 32" scale="{}">' + inside + "</flame>"
    command = "a.flame", "--checkpoint", "a.ckpt", "-o", "a.png", "--samples"
    write(text.format("", 8), "a.flame")
    assert run(*command, "10000").status == 0
    write(text.format(EMBER, 8 if is_same_flame else 16), "a.flame")
    outcome = run(*command, "20000")
    assert (outcome.status == 0) == ("from an earlier release" in outcome.err) == is_same_flame


def test_fractorium_stretches_a_short_palette():
    colors = "<palette>FF0000 00FF00 0000FF</palette>"
    assert flame(EMBER, LINEAR + colors).color.palette == ["#ff0000", "#00ff00", "#0000ff"]


@pytest.mark.parametrize(("version", "mode"), [(WILDFIRE, 1001), (EMBER, 12), ("", -1)])
def test_a_mode_of_synth_that_we_lack_is_refused(version, mode):
    assert "its mode" in refusal(
        flame, version, f'<xform weight="1" synth="1" synth_mode="{mode}"/>'
    )


def test_a_parameter_that_jwildfire_ignores_passes_in_silence():
    marked = 'heart_wf="1" heart_wf_fx_priority="0"'
    assert flame(WILDFIRE, f'<xform weight="1" {marked} heart_wf_scale_t="2"/>').system.maps


@pytest.mark.parametrize("version", ["", "Apophysis 7x", EMBER, WILDFIRE])
def test_an_ngon_with_negative_sides_measures_from_the_next_nearest_side(version):
    written = 'ngon="1" ngon_sides="-3" ngon_power="0" ngon_circle="1" ngon_corners="1"'
    assert image(version, written) == Z / np.cos(np.angle(Z))  # the nearest is at 120°


@pytest.mark.parametrize(("version", "kept"), [("", 1), (EMBER, 2), (WILDFIRE, 2)])
def test_flam3_keeps_the_random_share_of_a_super_shape_between_0_and_1(version, kept):
    scene = flame(version, '<xform weight="1" super_shape="1" super_shape_rnd="2"/>')
    assert scene.system.maps[0].variations["super_shape"]["rnd"] == kept
