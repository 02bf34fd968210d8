"""The variations in space."""

from functools import partial

from tests.flames import FRACTORIUM, JWILDFIRE, trials_of

in_both = partial(trials_of, in_space=True)
in_fractorium = partial(in_both, programs=[FRACTORIUM])
in_jwildfire = partial(in_both, programs=[JWILDFIRE])
LINEAR = "@linear3D=.7"

TRIALS = [
    *in_both("julia3D", "power=3", "power=-2 @=-1", "power=1.6"),
    *in_both("julia3Dz", "power=2", "power=-3"),
    *in_both("julian3Dx", "power=3 dist=1.5 b=.5 e=.4", "power=-2 dist=.7 d=-1 f=.3"),
    *in_jwildfire("spherical3D", "", "@=-1.3"),
    *in_fractorium("spherical3D", "", "@=-1.3", written="Spherical3D"),
    *in_jwildfire("spherical3D_wf", "exponent=1.4", "exponent=-.5 invert=1 @=.5"),
    *in_both("curl3D", "cx=.3 cy=-.2 cz=.4", "cx=-1 cy=.6 cz=0 @=1.2"),
    *in_fractorium("curl3D", f"cx=.3 cy=.4 cz=.2 {LINEAR}", written="post_curl3D"),
    *in_jwildfire(
        "curl3D_skew", f"cx=.3 cy=.4 {LINEAR}", f"cy=-.2 cz=.6 {LINEAR}", written="post_curl3D"
    ),
    *in_both("poincare3D", "r=.4 a=.5 b=.3", "r=1.5 a=-2.5 b=-.6"),
    *in_both("hypertile3D1", "p=4 q=5", "p=3 q=8 @=1.1"),
    *in_both("hypertile3D2", "p=5 q=4", "p=3 q=7 @=1.1"),
    *in_both("blob3D", "", "low=-.4 high=.9 waves=2.5"),
    *in_both("bubble2", "x=1.5 y=.8 z=.4", "x=-1 y=2 z=-.7"),
    *in_both("foci_3D", "", "@=-.5"),
    *in_both("waves2_3D", "freq=3 scale=.3", "freq=-1.5 scale=-.8"),
    *in_both("linearT3D", "powX=.6 powY=1.4 powZ=2", "powX=1.3 powY=.5 powZ=.7"),
    *in_both("blade3D", "", "@=-1.2"),
    *in_jwildfire("butterfly3D", "", "@=-1"),
    *in_jwildfire("cylinder_apo", "", "@=-1"),
    *in_jwildfire(
        "affine3D",
        "rotateX=40 rotateY=-25 rotateZ=70 scaleY=.6 translateZ=.5",
        "shearXY=.4 shearYZ=-.7 shearZX=.5 scaleX=-.7 translateX=.3",
    ),
    *(
        each
        for n in range(1, 7)
        for each in in_jwildfire(f"inflateZ_{n}", LINEAR, f"@=-.4 {LINEAR}")
    ),
]
