"""flam3's variations and rules, where Fractorium and JWildfire have their own."""

from tests.flames import FRACTORIUM, JWILDFIRE, PALETTE, trial, trials_of

_TRIGONOMETRIC = ("sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "sech", "csch")
# With `linear`, a mirrored image shows. Parameters that are left out take the program's defaults.
_OF_FRACTORIUM = {
    **dict.fromkeys((*_TRIGONOMETRIC, "coth", "cross", "edisc"), "@=.4 @linear=.5"),
    **dict.fromkeys(("fan2", "bwraps"), ""),
    "escher": "beta=.7",
    "curve": "xamp=.6 yamp=-.5 xlength=.3 ylength=-3",
    "julian": "power=-1.5",
    "lazysusan": "@=.6 x=.7 y=-.5",
    "log": "base=1.7",
    "ngon": "@=.3 sides=3.4 power=1",
    "pre_bubble": "",
}
_OF_JWILDFIRE = {
    **dict.fromkeys(("pdj", "blob", "rings", "super_shape", "bwraps7"), ""),
    "elliptic": "@linear=.5",
    "julian": "power=2.6",
    "post_curl": "@=.5 c1=.8 c2=.4 @linear=.7",
    "pre_blur": "fx_priority=0 @linear=.6",
    "pre_spherical": "@linear=.7",
    "splits": "lshear=.5 rshear=.2 ushear=-.4",
    "sinusoidal": "fx_priority=-1 @linear=.4",
    "swirl": "@=.3 fx_priority=1 @linear=.7",
    "waves2": "@=.4 @waves2#1#=.3 @waves2#1#_scalex=-2",
}


def _patch(settings="", xform="", inside="", colors=PALETTE):
    return (
        '<flame size="64 64" center="0 0" scale="16" brightness="2" gamma="2" '
        f'gamma_threshold=".01" background="0 0 0" estimator_radius="0" {settings}>'
        '<xform weight="1" square="2" coefs="1 0 0 1 0 0" post="1 0 0 1 0 0" color=".805" '
        f'symmetry="-1" color_speed="1" {xform}/>{inside}{colors}</flame>'
    )


def _curve(name, *points):
    parts = {"enabled": "true", "interpolation": "SPLINE", "point_count": len(points)}
    for number, point in enumerate(points):
        parts |= {f"x{number}": point[0], f"y{number}": point[1]}
    return " ".join(f'{name}Curve_{key}="{value}"' for key, value in parts.items())


_STRIPES = f'<palette count="256" format="RGB">{("FF202020FF202020FFFFFFFF") * 64}</palette>'
_FINAL = '<finalxform color="0" symmetry="0" linear=".7" opacity=".5" coefs="1 0 0 1 .5 0" {}/>'
_MOVED = _curve("xyPostCoeff20", (0, -1), (10, 0.9), (50, -0.8), (60, 1))

TRIALS = [
    *(
        each
        for program, table in ((FRACTORIUM, _OF_FRACTORIUM), (JWILDFIRE, _OF_JWILDFIRE))
        for name, parameters in table.items()
        for each in trials_of(name, parameters, programs=[program])
    ),
    trial("index-step", FRACTORIUM, _patch('palette_mode="step"', colors=_STRIPES)),
    trial("index-smooth", FRACTORIUM, _patch(colors=_STRIPES)),
    trial("index-step", JWILDFIRE, _patch(colors=_STRIPES)),
    trial("index-smooth", JWILDFIRE, _patch('smooth_gradient="1"', colors=_STRIPES)),
    trial("final", FRACTORIUM, _patch(inside=_FINAL.format('color_speed=".5"'))),
    trial("final", JWILDFIRE, _patch(inside=_FINAL.format(""))),
    trial("final-tinted", JWILDFIRE, _patch(inside=_FINAL.format('color_type="DIFFUSION"'))),
    trial("final-direct", JWILDFIRE, _patch(inside=_FINAL.format('dc_linear=".5"'))),
    trial("motion-curve", JWILDFIRE, _patch('frame="18"', _MOVED)),
]
