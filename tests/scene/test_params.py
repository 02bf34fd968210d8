"""A param with its slider's range."""

import jsonschema
import pytest
import yaml

import ifsrender
from ifsrender.errors import RenderWarning, SceneError
from ifsrender.jobs.sweeps import changes_of
from ifsrender.preview.sliders import sliders_of
from ifsrender.scene.keys import keys_starting
from ifsrender.scene.provenance import written_params
from ifsrender.scene.schema import scene_schema
from ifsrender.scene.writer import readable

RANGED = {"value": 10, "min": -45, "max": 45}


def data(lean=RANGED, turn="lean", **others):
    maps = [{"scale": 0.5, "rotate": turn}, {"scale": 0.5, "center": [1, 0]}]
    return {"params": {"n": 3, "lean": lean}, "system": {"maps": maps}, **others}


def test_the_value_is_what_expressions_use():
    assert ifsrender.load(data()) == ifsrender.load(data(10))


@pytest.mark.parametrize(
    "change",
    [
        {"params": {"lean": 60}},
        {"overrides": {"params.lean": 60}},
        {"overrides": {"params.lean.value": 60}},
    ],
)
def test_an_override_may_leave_the_range_and_keeps_it(change):
    scene = ifsrender.load(data(), **change)
    assert scene.params["lean"] == 60 and written_params(scene)["lean"] == RANGED | {"value": 60}


def test_an_end_can_be_set_on_a_bare_value_and_swept():
    scene = ifsrender.load(data(10), overrides={"params.lean.max": 12})
    assert written_params(scene)["lean"] == {"value": 10, "max": 12}
    values = ("params.lean.value", "1"), ("params.n", "2")
    assert changes_of(values, ["n", "lean"]) == ({"params.lean.value": "1"}, {"n": "2"})


@pytest.mark.parametrize(
    ("lean", "message"),
    [
        ({"min": 0, "max": 1}, "params.lean.value: is missing"),
        (RANGED | {"max": -45}, "params.lean.max: is -45; make it more than min"),
        (RANGED | {"step": 1}, "params.lean.step: is not a key here"),
        (RANGED | {"min": "2i"}, "params.lean.min: "),
        (RANGED | {"value": RANGED}, "params.lean.value: is a mapping"),
    ],
)
def test_a_fault_is_told_once_at_its_key(lean, message):
    with pytest.raises(SceneError, match=message) as caught:
        ifsrender.load(data(lean))
    assert len(caught.value.problems) == 1


def test_radians_are_noticed_in_a_value():
    with pytest.warns(RenderWarning, match="looks like radians"):
        ifsrender.load(data(RANGED | {"value": "pi/4"}))


def test_an_animation_keeps_the_range_when_it_is_converted():
    scene = ifsrender.load(data(animate={"param": "lean", "from": 0, "to": 9, "frames": 3}))
    assert yaml.safe_load(readable(scene))["params"]["lean"] == RANGED


def test_the_schema_and_completion_know_the_range():
    validator = jsonschema.Draft202012Validator(scene_schema())
    assert validator.is_valid(data()) and not validator.is_valid(data({"min": 0}))
    offered = {key.path for key in keys_starting("params.lean", data())}
    assert offered == {"params.lean", "params.lean.value", "params.lean.min", "params.lean.max"}


@pytest.mark.parametrize(
    ("lean", "turn", "ends"),
    [
        (RANGED, "lean", (-45, 45)),
        ({"value": 1, "min": "-n", "max": "2*n"}, "lean", (-3, 6)),
        ({"value": 1, "min": 5, "max": "n"}, "9*lean", (0, 2)),  # ends that have crossed
        ({"value": 0, "min": 0}, "9*lean", (0, 1)),
        (0, "30 - lean", (-45, 45)),
        (0, "360*lean", (-1, 1)),
    ],
)
def test_a_slider_has_the_range_or_one_that_suits_the_params_use(lean, turn, ends):
    (slider,) = sliders_of(ifsrender.load(data(lean, turn)))["lean"]
    assert (slider["min"], slider["max"]) == ends
