"""JWildfire's motion curves. One that is switched on gives a setting's value at the flame's frame.

A curve's attributes are its name, _, and one of `_PART`. Most curves are only an editor's state.
"""

import re
from itertools import takewhile

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.importers.flame.elements import Element
from ifsrender.maps import affine

_PART = re.compile(
    r"(.+)_(enabled|view_[xy]m(?:in|ax)|interpolation|selected_idx|locked|point_count|[xy]\d+"
    r"|parent_curve)"
)
_COEFFICIENT = re.compile(r"(xy|yz|zx)(Post)?Coeff([012])([01])")
_MOVE = re.compile(r"(xy|yz|zx)(Post)?(Rotate|Scale)")
# The attributes that curves set, where that is not the curve's own name in snake case.
_ATTRIBUTES = {
    "colorSymmetry": "symmetry",
    "camRoll": "rotate",
    "camPerspective": "cam_persp",
    "camZ": "cam_zpos",
    "camDOF": "cam_dof",
    "camDOFArea": "cam_dof_area",
    "camDOFExponent": "cam_dof_exponent",
    "camDOFFade": "cam_dof_fade",
    "camDOFScale": "cam_dof_scale",
    "dimishZ": "cam_zdimish",
    "foregroundOpacity": "fg_opacity",
    "opacity": "opacity",
    "pixelsPerUnit": "scale",
    **{f"focus{axis.upper()}": f"cam_{axis}focus" for axis in "xyz"},
    **{f"balance{each.title()}": f"balancing_{each}" for each in ("red", "green", "blue")},
}
_IN_DEGREES = {"camPitch": "cam_pitch", "camYaw": "cam_yaw", "camBank": "cam_roll"}
_MOST_POINTS = 10_000
_MOST_PARENTS = 8  # curves that are added to one
_STEPS = 25  # straight pieces from one point of a spline to the next


def freeze(element: Element, frame: float) -> None:
    """Give the element's settings their values at this frame, and take its curves away."""
    parts = {key: found for key in element.attributes if (found := _PART.fullmatch(key[:200]))}
    names = {found[1] for found in parts.values() if _is_telling(*found.groups())}
    # JWildfire follows the curves before a render, and again within it, so a map turns twice.
    for name in 2 * sorted(names):  # in this order, coefficients come before turns
        if element.attributes.get(f"{name}_enabled") == "true" and not _is_set(
            element, name, frame
        ):
            element.warn(f"the motion curve {name[:60]} is left out")
    for key, found in parts.items():
        if found[1] in names:
            del element.attributes[key]


def _is_telling(name: str, part: str) -> bool:
    """Whether an attribute shows that `name` is a motion curve. The mixer's are tone curves."""
    return (part == "point_count" or name.endswith(("Curve", "_curve"))) and "mixer_" not in name


def _is_set(element: Element, curve: str, frame: float) -> bool:
    """Write a curve's value where it belongs. Whether that place is known."""
    if curve.startswith(("grad_edit_", "gradientEditor")):
        return True  # the palette is written as they left it
    if re.fullmatch(r"parent-?\d+Curve", curve):
        return True  # it is added to the curve that names it
    name, family = curve.removesuffix("Curve"), [curve]
    for _ in range(_MOST_PARENTS):
        if parent := element.attributes.get(f"{family[-1]}_parent_curve"):
            family.append(parent)
    value = sum(heights(element, each, np.array([frame], float)).item() for each in family)
    if found := _MOVE.fullmatch(name):
        key, numbers = _affine_of(element, found)
        move = affine.rotation(value) if found[3] == "Rotate" else value * np.eye(2)
        numbers[:4] = (np.reshape(numbers[:4], (2, 2)) @ move).ravel().tolist()
        element.attributes[key] = " ".join(map(repr, numbers))
        return True
    if found := _COEFFICIENT.fullmatch(name):
        key, numbers = _affine_of(element, found)
        place = 2 * int(found[3]) + int(found[4])
    elif name in ("centreX", "centreY"):
        key, numbers, place = "center", element.numbers("center", [0, 0], 2), int(name == "centreY")
    else:
        snake = re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), name)
        own = (
            each
            for each in (name, name.removesuffix("_amount"), snake)
            if each in element.attributes
        )
        key = (_ATTRIBUTES | _IN_DEGREES).get(name) or next(own, "")
        numbers, place = [0], 0
    if key:
        numbers[place] = float(np.radians(value)) if name in _IN_DEGREES else value
        element.attributes[key] = " ".join(map(repr, numbers))
    return bool(key)


def _affine_of(xform: Element, curve: re.Match[str]) -> tuple[str, list[float]]:
    """The attribute and numbers of the affine map that a curve's name begins with."""
    key = curve[1] + (curve[2] or "Coefs")
    key = {"xyCoefs": "coefs", "xyPost": "post"}.get(key, key)
    return key, xform.numbers(key, [1, 0, 0, 1, 0, 0], 6)


def heights(element: Element, curve: str, places: Floats) -> Floats:
    """The curve at these places. It joins its points by lines, or by a Catmull–Rom spline."""
    count = round(min(element.number(f"{curve}_point_count", 0), _MOST_POINTS))
    written = takewhile(lambda n: f"{curve}_x{n}" in element.attributes, range(count))
    points = np.array([[element.number(f"{curve}_{axis}{n}", 0) for axis in "xy"] for n in written])
    if not len(points):
        return np.zeros(len(places))
    if len(points) > 2 and element.attributes.get(f"{curve}_interpolation") != "LINEAR":
        slopes = np.gradient(np.vstack([points[0], points, points[-1]]), axis=0)[1:-1]
        t = np.linspace(0, 1, _STEPS + 1)[:, None, None]
        chords = np.diff(points, axis=0)
        bends = (1 - t) * (slopes[:-1] - chords) - t * (slopes[1:] - chords)
        points = (points[:-1] + t * chords + t * (1 - t) * bends).swapaxes(0, 1).reshape(-1, 2)
    return np.interp(places, points[:, 0], points[:, 1])
