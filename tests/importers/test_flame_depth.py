"""Which flames are in space, and the depth that each program gives their points."""

import pytest

import ifsrender
from ifsrender.systems.types import definition_of

APOPHYSIS, NEW_APOPHYSIS = 'version="Apophysis 7x"', 'version="Apophysis 7x" new_linear="1"'
FRACTORIUM, JWILDFIRE = 'version="EMBER-1"', 'version="JWildfire V9"'
TILTED = 'cam_pitch="1"'


@pytest.fixture
def flame(write):
    def loaded(settings, xform, final=""):
        final = final and f"<finalxform {final}/>"
        text = f'<flame {settings}><xform weight="1" {xform}/>{final}</flame>'
        return ifsrender.load(write(text, "a.flame"))

    return loaded


@pytest.mark.parametrize(
    ("settings", "xform", "dimension"),
    [
        ("", 'bubble="1" zcone="1" zscale="2"', 2),
        ('cam_yaw="1" cam_zpos="1"', 'bubble="1"', 2),
        (TILTED, 'spherical="1" linear3D="1" zscale="2"', 2),
        (f"{TILTED} {FRACTORIUM}", 'bubble="1" flatten="1"', 2),
        (TILTED, 'bubble="1"', 3),
        ('cam_dof="1"', 'linear="1" ztranslate="1"', 3),
        ("", 'linear3D="1" pre_rotate_x="1"', 3),
        (JWILDFIRE, 'swirl="1" yzCoefs="0 1 1 0 0 0"', 3),
    ],
)
def test_depth_is_kept_only_where_it_can_change_the_picture(settings, xform, dimension, flame):
    assert definition_of(flame(settings, xform).system).equations.maps.dimension == dimension


@pytest.mark.parametrize(
    ("settings", "final", "depth"),
    [
        (APOPHYSIS, 'linear=".5"', 0),
        (APOPHYSIS, 'linear=".5" zcone="1"', 1.5),
        (APOPHYSIS, 'linear3D=".5" swirl=".25"', 2.25),
        (NEW_APOPHYSIS, 'linear=".5" swirl=".25" heart="1"', 2.25),
        (NEW_APOPHYSIS, 'linear=".5" flatten="1"', 0),
        (NEW_APOPHYSIS, 'linear="1" pre_spherical="2"', 6),
        (NEW_APOPHYSIS, 'bubble=".5" hemisphere="1" cylinder="2"', 3.5),
        (FRACTORIUM, 'linear=".5" heart="1"', 1.5),
        (JWILDFIRE, 'linear=".5" heart="1"', 0),
        (f'{JWILDFIRE} preserve_z="1"', 'linear=".5" heart="1"', 4.5),
    ],
)
def test_flat_variations_pass_depth_on_as_in_their_program(settings, final, depth, flame):
    """All points come to the final xform at (0, 0, 3)."""
    scene = flame(f"{settings} {TILTED}", 'ztranslate="3"', final)
    assert ifsrender.points(scene, 4)[:, 2] == pytest.approx(depth)


@pytest.mark.parametrize(("settings", "share"), [(APOPHYSIS, 0.25), (JWILDFIRE, None)])
def test_var_color_is_the_share_of_direct_colour(settings, share, flame):
    assert flame(settings, 'dc_linear="1" var_color=".25"').system.maps[0].direct_color == share
