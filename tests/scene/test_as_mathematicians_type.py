"""Each is read as it is meant, or gets one message that says what to write."""

import numpy as np
import pytest

import ifsrender
from tests.support import refusal


def typed(write, *maps, rest=""):
    return ifsrender.load(write(f"system: {{maps: [{', '.join(maps)}]}}\n{rest}"))


@pytest.mark.parametrize(
    ("usual", "plain"),
    [
        ("{scale: 1/2, center: 1}", "{scale: 1/2, center: [1, 0]}"),
        ("{scale: 1/2, translate: -1/3}", "{scale: 1/2, translate: [-1/3, 0]}"),
        ("{scale: 1/2, center: 1j}", "{scale: 1/2, center: [0, 1]}"),
        ("{scale: (0.5+2e-1J)}", "{scale: 0.5+0.2i}"),
        ("{from: [0, 1, i], to: [0, 1/2, 1j]}", "{from: [[0, 0], [1, 0], i], to: [0i, 0.5+0i, i]}"),
        ("x/4 + 3/4", "{scale: 1/4, translate: 3/4}"),
        ("(z + 2i)*i/2", "{scale: 0.5i, translate: -1}"),
        ("1/(x + 2)", "{formula: 1/(x + 2)}"),
        ("x*abs(x)", "{formula: x*abs(x)}"),
        ("{mobius: [[1, 2j], [3, 4]]}", "{mobius: [1, 2i, 3, 4]}"),
    ],
)
def test_other_spellings(write, usual, plain):
    assert typed(write, usual) == typed(write, plain)


def test_numbers_and_arrays_from_python_are_read_alike():
    maps = [{"scale": 0.5, "center": 2}, {"mobius": np.array([[1, 2j], [3, 4]])}]
    first, second = ifsrender.load({"system": {"maps": maps}}).system.maps
    assert (first.center, second.mobius) == ((2, 0), (1, 2j, 3, 4))


def test_a_param_called_j_is_not_the_j_of_a_number(write):
    (map_,) = typed(write, "{formula: j*z + 2j}", rest="params: {j: 3}").system.maps
    assert map_.geometry().apply([0], np.array([[1.0, 0.0]])).tolist() == [[3, 2]]


@pytest.mark.parametrize(
    ("map_", "advice"),
    [
        ("{scale: 1/2, center: (0, 1)}", ["[0, 1]"]),
        ("{center: (1/2,sqrt(3)/2), scale: 1/2}", ["[1/2, sqrt(3)/2]"]),
        ("{scale: (1, min(2, 3), 4)}", ["[1, min(2, 3), 4]"]),
        ("{scale: 1/2, translate: '1, 2'}", ["[1, 2]"]),
        ("{from: [(0, 0), 1, (0, 1)], to: [0, 1, i]}", ["[0, 0]", "[0, 1]"]),
    ],
)
def test_a_pair_in_round_brackets_gets_one_message(write, map_, advice):
    told = [line.partition("; ")[2] for line in refusal(typed, write, map_).splitlines()]
    assert told == [f"write {each}, in square brackets" for each in advice]


def test_a_comma_between_arguments_needs_no_quotes(write):
    maps = "{rotate: deg(atan2(1, 1)), center: [max(1, 2, 3), 4], color: rgb(9, 0, 0), name: (a}"
    (map_,) = typed(write, maps).system.maps
    assert (map_.rotate, map_.center, map_.color, map_.name) == (45, (3, 4), "rgb(9, 0, 0)", "(a")
    assert "center[0]: cannot read 'sqrt(2'" in refusal(typed, write, "{center: [sqrt(2, 1]}")


@pytest.mark.parametrize(
    ("key", "advice"),
    [
        ("p", "write weight"),
        ("Probability", "write weight"),
        ("angle", "write rotate, in degrees"),
        ("shift", "write translate: [x, y]"),
        ("reflect", "a negative scale reflects: write scale: [s, -s]"),
    ],
)
def test_another_word_for_a_key_gets_one_message(write, key, advice):
    told = refusal(typed, write, f"{{scale: 1/2, {key}: 1}}", "{scale: 1/2}")
    assert told == f"scene.yaml:1:30: system.maps[0].{key}: is not a key here; {advice}"


def test_a_misnamed_weight_is_not_also_missing(write):
    assert "\n" not in refusal(typed, write, "{scale: 1/2, p: 1}", "{scale: 1/2, weight: 1}")


@pytest.mark.parametrize(
    ("angle", "rest"),
    [
        ("pi/4", ""),
        ("-2*π/5 + 1", ""),
        ("atan(1/2)", ""),
        ("2*u", "params: {t: pi/7, u: t}"),
        ("t", "params: {t: 0}\nanimate: {param: t, to: 2*pi}"),
    ],
)
def test_an_angle_in_radians_is_warned_of(write, angle, rest):
    with pytest.warns(ifsrender.RenderWarning) as caught:
        typed(write, f"{{rotate: {angle}}}", rest=rest)
    (told,) = (str(each.message) for each in caught)
    assert told.startswith("scene.yaml:1:18: system.maps[0].rotate: is in degrees")
    assert told.endswith(f"write deg({angle})")


def test_so_are_the_angles_of_the_view(write):
    with pytest.warns(ifsrender.RenderWarning) as caught:
        typed(write, "{scale: 1}", rest="view: {rotate: pi, orbit: [0, pi/2]}")
    assert [str(each.message).split(": ")[1] for each in caught] == ["view.rotate", "view.orbit[1]"]


@pytest.mark.parametrize("angle", ["deg(t)", "atan(2)*180/pi", "90*sin(pi/5)", "t/pi*180", "1e1"])
def test_an_angle_in_degrees_is_not(write, recwarn, angle):
    typed(write, f"{{rotate: {angle}}}", rest="params: {t: pi/4, rotate: pi}")
    assert not recwarn.list


def test_an_angle_is_told_of_along_with_other_faults(write):
    told = refusal(
        typed, write, "{rotate: pi/4}", "{scale: 1, p: 1}", rest="params: 3"
    ).splitlines()
    assert len(told) == 3
    assert told[0].endswith("write deg(pi/4)")


def test_a_bare_expression_keeps_its_digits_and_its_faults_are_placed(write):
    view = "view: {center: 1/4, width: 1e-40}\nimage: {size: 27}\nrender: {samples: 1e4}"
    assert ifsrender.render(typed(write, "x/3", "(x + 2)/3", rest=view)).density[:, 13].any()
    assert refusal(typed, write, "x/3", "2x").startswith("scene.yaml:1:22: system.maps[1]")
    assert "maps[0]: has no weight" in refusal(typed, write, "x/3", "{scale: 1/2, weight: 1}")
