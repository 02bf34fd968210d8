"""JWildfire's motion curves that turn or scale an affine map, at a frame between two points."""

from tests.flames import JWILDFIRE, trials_of


def _curve(name, first, last):
    parts = {"enabled": "true", "point_count": 2, "x0": 0, "y0": first, "x1": 10, "y1": last}
    return " ".join(f"@{name}Curve_{part}={value}" for part, value in parts.items())


def _moved(*curves, in_space):
    written = " ".join(_curve(*each) for each in curves) + " @post=1,.2,0,.8,.3,0"
    (found,) = trials_of("linear3D", written, programs=[JWILDFIRE], in_space=in_space, frame=4)
    return found._replace(name=f"{curves[0][0]}-{JWILDFIRE}", variation=None)


TRIALS = [
    _moved(("xyRotate", 0, 100), ("xyCoeff00", 1, 0), ("xyPostScale", 1, 2), in_space=False),
    _moved(("xyPostRotate", 20, -90), ("xyScale", 1, 0.3), in_space=False),
    _moved(("yzRotate", 0, 100), ("zxPostRotate", 0, -70), ("zxScale", 1, 2), in_space=True),
]
