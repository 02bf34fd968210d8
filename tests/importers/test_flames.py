"""Flames, against their transforms as flam3 defines them."""

import numpy as np
import pytest

import ifsrender
from tests.support import FIXTURES, refusal

FLAMES = FIXTURES / "flames.flame"
POINT = 0.3 + 0.7j
XFORM = '<xform weight="1" linear="1" coefs="0.5 0 0 0.5 0 0"/>'


def coefs(z, a, b, c, d, e, f):
    return complex(a * z.real + c * z.imag + e, b * z.real + d * z.imag + f)


def image(map_, z):
    """In the flame's coordinates, of a map that is mirrored."""
    ((x, y),) = map_.geometry().apply([0], np.array([[z.real, -z.imag]]))
    return pytest.approx(complex(x, -y))


def test_linear_transforms_with_their_colours_and_camera():
    scene = ifsrender.load(FLAMES, entry="turned & zoomed")
    first, second, third = scene.system.maps
    assert image(first, POINT) == POINT / 2
    assert coefs(POINT, 0.4, 0.2, -0.1, 0.5, 0.6, 0) == image(second, POINT)
    assert coefs(POINT + 1j, 0.5, 0, 0.1, 0.4, 0, 0.2) == image(third, POINT)
    facts = [(each.weight, each.color, each.mix) for each in scene.system.maps]
    assert facts == [(1, 0, 0.5), (2, 0.5, 0.25), (1, 1, 0.75)]
    assert scene.view.bounds == pytest.approx((-0.5, -1.05, 1.5, 0.45))
    assert (scene.view.rotate, scene.image.size) == (-30, (64, 48))
    assert (scene.color.palette[:2], scene.image.background) == (["#ff8000", "#0080ff"], "#000033")
    assert not scene.view.flip


def test_mobius_transforms_under_a_second_root():
    first, second, third = ifsrender.load(FLAMES, entry="mobius").system.maps
    z = coefs(POINT, 0.8, 0.6, 0.6, -0.8, 0, 0.1)
    bent = 0.8 * ((0.6 + 0.2j) * z + 0.1) / (0.3j * z + 1)
    assert coefs(bent, 0, 1, -1, 0, 0.2, 0) == image(first, POINT)
    bent = (0.5 * POINT + 0.6 + 0.3j) / (0.2 * POINT + 1)
    assert coefs(bent, 1, 0, 0, -1, 0, 0.2) == image(second, POINT)
    z = coefs(POINT, 1, 0.3, 0, 0.7, 0, 0)
    bent = 0.5 * (0.4 * z + 1j) / (0.2 * z + 1) + 0.2 * z
    assert coefs(bent, 1, 0.1, 0, 1, 0, 0) == image(third, POINT)
    assert [bool(each.mobius) for each in (first, second, third)] == [True, True, False]


def test_chaos_opacity_and_the_final_transform():
    scene = ifsrender.load(FLAMES, entry="chaos and final")
    assert scene.system.transitions == [[0, 2, 1, 1], [1] * 4, [1, 1, 0.2, 1], [1] * 4]
    assert [each.opacity for each in scene.system.maps] == [None, 0.1, None, 0]
    assert image(scene.system.final, POINT) == ((1 + 0.6j) * POINT - 0.3) / (0.4j * POINT + 1)
    assert scene.color.palette[:2] == ["#ff0000", "#00ff00"]


def test_symmetry_adds_turns_and_a_mirror():
    mirror, *turns, _ = ifsrender.load(FLAMES, entry="symmetry").system.maps
    assert -POINT.conjugate() == image(mirror, POINT)
    assert [POINT * np.exp(2j * np.pi * k / 3) for k in (1, 2)] == [image(t, POINT) for t in turns]


@pytest.mark.parametrize(
    ("inside", "error"),
    [
        (
            '<xform weight="1" blur="1" cackle="0.1" cackle_power="2" blur_moon="1"/>',
            "uses cackle, blur_moon;",
        ),
        (XFORM + '\n<finalxform spherical4D="1"/>', "a.flame:2:1: one: uses spherical4D;"),
        ('<xform weight="1" var1="200"/>', "uses variation 200;"),
        ('<xform weight="1" linear="1" coefs="1 0"/>', "coefs is '1 0'; give 6 numbers"),
        ('<xform weight="1" linear="1" chaos="0"/>', "system.transitions: lets no word"),
        ('<xform weight="1" linear=1/>', "is not sound XML"),
        (XFORM + "<palette>FF00</palette>", "is not whole colours"),
        ("", "has no xform"),
        pytest.param(
            "<xform " + " ".join(f'sin#{n}#="1"' for n in range(201)).replace("#0#", "") + "/>",
            "has over 200 variations",
            id="many",
        ),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_blocks_no_other_flame(inside, error, write):
    write(f'<flame name="one">{inside}</flame><flame name="two">{XFORM}</flame>', "a.flame")
    assert error in refusal(ifsrender.load, "a.flame", entry="one")
    assert ifsrender.load("a.flame", entry="two").title == "two"


@pytest.fixture
def flame(write):
    def loaded(settings="", inside=XFORM):
        return ifsrender.load(write(f"<flame {settings}>{inside}</flame>", "a.flam3"))

    return loaded


@pytest.mark.parametrize(
    ("settings", "inside", "named"),
    [
        ('cam_zdimish="0.5" cam_zdimdist="1"', "", "cam_zdimish left out"),
        ('stereo3d_mode="ANAGLYPH" stereo3d_angle="3"', "", "stereo3d_mode left out"),
        ('motion_blur_length="8"', "", "motion_blur_length"),
        ('red_curve="0 0 0.5 0.7 1 1"', "", "red_curve"),
        ('never_heard_of="2"', "", "never_heard_of"),
        ("", '<xform weight="1" linear="1"><unheard_of/></xform>', "<unheard_of>"),
        ("", '<xform weight="1" linear="1" color_type="TARGET"/>', "color_type"),
        ("", '<xform weight="1" linear="1" color_speed="1.2"/>', "color_speed"),
        ("", '<palette format="RGBA">FF000080</palette>', "alpha"),
        ("", "<unheard_of/>", "<unheard_of>"),
    ],
)
def test_what_is_not_drawn_is_named(settings, inside, named, flame):
    with pytest.warns(ifsrender.RenderWarning, match=named):
        flame(settings, XFORM + inside)


@pytest.mark.filterwarnings("error")
def test_settings_that_do_nothing_pass_in_silence(flame):
    settings = 'post_symmetry_type="NONE" post_symmetry_order="3" passes="1" curves="0 0 1 .5 .5 1"'
    assert flame(settings + 'name="touching"').title == "touching"


@pytest.mark.parametrize(
    ("version", "opacity"), [("Apophysis 7x", 0.5), ("JWildfire V8", 0.5), ("FLAM3", 0.1)]
)
def test_opacity_is_on_the_scale_of_the_program_that_wrote_it(version, opacity, flame):
    scene = flame(f'version="{version}"', '<xform weight="1"linear="1"opacity="0.5"/>')
    assert scene.system.maps[0].opacity == opacity


def test_jwildfires_zoom_and_colourless_transforms(flame):
    scene = flame('scale="25" cam_zoom="2"', '<xform weight="1" linear="1" color_type="NONE"/>')
    assert (scene.view.bounds, scene.system.maps[0].mix) == ((-1, -1, 1, 1), 0)


def test_other_spellings_of_parameters(flame):
    xform = '<xform weight="1" oscilloscope="2" oscope_damping="3" auger="1"'
    xform += ' auger_weight="4" zcone="1" var="0 0 5"/>'
    assert flame(inside=xform).system.maps[0].variations == {
        "oscilloscope": {"weight": 2, "damping": 3},
        "auger": {"weight": 1, "amount": 4},
        "spherical": 5,
    }


@pytest.mark.parametrize(
    ("colors", "wanted"),
    [
        ('<palette format="RGBA">102030FF</palette>', {0: "#102030", 200: "#102030"}),
        ('<colors data="00102030"/>', {0: "#102030"}),
        (
            '<color index="192" rgb="0 0 200"/><color index="64" rgba="200 0 0 255"/>',
            {64: "#c80000", 96: "#960032", 0: "#640064"},
        ),
    ],
)
def test_palettes_are_filled_out_to_256(colors, wanted, flame):
    palette = flame(inside=XFORM + colors).color.palette
    assert (len(palette), {index: palette[index] for index in wanted}) == (256, wanted)


def test_a_numbered_palette_comes_from_the_installed_file(flame, write, monkeypatch):
    file = write('<palettes><palette number="7" name="red" data="00ff0000"/></palettes>', "p.xml")
    monkeypatch.setenv("flam3_palettes", str(file))
    assert flame('palette="7" hue="0.5"').color.palette[0] == "#00ffff"
    own = XFORM + "<palette>0000FF</palette>"
    with pytest.warns(ifsrender.RenderWarning, match="its colours are left out"):
        assert flame('palette="7"', own).color.palette[0] == "#ff0000"
    with pytest.warns(ifsrender.RenderWarning, match="palette 8 is in no"):
        assert flame('palette="8"', own).color.palette[0] == "#0000ff"


def test_a_flame_with_other_variations_keeps_its_coordinates_and_flips_the_view(flame):
    scene = flame('center="0 3"', '<xform weight="1" swirl="1" coefs="1 2 3 4 5 6"/>')
    assert (scene.view.flip, scene.view.bounds) == (True, (-1, 2, 1, 4))
    assert list(scene.system.maps[0].coefficients) == [1, 3, 2, 4, 5, 6]


def test_flames_at_different_times_are_drawn_as_stills_with_a_warning(write):
    def pair(times):
        text = "".join(f'<flame time="{time}">{XFORM}</flame>' for time in times)
        return ifsrender.load(write(text, "a.flam3"), entry="flame-2")

    assert pair([0, 0]).title == "flame-2"
    with pytest.warns(ifsrender.RenderWarning, match="drawn as a still; --animate"):
        pair([0, 10])
