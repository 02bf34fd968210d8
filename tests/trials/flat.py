"""The variations in the plane that flam3 lacks."""

from tests.flames import FRACTORIUM, JWILDFIRE, trials_of

_DAMPED = "", "scalex=-.6 scaley=.8 freqx=4 freqy=3 use_cos_x=0 use_cos_y=1 dampx=-.3 dampy=.2"

_IN_BOTH = {
    "barycentroid": ("", "a=1.2 b=-.5 c=.4 d=2"),
    "boarders2": ("", "c=-.3 left=1.1 right=.9 @=1.2"),
    "bTransform": ("power=1 rotate=.7", "power=3 move=.3 split=.4 rotate=-1"),
    "checks": ("x=.3 y=.2 size=.8 rnd=0", "x=-.4 y=.1 size=1.3 rnd=.6"),
    "circleblur": ("@=1.5", "@=-1 @linear=.3"),
    "circlize": ("", "hole=-.6"),
    "collideoscope": ("a=.4", "a=.7 num=2.6"),
    "crackle": ("@=1.9", "cellsize=.9 power=-.3 scale=.6 z=2 @=1.7"),
    "eclipse": ("shift=.7 @=1.1", "shift=-.4 @=1.3"),
    "eJulia": ("power=3 @=1.4", "power=-2"),
    "epispiral": ("n=3 holes=.5", "n=2.5 thickness=.7 holes=-.3"),
    "flipcircle": ("@=1.1", "@=-1.3"),
    "glynnia": ("", "@=-1.3"),
    "glynnSim1": ("", "radius=.8 radius1=.6 phi1=-40 thickness=.5 pow=.7 contrast=.9"),
    "glynnSim2": ("", "radius=.7 thickness=.5 contrast=.9 pow=-.6 phi1=200 phi2=-30"),
    "glynnSim3": ("", "radius=.7 thickness=.5 contrast=.9 pow=.6"),
    "hexes": ("", "cellsize=.6 power=2 rotate=-.3 scale=.7"),
    "hypershift": ("shift=.4", "shift=-1.2 stretch=.6 @=.5"),
    "hypertile": ("", "p=5 q=4 n=2"),
    "hypertile1": ("", "p=4.4 q=6 @=1.4"),
    "hypertile2": ("", "p=4.5 q=5 @=-1.4"),
    "juliac": ("re=3 im=8 @=1.3", "re=-2.5 im=-4 dist=1.6"),
    "julian2": ("power=3 a=.4 b=.8 e=1", "power=-2 dist=.6 c=-.7 d=.3 f=1.2"),
    "juliaq": ("power=3", "power=-2.5 divisor=1"),
    "kaleidoscope": ("line_up=.3", "pull=.3 rotate=.5 line_up=-.1 x=.4 y=.2"),
    "mcarpet": ("y=.8", "x=-.6 y=1.3 twist=.9 tilt=.4"),
    "murl": ("c=.4", "c=-.5 power=3.6"),
    "petal": ("@=1.8", "@=-2.4"),
    "pow_block": ("numerator=1.5 denominator=2", "numerator=2 denominator=3 root=.5 correctd=2"),
    "shredlin": ("", "xdistance=.7 xwidth=-.4 ydistance=-1.3 ywidth=3"),
    "sphericalN": ("", "power=2.5 dist=-.6"),
    "spirograph": ("@=.3", "a=1 b=.4 d=-.2 tmin=0 tmax=12 ymin=0 ymax=.2 c1=.7 c2=.5"),
    "tancos": ("", "@=-1.1"),
    "target": ("even=.5 odd=-1 size=1.2", "even=2 odd=8 size=.6"),
    "tile_hlp": ("", "width=-1.7"),
    "tile_log": ("@=.4", "spread=-2.5 @=.3"),
    "truchet": ("@=1", "exponent=1.2 arc_width=.8 rotation=.3 size=.9 seed=7 extended=1 @=1.3"),
    "twoface": ("", "@=-.5"),
    "unpolar": ("@=3", "@=-6"),
    "waffle": ("slices=2 @=1.8", "slices=3.4 xthickness=.2 ythickness=.8 rotation=2 @=1.4"),
    "waves23": ("scalex=.9 scaley=.5 freqy=4", "scalex=-1.2 freqx=-3"),
    "waves2b": ("", "pwx=0 pwy=-.00005 freqx=3 freqy=4 scalex=.5 unity=.3 jacok=-.4"),
    "waves3": ("scalex=.9 scaley=.5 freqy=4", "scalex=-.7 freqx=4 sx_freq=2"),
    "waves4": ("scalex=.9 scaley=.3 freqy=3", "scalex=-.7 freqx=9 cont=1 yfact=0"),
    "wdisc": ("@=1.8", "@=-2.4"),
    "xheart": ("", "angle=1.3 ratio=-.8 @=1.4"),
}
_IN_JWILDFIRE = {
    "acosech": ("", "@=-1.4"),
    "acosh": ("", "@=-1.4"),
    "acoth": ("@=1.5", "@=-2.5"),
    "bi_linear": ("", "@=-.5 @linear=.3"),
    "cannabiscurve_wf": ("", "filled=.2 @=-.5"),
    "cloverleaf_wf": ("@=1.8", "filled=0 @=-1.5"),
    "epispiral_wf": ("", "waves=2.5 @=1.5"),
    "heart_wf": ("", "scale_x=1.4 shift_t=6 scale_r_left=1.3 scale_r_right=.8"),
    "rose_wf": ("amp=2", "amp=-2 waves=2.6 filled=.3"),
    "waves2_wf": _DAMPED,
    "waves3_wf": _DAMPED,
    "waves4_wf": _DAMPED,
    "yin_yang": ("radius=.3 ang2=.4 @=1.8", "ang1=.3 dual_t=0 outside=1 @=1.2"),
}

# JWildfire jitters a share of its points. We blur the film instead, which makes these thin and
# dense figures a tenth too bright; so they are tried without the jitter.
_THIN = ("cloverleaf_wf", "epispiral", "epispiral_wf", "julian2")


def _trials(table, program):
    for name, sets in table.items():
        still = {"antialias_amount": 0} if program == JWILDFIRE and name in _THIN else {}
        yield from trials_of(name, *sets, programs=[program], **still)


TRIALS = [
    *_trials(_IN_BOTH, FRACTORIUM),
    *_trials(_IN_BOTH | _IN_JWILDFIRE, JWILDFIRE),
    *trials_of("checks", "x=.3 y=.2 size=.8 rnd=0", in_space=True),
    *trials_of("tile_log", "@=.5", in_space=True),
    *trials_of("pre_boarders2", "c=.3 @linear=1"),
    *trials_of("post_juliaq", "power=3 @linear=1"),
    *trials_of("post_rblur", "strength=.4 @linear=.6", "offset=0 center_x=.7 @linear=.5"),
    *trials_of("mirror_x", "", programs=[FRACTORIUM]),
    *trials_of("pre_mirror_x", "@linear=.7", programs=[FRACTORIUM]),
    *trials_of("mirror_y", "", programs=[FRACTORIUM]),
    *trials_of("post_mirror_y", "@linear=.7", programs=[FRACTORIUM]),
    *trials_of("post_crackle", "@=1.8 @linear=1", programs=[FRACTORIUM]),
    *trials_of("post_waffle", "slices=1 @linear=.3", programs=[FRACTORIUM]),
]
