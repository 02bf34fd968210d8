"""`synth` in each of its modes, the surfaces, and further warps and ripples."""

from tests.flames import FRACTORIUM, JWILDFIRE, trials_of


def _synth(mode):
    """Over the modes, each shape of wave and each way to join them comes up."""
    return (
        f"mode={mode} a=.9 mix=.8 power={(-1.5, 0.7, 1.3)[mode % 3]} smooth={mode // 2 % 2} "
        f"b=.3 b_type={mode % 7} b_frq=3 b_skew={mode % 3 * 0.3:g} b_phs=.5 "
        f"{'cdef'[mode % 4]}=.2 {'cdef'[mode % 4]}_type={(mode + 4) % 9} "
        f"{'cdef'[mode % 4]}_frq=4 {'cdef'[mode % 4]}_layer={(mode + 3) % 4}"
    )


_IN_BOTH = {
    "cardioid": ("", "a=3 @=-.6"),
    "eScale": ("scale=.6", "scale=.8 angle=2 @=-.9"),
    "flipy": ("", "@=-1.1"),
    "idisc": ("@=1.8", "@=-1.5 @linear=.3"),
    "stwin": ("distort=9", "distort=-20 @=1.2"),
    "waves22": ("scalex=.4 scaley=.3", "scalex=.5 scaley=.4 freqy=3 modex=1 powerx=4.6 powery=3"),
}
_IN_JWILDFIRE = {
    "fdisc": ("@=1.8", "ashift=.4 rshift=.3 xshift=.5 yshift=-1 term2=.6 term3=.4 term4=.3"),
    "invsquircular": ("@=1", "@=1.3"),
    "layered_spiral": ("", "radius=-1.4"),
    "stwin": ("distort=9", "distort=5 offset_xy=.4 offset_x2=9 offset_y2=20"),
    "synth": [_synth(mode) for mode in range(20)],
    "target_sp": ("size=2 tightness=.6", "twist=.3 n_of_sp=3 size=1.2 tightness=-.8"),
    "waves2_radial": ("w2r_null=.3 w2r_distance=1 w2r_scalex=.4", "w2r_null=0 w2r_scaley=3"),
}
_IN_FRACTORIUM = {
    "fdisc": ("@=1.8", "@=-1.5 @linear=.3"),
    "synth": [_synth(mode) for mode in (*range(12), *range(19, 27))],
    "waves2_radial": ("null=.3 distance=1 scalex=.4", "null=0 scaley=3"),
}
_SURFACES = {
    "cone": ("", "radius1=.7 radius2=.6 size1=1 ywave=2 height=-.5 warp=2 weight=3"),
    "dinis_surface_wf": ("a=1.5", "a=1.2 b=-.6"),
    "ennepers2": ("@=1.5", "a=.7 b=1.1 c=.4"),
    "whitney_umbrella": ("", "@=-1.1"),
}


def _trials(table, program, **settings):
    for name, sets in table.items():
        # JWildfire's jitter leaves thin, dense figures dimmer than ours does.
        still = {"antialias_amount": 0} if (name, program) == ("synth", JWILDFIRE) else {}
        yield from trials_of(name, *sets, programs=[program], **settings, **still)


TRIALS = [
    *_trials(_IN_BOTH | _IN_FRACTORIUM, FRACTORIUM),
    *_trials(_IN_BOTH | _IN_JWILDFIRE, JWILDFIRE),
    *_trials(_SURFACES, JWILDFIRE, in_space=True),
    *trials_of("taurus", "@=.3", "r=1.5 n=3 inv=.6 sor=.4", in_space=True),
]
