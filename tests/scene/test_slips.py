"""Each slip gets one message, which says what to write."""

import pytest

import ifsrender
from ifsrender.errors import SceneError

MAPS = "[{scale: 0.5}, {scale: 0.5, translate: [1, 1]}]"
SYSTEM = f"system: {{maps: {MAPS}}}\n"
TWIG = "system: {type: digraph, sets: {twig: [{of: twig, scale: 0.5}], bud: [{of: twig}]}, show: "


def messages(write, text):
    with pytest.raises(SceneError) as caught:
        ifsrender.load(write(text))
    return [problem.message for problem in caught.value.problems]


@pytest.mark.parametrize(
    "written",
    [
        "{a: 0.1, b: 0.2, c: 0.3, d: 0.4, e: 5, f: 6}",
        "{A: 0.1, B: 0.2, C: 0.3, D: 0.4, tx: 5, ty: 6, p: 1}",
        "[0.1, 0.2, 0.3, 0.4, 5, 6]",
        "[0.1, 0.2, 0.3, 0.4, 5, 6, 1]",
        "[[0.1, 0.2, 5], [0.3, 0.4, 6]]",
        "[[0.1, 0.2, 5], [0.3, 0.4, 6], [0, 0, 1]]",
        "[[[0.1, 0.2], [0.3, 0.4]], [5, 6]]",
        "{A: [[0.1, 0.2], [0.3, 0.4]], b: [5, 6]}",
    ],
)
def test_the_advice_for_another_notation_is_the_same_map(write, written):
    (message,) = messages(write, f"system: {{maps: [{written}]}}")
    mended = ifsrender.load(write(f"system: {{maps: [{message.partition('; write ')[2]}]}}"))
    (ours,) = mended.system.maps
    assert ours.geometry().affine[0].tolist() == [[0.1, 0.2, 5], [0.3, 0.4, 6]]
    assert ours.weight == (1 if written.endswith((", 1]", "1}")) else None)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("system: {maps: [{scale: 0.5, shear: 0.2}]}", "write matrix"),
        ("system: {maps: [{scale: 0.5, of: A}]}", "type: digraph"),
        ("system: {maps: [{scale: 0.5, tx: 1, ty: 0}]}", "write translate: [1, 0]"),
        ("system: {maps: [{x: x/2, y: y/2 + 1}]}", "write {formula: [x/2, y/2 + 1]}"),
        ("system: {maps: [{r: 1, s: 2, theta: 3, phi: 4, e: 5, f: 6}]}", "-(2)*sin((4)*pi/180)"),
        ("system: {maps: [{scale: 0.5, rotate: 30deg}]}", "write the number alone"),
        ("system: {type: group, maps: [{mobius: [1, 2, 0, 1]}]}", "write generators"),
        (SYSTEM + "size: 800", "put it under image"),
        (SYSTEM + "view: {background: white}", "put it under image"),
        (SYSTEM + "image: {width: 800}", "write size"),
        (SYSTEM + "height: 800", "under image, write size"),
        (SYSTEM + "image: {palette: ember}", "put it under color"),
        (SYSTEM + "seed: 1", "put it under render"),
        (SYSTEM + "dpi: 300", "put it under figure"),
        (SYSTEM + "gamma: 2", "tonemap: [log, {gamma"),
        (SYSTEM + "style: {perspective: 30}", "put it under style.solid"),
        (f"system: {{maps: {MAPS}, image: {{size: 8}}}}", "at the top level"),
        (f"system: {{maps: {MAPS}, weight: 1}}", "in a map"),
        (f"maps: {MAPS}", "put it under system"),
        (f"transforms: {MAPS}", "under system, write maps"),
        ("sets: {A: [{of: A, scale: 0.5}]}", "type: digraph"),
        (f"system: {MAPS}", "put it under maps"),
        (f"system: {{mpas: {MAPS}}}", "did you mean 'maps'?"),
        (f"system: {{xforms: {MAPS}}}", "write maps"),
        (TWIG + "twg}", "did you mean 'twig'?"),
    ],
)
def test_one_slip_gets_one_message(write, text, advice):
    (message,) = messages(write, text)
    assert advice in message


def test_one_shown_set_needs_no_brackets(write):
    assert ifsrender.load(write(TWIG + "twig}")) == ifsrender.load(write(TWIG + "[twig]}"))
