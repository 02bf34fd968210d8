"""Cameras, the depth that each program gives its variations, final maps and post symmetry."""

from tests.flames import FRACTORIUM, JWILDFIRE, PALETTE, trial, trials_of

BOTH = FRACTORIUM, JWILDFIRE
_TILTED = 'cam_pitch="1" cam_yaw=".5"'
_CORNERS = [(-1, -1), (1, -1), (-1, 1), (1, 1)]


def _scene(name, settings, xform="", more="", programs=BOTH):
    """A tetrahedron, whose first xform has these further attributes, and then `more` elements."""
    xforms = "".join(
        f'<xform weight="{3 + n}" color="{n / 3:.2f}" linear3D=".45" coefs="1 0 0 1 {x} {y}" '
        f'ztranslate="{0.5 if x == y else -0.3}" {"" if n else xform}/>'
        for n, (x, y) in enumerate(_CORNERS)
    )
    text = (
        '<flame size="64 64" center=".2 -.1" scale="20" brightness="2" gamma="2" '
        f'gamma_threshold=".01" background="0 0 0" estimator_radius="0" {settings}>'
        f"{xforms}{more}{PALETTE}</flame>"
    )
    return [trial(name, program, text) for program in programs]


def _jwildfire(name, settings, xform="", more=""):
    return _scene(name, settings, xform, more, [JWILDFIRE])


def _final(attributes):
    return f'<finalxform color="0" symmetry="1" color_speed="0" {attributes}/>'


def _in_space(name, *sets, **keywords):
    return trials_of(name, *sets, in_space=True, **keywords)


_CENTRE = 'post_symmetry_centre_x=".3" post_symmetry_centre_y="-.2"'
_NEAR = 'cam_pitch=".7" cam_persp=".4"'

TRIALS = [
    *_scene("camera", f'{_TILTED} cam_persp=".35" cam_zpos=".4" rotate="25"'),
    *_scene("camera-inside", 'cam_pitch="1.2" cam_persp="1.6"'),
    *_scene("camera-blur", f'{_NEAR} cam_dof="4" cam_zpos=".3"'),
    *_scene("camera-curve", f'{_NEAR} cam_dof="4" blur_curve="3"', programs=[FRACTORIUM]),
    *_jwildfire("camera-roll", f'{_TILTED} cam_roll=".6" rotate="-40"'),
    *_jwildfire(
        "camera-position", f'{_NEAR} rotate="50" cam_pos_x=".4" cam_pos_y="-.3" cam_pos_z=".3"'
    ),
    *_jwildfire(
        "camera-focus",
        f'{_NEAR} rotate="30" cam_dof="2" new_dof="1" cam_xfocus=".6" cam_yfocus=".3" '
        'cam_zfocus=".2" cam_dof_area=".9" cam_dof_exponent="1.5" cam_dof_fade=".4" '
        'cam_dof_scale="1.3"',
    ),
    *_jwildfire(
        "three-planes",
        "",
        'yzCoefs=".8 .5 -.4 .9 .1 .2" zxCoefs=".9 -.6 .5 .7 -.2 .1" '
        'post="1 .2 0 1 0 .1" yzPost=".9 .3 .4 1 0 .3" zxPost="1 .2 -.5 .8 .2 0"',
    ),
    *_jwildfire(
        "finals",
        _TILTED,
        more=_final('linear3D="1" zcone=".5" coefs="1 0 0 1 .4 0"')
        + _final('linear3D="1" pre_rotate_y=".5" coefs=".8 .3 -.3 .8 0 0"'),
    ),
    *_jwildfire(
        "symmetry-point", f'post_symmetry_type="POINT" post_symmetry_order="3" {_CENTRE} {_NEAR}'
    ),
    *_jwildfire("symmetry-x", f'post_symmetry_type="X_AXIS" post_symmetry_rotation="25" {_CENTRE}'),
    *_jwildfire(
        "symmetry-y", f'post_symmetry_type="Y_AXIS" post_symmetry_distance=".7" {_CENTRE} {_NEAR}'
    ),
    *_jwildfire(
        "hidden", "", 'post_circlecrop="1" post_circlecrop_radius=".65" post_circlecrop_zero="1"'
    ),
    *_jwildfire(
        "revealed",
        "",
        'post_circlecrop="1" post_circlecrop_radius=".65" post_circlecrop_zero="1"',
        _final('circlecrop="1" circlecrop_radius=".8" circlecrop_zero="1" coefs="1 0 0 1 0 0"'),
    ),
    *_in_space("linear", "", preserve_z=1),
    *_in_space("spherical", "@zscale=.3"),
    *_in_space("bubble", "@=1.2", programs=[JWILDFIRE]),
    *_in_space("bubble", "@=.08 @linear=.7", programs=[FRACTORIUM]),
    *_in_space("hemisphere", "@=1.4"),
    *_in_space("cylinder", preserve_z=1),
    *_in_space(
        "waves2", "scalex=.2 scaley=.3 freqx=3 freqy=2 scalez=.5 freqz=3", programs=[FRACTORIUM]
    ),
    *_in_space("zscale", "@linear3D=.8", "@linear3D=.8 @=-1.5"),
    *_in_space("ztranslate", "@linear3D=.8", "@linear3D=.8 @=-.5"),
    *_in_space("zcone", "@linear3D=.8", "@linear3D=.8 @=-.5 @flatten=1"),
    *_in_space("zblur", "@linear3D=.8", "@linear3D=.8 @=-.3"),
    *_in_space("pre_zscale", "@linear3D=.8 @=2"),
    *_in_space("pre_ztranslate", "@linear3D=.8"),
    *_in_space("pre_spherical", "@linear3D=.8 @=.4"),
    *_in_space("pre_blur", "@linear3D=.8 @=.4"),
    *_in_space(
        "zscale_wf",
        "@linear3D=.8 @=2 ztranslate=.4",
        "@zcone=.4 @linear=.8 @post_zscale_wf_fx_priority=1 @=-1.5 ztranslate=.3",
        written="post_zscale_wf",
        programs=[JWILDFIRE],
    ),
    *_in_space(
        "post_ztranslate", "@linear3D=.8", written="post_ztranslate_wf", programs=[JWILDFIRE]
    ),
    *_in_space("post_flatten", "@linear3D=.8 @=.6"),
    *_in_space("pre_rotate_x", "@linear3D=.8"),
    *_in_space("pre_rotate_y", "@linear3D=.8 @=-.4"),
    *_in_space("post_rotate_x", "@linear3D=.8 @=-.3"),
    *_in_space("post_rotate_y", "@linear3D=.8"),
    *_in_space("post_rotate_z", "@linear3D=.8 @=.3"),
    *_in_space("rotate_x", "", "@zcone=.3 @=-.4", programs=[FRACTORIUM]),
    *_in_space("rotate_y", "", "@zcone=.3 @=-.4", programs=[FRACTORIUM]),
    *_in_space("rotate_z", "@=.3", programs=[FRACTORIUM]),
    *trials_of("dc_linear", "@var_color=.5", programs=[FRACTORIUM], written="dc_linear", rotate=10),
]
