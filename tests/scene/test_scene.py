"""What scenes mean."""

import numpy as np
import pytest

import ifsrender
from ifsrender.scene.writer import dump
from tests.conftest import GASKET_YAML
from tests.support import FIXTURES, GASKET, load


@pytest.mark.parametrize(
    ("map_", "image"),
    [
        ({"affine": [1, 2, 3, 4, 5, 6]}, [13, 24]),
        ({"matrix": [[1, 2], [3, 4]], "translate": [5, 6]}, [13, 24]),
        ({"matrix": [[1, 2], [3, 4]]}, [8, 18]),
        ({"scale": 2}, [4, 6]),
        ({"scale": [2, -1]}, [4, -3]),
        ({"rotate": 90}, [-3, 2]),
        ({"translate": "1+2i"}, [3, 5]),
        ({"scale": "2i"}, [-6, 4]),
        ({"scale": [2, 3], "rotate": 90, "center": [1, 1], "translate": [10, 0]}, [5, 3]),
        ({"from": [[1, 1], [2, 1], [1, 3]], "to": [[0, 0], [0, 1], [-4, 0]]}, [-4, 1]),
    ],
)
def test_where_each_form_takes_the_point_2_3(map_, image):
    (loaded,) = load({"maps": [map_]}).system.maps
    assert loaded.geometry().affine[0] @ [2, 3, 1] == pytest.approx(image)


def test_quarter_turns_are_exact():
    (loaded,) = load({"maps": [{"rotate": -270}]}).system.maps
    assert np.array_equal(loaded.geometry().affine[0], [[0, -1, 0], [1, 0, 0]])


def test_toml_and_yaml_give_the_same_scene(write):
    toml = """
        params = { r = "1/2" }
        image.size = "32x32"
        render.samples = 5e4
        [system]
        maps = [
            { scale = "r", center = [0, 0] },
            { scale = 0.5, center = [1, 0] },
            { scale = "r", center = [0, 1] },
        ]
    """
    assert ifsrender.load(write(toml, "scene.toml")) == ifsrender.load("gasket.yaml")


def test_params_use_earlier_ones_and_can_be_overridden(write):
    path = write("params: {t: 1, u: t/4}\nsystem: {maps: [{scale: u}]}")
    assert ifsrender.load(path).system.maps[0].scale == 0.25
    assert ifsrender.load(path, params={"t": "1/2"}).system.maps[0].scale == 0.125


def test_yaml_guesses_nothing(write):
    text = """
        title: 1984
        system:
          type: digraph
          sets:
            on: [{of: 1, scale: -.5, rotate: 010}]
            1: [{of: on, scale: 5e-1, name: no}]
        view: {stretch: yes}
        color:
    """
    scene = ifsrender.load(write(text))
    (first,), (second,) = scene.system.sets["on"], scene.system.sets["1"]
    assert (scene.title, scene.view.stretch) == ("1984", True)
    assert (first.scale, first.rotate, second.scale, second.name) == (-0.5, 10, 0.5, "no")


def test_an_override_leaves_the_other_uses_of_an_alias_alone(write):
    path = write("system: {maps: [&m {scale: 0.5}, *m, {<<: *m, rotate: 3}]}")
    maps = ifsrender.load(path, overrides={"system.maps[1].scale": 0.25}).system.maps
    assert [(each.scale, each.rotate) for each in maps] == [(0.5, None), (0.25, None), (0.5, 3)]


def test_overriding_the_width_of_bounds_keeps_their_centre():
    data = {"system": GASKET, "view": {"bounds": [0, -1, "1/2", 2]}}
    view = ifsrender.load(data, overrides={"view.width": 1e-3}).view
    assert (view.bounds, view.center, view.width) == (None, (0.25, 0.5), 1e-3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends(write, encoding):
    text = "title: café\n" + GASKET_YAML
    saved = write(text.replace("\n", "\r\n").encode(encoding), "Scène 1.YML")
    assert ifsrender.load(saved) == ifsrender.load(write(text))


def test_a_dump_loads_as_the_same_scene(write):
    maps = [{"scale": "0.3-0.1i", "color": "#f00", "name": "null"}, {"scale": [0.1, "1/3"]}]
    scene = load({"maps": maps}, seed=2**64 - 1, title="é: #1", tonemap=["flat", {"log": "2^5"}])
    assert ifsrender.load(write(dump(scene))) == scene


def test_python_data_may_hold_arrays_and_paths():
    scene = load({"maps": [{"matrix": np.eye(2) / 2}]}, color={"palette": FIXTURES / "quirks.map"})
    assert (scene.system.maps[0].matrix, len(scene.color.palette)) == (((0.5, 0), (0, 0.5)), 4)
