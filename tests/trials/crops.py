"""The crops, the symmetries, and direct colour."""

from tests.flames import FRACTORIUM, JWILDFIRE, flame_of_look, trial, trials_of

LINEAR = "@linear3D=.7"
_BOX = "left=-1.2 right=.8 top=1 bottom=-.6 @=1.2"
_DISC = "radius=1.1 x=.3 y=-.4 @=1.2"
_SMALL = "@linear3D=.4 @color_type=DIFFUSION"  # or JWildfire's final map gives no colour

TRIALS = [
    *trials_of("crop", f"{_BOX} scatter_area=.6", f"{_BOX} scatter_area=-.5"),
    *trials_of("crop", f"{_BOX} zero=1 {LINEAR}", written="pre_crop", programs=[FRACTORIUM]),
    *trials_of("crop_hide", f"{_BOX} zero=1 {LINEAR}", written="post_crop", programs=[JWILDFIRE]),
    *trials_of("crop_hide", f"{_BOX} zero=1 {LINEAR}", written="pre_crop", programs=[JWILDFIRE]),
    *trials_of("circlecrop", f"{_DISC} zero=0 scatter_area=.8", f"{_DISC} zero=0 scatter_area=-3"),
    *trials_of("circlecrop", f"{_DISC} {LINEAR}", written="post_circlecrop", programs=[FRACTORIUM]),
    *trials_of(
        "circlecrop_hide",
        f"{_DISC} {LINEAR}",
        f"radius=.8 @=-2 {LINEAR}",
        written="post_circlecrop",
        programs=[JWILDFIRE],
    ),
    *trials_of(
        "smartcrop",
        f"static=2 power=3 radius=.7 scatter=.3 roundstr=.4 @=1.2 {LINEAR}",
        f"static=2 power=5 radius=-.8 distortion=2 edge=.3 offset=-.2 {LINEAR}",
        f"static=2 power=1.2 scatter=.2 @=1 {LINEAR}",
        written="post_smartcrop",
    ),
    *trials_of(
        "axis_symmetry_wf",
        f"axis=0 x2colorshift=.4 {_SMALL}",
        f"axis=1 rotation=-50 centre_y=-.2 y1colorshift=.3 @=1.5 {_SMALL}",
        f"axis=2 rotation=20 centre_z=.1 {_SMALL}",
        written="post_axis_symmetry_wf",
        in_space=True,
        programs=[JWILDFIRE],
    ),
    *trials_of(
        "point_symmetry_wf",
        f"order=3 colorshift=.2 {_SMALL}",
        f"order=4.6 centre_x=-.5 @=-1 {_SMALL}",
        written="post_point_symmetry_wf",
        programs=[JWILDFIRE],
    ),
    *trials_of(
        "mirror_wf",
        f"xshift=1 xscale=.7 xcolorshift=.4 {_SMALL}",
        f"xaxis=0 yaxis=1 zaxis=1 yshift=-1 zshift=.8 {_SMALL}",
        written="post_mirror_wf",
        in_space=True,
        programs=[JWILDFIRE],
    ),
    *trials_of("mirror_z", "", "@=-2", in_space=True, programs=[FRACTORIUM]),
    *trials_of(
        "dc_linear",
        "offset=.3 angle=1 scale=.9 @color_type=DIFFUSION",
        "angle=-2 scale=-1.5 @=-1",
        in_space=True,
        preserve_z=1,
    ),
    *trials_of("dc_linear", f"scale=2 {LINEAR}", written="post_dc_linear", programs=[FRACTORIUM]),
    trial(
        "staying-hidden",
        JWILDFIRE,
        flame_of_look(
            'gamma="2" brightness="20"', 'post_circlecrop="1" post_circlecrop_radius=".9"'
        ),
        "circlecrop_hide",
    ),
]
