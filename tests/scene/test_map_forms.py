"""A changed map keeps its form, its expressions and its other keys, and gets short numbers."""

import numpy as np
import pytest

from ifsrender.documents.revisions import revised
from ifsrender.documents.yaml import read_yaml
from ifsrender.errors import SceneError
from ifsrender.maps.affine import rotation, square
from ifsrender.notation.validation import Context
from ifsrender.scene.map_forms import revisions_for_affine
from ifsrender.scene.maps import IfsMap, keys_of_expression

PARAMS = {"lean": 10.0, "r": 0.6, "nought": 0.0, "c": 0.3 + 0.4j}
FORMS = read_yaml(
    """
- {scale: 1/2}
- {scale: r, rotate: lean, translate: [r - 1, 2*r]}
- {scale: [1/2, -r], center: [1, 0]}
- {scale: 1 - r, rotate: nought, center: exp(2*pi*i/5)}
- {scale: nought, translate: c}
- {scale: (1 + i)/2, translate: 1}
- {scale: c, rotate: 200, center: i, translate: 1 + 2i}
- {rotate: 90, center: [1, 1]}
- {affine: [0, 0, 0, 0.16, 0, 0]}
- {affine: [r, 0.04, -0.04, r % 1, 0, 1.6]}
- {matrix: [[1/2, r], [0, -1/3]]}
- {from: [[0, 0], [1, 0], [0, 1]], to: [0, 1/2, c]}
- {from: [0, 1, 1 + i, i], to: [0, 1/2, (1 + i)/2, i/2]}
- {mobius: [1, i, 0, 2]}
- {mobius: [[c, 1], [0, i]], conjugate: true}
- {inversion: {line: [0, 1 + i]}}
- {projective: [[1, 0, 1], [0, 1, 0], [0, 0, 2]]}
- {biaffine: [0, 1/2, (1 + i)/2, i/2]}
- {formula: (z + 1)/2 - r}
- {formula: [x/2 + r*y, 1 - y/3]}
- z/2 + 1
- 1 - c*conj(z)
- x/3 + 2/3
""",
    "",
).data


def loaded(written):
    """The map (2, 3), or its affine part."""
    keys = keys_of_expression(written, PARAMS) if isinstance(written, str) else written
    keys = {key: value for key, value in keys.items() if key not in ("variations", "post")}
    return IfsMap.model_validate(keys or {"scale": 1}, context=Context(PARAMS)).geometry().affine[0]


def coefficients(matrix):
    return [*matrix[:, :2].flat, *matrix[:, 2]]


def moved(x, y):
    return lambda old: old + np.array([[0, 0, x], [0, 0, y]])


def after(linear):
    """The linear map comes first, so the image of the origin stays."""
    return lambda old: old @ square(np.column_stack([linear, [0, 0]]))


def turned(degrees):
    return lambda old: np.column_stack([rotation(degrees) @ old[:, :2], old[:, 2]])


def scaled(x, y):
    return after(np.diag([x, y]))


def rewritten(text, revisions_for):
    written = read_yaml(f"- {text}", "").data[0]
    return revised(f"- {text}", "yaml", [each.under((0,)) for each in revisions_for(written)])[2:]


CHANGES = [
    (
        "{scale: 1/2, color: 0}",
        moved(0.12345, -0.2),
        "{scale: 1/2, translate: [0.123, -0.2], color: 0}",
    ),
    ("{scale: 1/2}", moved(1 / 3, 3**0.5 / 4), "{scale: 1/2, translate: [1/3, sqrt(3)/4]}"),
    ("{scale: 1/2, center: [0, 1/3]}", moved(0.5, 0), "{scale: 1/2, center: [1, 1/3]}"),
    ("{scale: 1, center: i}", moved(2, 0), "{scale: 1, center: i, translate: [2, 0]}"),
    ("{scale: r, rotate: lean}", turned(12), "{scale: r, rotate: lean + 12}"),
    ("{rotate: lean + 12}", turned(-12), "{rotate: lean}"),
    ("{scale: -1/2, rotate: 170}", turned(20), "{scale: -1/2, rotate: -170}"),
    ("{scale: 1/2}", turned(180), "{scale: 1/2, rotate: 180}"),
    ("{scale: (1 + i)/2}", turned(22.5), "{scale: (1 + i)/2, rotate: 22.5}"),
    ("{scale: 1/2}", scaled(2**0.5, 2**0.5), "{scale: 1/sqrt(2)}"),
    ("{scale: 2*r}", scaled(0.6, 0.6), "{scale: 1.2*r}"),
    ("{scale: r, rotate: 30}", scaled(-1, 1), "{scale: [-r, r], rotate: 30}"),
    ("{scale: [1/2, -1/2]}", scaled(1, -1), "{scale: 1/2}"),
    (
        "{name: a, scale: 1/2, translate: [r, 1/3], weight: 2}",
        after([[1, 0.6], [0, 1]]),
        "{name: a, matrix: [[1/2, 0.3], [0, 1/2]], translate: [r, 1/3], weight: 2}",
    ),
    ("{matrix: [[1, r], [0, 1/3]]}", scaled(1, -1), "{matrix: [[1, -r], [0, -1/3]]}"),
    (
        "{affine: [.85, 0, 0, 0.850, 0, 1.6]}",
        moved(0.5, 0),
        "{affine: [.85, 0, 0, 0.850, 0.5, 1.6]}",
    ),
    (
        "{variations: swirl, post: {scale: 2}}",
        turned(60),
        "{variations: swirl, post: {scale: 2}, rotate: 60}",
    ),
    ("{from: [0, 1, i], to: [0, 1/2, c]}", moved(1, 0), "{from: [0, 1, i], to: [1, 1.5, c + 1]}"),
    ("{mobius: [1, i, 0, 2]}", scaled(1, -1), "{mobius: [1, i, 0, 2], conjugate: true}"),
    ("{formula: [x/2 + r*y, y/3]}", moved(0, 1), "{formula: [x/2 + r*y, y/3 + 1]}"),
    ("z/2 + 1", moved(0.3, -0.2), "z/2 + 1.3 - 0.2i"),
    ("x/3 + 2/3", moved(-1 / 3, 0), "x/3 + 1/3"),
    ("2*c*z + 1", turned(90), "2i*c*z + 1"),
]


@pytest.mark.parametrize(("text", "change", "expected"), CHANGES)
def test_a_changed_map_is_written_as_a_person_would(text, change, expected):
    def revisions_for(old):
        return revisions_for_affine(old, PARAMS, coefficients(change(loaded(old))), 1e-3)

    assert rewritten(text, revisions_for) == expected


@pytest.mark.parametrize("written", FORMS, ids=str)
def test_a_map_that_is_back_in_its_place_has_no_revisions(written):
    nearly = coefficients(moved(4e-4, -4e-4)(loaded(written)))
    assert revisions_for_affine(written, PARAMS, nearly, 1e-3) == []


def test_far_from_the_origin_the_offset_makes_up_for_a_short_scale():
    frame = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) + 1e6
    affine = [0.600001, 0, 0, 0.600001, 7.123, 7.123]
    revisions = revisions_for_affine({"scale": "1/2"}, {}, affine, 1e-3, frame)
    assert [each.value for each in revisions] == [0.6, [8.123, 8.123]]


@pytest.mark.parametrize("written", ["z^2", {"mobius": [0, 1, 1, 0]}, {"scale": [1, 1, 1]}])
def test_only_an_affine_map_of_the_plane_can_be_placed(written):
    with pytest.raises(SceneError, match="not an affine map of the plane"):
        revisions_for_affine(written, {}, [1, 0, 0, 1, 0, 0], 1e-3)


@pytest.mark.parametrize("number", [1e70, np.inf, np.nan])
def test_a_map_beyond_what_a_scene_holds_is_refused(number):
    with pytest.raises(SceneError, match="so large"):
        revisions_for_affine({"scale": 1}, {}, [1, 0, 0, 1, number, 0], 1e-3)
