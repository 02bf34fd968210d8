"""Flames, against their transforms as flam3 defines them: y points down."""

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
    assert (scene.color.palette, scene.image.background) == (["#ff8000", "#0080ff"], "#000033")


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
    assert scene.color.palette == ["#ff0000", "#00ff00"]


def test_symmetry_adds_turns_and_a_mirror():
    mirror, *turns, _ = ifsrender.load(FLAMES, entry="symmetry").system.maps
    assert -POINT.conjugate() == image(mirror, POINT)
    assert [POINT * np.exp(2j * np.pi * k / 3) for k in (1, 2)] == [image(t, POINT) for t in turns]


@pytest.mark.parametrize(
    ("inside", "error"),
    [
        (
            '<xform weight="1" linear="1" julian="0.1" julian_power="2" blur="1"/>',
            "uses julian, blur;",
        ),
        (XFORM + '\n<finalxform spherical="1"/>', "a.flame:2:1: one: uses spherical;"),
        ('<xform weight="1" var="0 0 1"/>', "uses variation 2;"),
        ('<xform weight="1" linear="1" coefs="1 0"/>', "coefs is '1 0'; give 6 numbers"),
        ('<xform weight="1" linear="1" chaos="0"/>', "system.transitions[0]: is all 0"),
        ('<xform weight="1" linear=1/>', "is not sound XML"),
        (XFORM + "<palette>FF00</palette>", "is not whole colours"),
        ("", "has no xform"),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_blocks_no_other_flame(inside, error, write):
    write(f'<flame name="one">{inside}</flame><flame name="two">{XFORM}</flame>', "a.flame")
    assert error in refusal(ifsrender.load, "a.flame", entry="one")
    assert ifsrender.load("a.flame", entry="two").title == "two"


def test_a_tilted_camera_is_not_dropped_silently(write):
    with pytest.warns(ifsrender.RenderWarning, match="cam_pitch left out"):
        ifsrender.load(write(f'<flame cam_pitch="0.5">{XFORM}</flame>', "a.flam3"))
