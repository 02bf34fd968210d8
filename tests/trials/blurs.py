"""The blurs, and the falloffs."""

from tests.flames import FRACTORIUM, JWILDFIRE, trials_of

LINEAR = "@linear3D=.7"
_TINTED = "@color_type=DIFFUSION"  # or JWildfire's final map gives no colour
_FALLOFF2 = "scatter=12 mindist=.3 mul_y=.6 mul_z=.5 x0=.4"
_FALLOFF3 = "blur_strength=15 min_distance=.2 mul_x=.7 mul_z=.5 center_y=.5"

TRIALS = [
    *trials_of("sineblur", "power=1 @=1.8", "power=3.5 @=-1.5"),
    *trials_of("sineblur", f"power=.4 {LINEAR}", written="pre_sineblur", programs=[FRACTORIUM]),
    *trials_of("blur_circle", "@=1.5", f"@=-.4 {LINEAR}"),
    *trials_of("starblur", "power=5 range=.4 @=1.8", "power=3.4 range=1.3 @=-1.2"),
    *trials_of("blur_linear", "length=.9 angle=2", "length=-.6 angle=7"),
    *trials_of("blur_zoom", "length=.6 x=.5 y=.7", "length=-.8 x=-1 y=.3"),
    *trials_of("blur_pixelize", "size=.9 scale=.6", "size=1.3 scale=-.7"),
    *trials_of("gaussian", "@=.4", "@=-1", programs=[FRACTORIUM]),
    *trials_of("blur3D", "@=1.8", f"@=.5 {LINEAR}", in_space=True),
    *trials_of(
        "sphereblur", "power=1 @=1.8", "power=3 @=1.5", in_space=True, programs=[FRACTORIUM]
    ),
    *trials_of(
        "farblur",
        f"@=.4 x_origin=.5 {LINEAR}",
        f"@=.6 y=.2 z=2 {LINEAR}",
        in_space=True,
        programs=[JWILDFIRE],
    ),
    *trials_of(
        "farblur",
        f"@=.3 x_origin=.5 {LINEAR}",
        f"@=.3 y=.2 z=2 {LINEAR}",
        in_space=True,
        programs=[FRACTORIUM],
    ),
    *trials_of(
        "falloff2",
        f"{_FALLOFF2} type=0 mul_c=1 {_TINTED}",
        f"{_FALLOFF2} type=1",
        f"{_FALLOFF2} type=2 mul_c=.5",
        in_space=True,
    ),
    *trials_of("falloff2", f"{_FALLOFF2} @=.5 {LINEAR}", written="post_falloff2"),
    *trials_of(
        "falloff3",
        f"{_FALLOFF3} blur_type=0 mul_c=1 {_TINTED}",
        f"{_FALLOFF3} blur_type=1 alpha=.8 blur_shape=1",
        f"{_FALLOFF3} blur_type=2 alpha=.4 mul_c=.5 {_TINTED}",
        in_space=True,
    ),
]
