"""The shipped scenes."""

import tomllib

import jsonschema
import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.examples import example_files
from ifsrender.scene.schema import scene_schema

EXAMPLES = example_files()


@pytest.fixture(scope="module")
def schema():
    return jsonschema.Draft202012Validator(scene_schema())


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_credited_fits_the_schema_and_renders(name, schema):
    path = EXAMPLES[name]
    schema.validate(
        (tomllib.loads if path.suffix == ".toml" else yaml.safe_load)(path.read_text("utf-8"))
    )
    small = {"system.degree": 10} if name == "polynomial-roots" else {"render.samples": 3e5}
    scene = ifsrender.load(path, overrides={"image.size": 96, "figure": None} | small)
    assert scene.title
    assert "Source: " in scene.description
    result = ifsrender.render(scene)
    is_cropped = scene.view.projection == "sphere" or scene.view.bounds or scene.view.width
    assert is_cropped or result.mass_in_view > 0.999
    assert np.count_nonzero(result.pixels.max(axis=2) > 100) > 50


def test_the_listing_names_every_example(run):
    lines = run("examples").out.decode().splitlines()
    assert [line.split()[0] for line in lines] == list(EXAMPLES)
