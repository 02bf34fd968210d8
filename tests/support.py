"""Scenes and shortcuts that many tests use."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.examples import example_files
from ifsrender.planning.plan import plan

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"

FERN_ROWS = [
    [0, 0, 0, 0.16, 0, 0],
    [0.85, 0.04, -0.04, 0.85, 0, 1.6],
    [0.2, -0.26, 0.23, 0.22, 0, 1.6],
    [-0.15, 0.28, 0.26, 0.24, 0, 0.44],
]
FERN = {"maps": [{"affine": row} for row in FERN_ROWS]}
GASKET = {"maps": [{"scale": 0.5, "center": corner} for corner in ([0, 0], [1, 0], [0, 1])]}
SQUARE = {"maps": [*GASKET["maps"], {"scale": 0.5, "center": [1, 1]}]}
UNIT_VIEW = {"bounds": [0, 0, 1, 1]}


def load(system, side=64, samples=200_000, method="auto", seed=0, image=None, **sections):
    """A small scene without supersampling. `system` may be the name of a shipped scene."""
    if isinstance(system, str):
        system = system_of(system)
    image = {"size": side, "supersample": 1} | (image or {})
    sampling = {"samples": samples, "method": method, "seed": seed}
    return ifsrender.load({"system": system, "image": image, "render": sampling, **sections})


def render(system, *arguments, **keywords):
    return ifsrender.render(load(system, *arguments, **keywords))


def info(system, **sections):
    return ifsrender.info(load(system, **sections))


def system_of(name):
    scene = ifsrender.load(example_files()[name])
    return scene.system.model_dump(mode="json", by_alias=True, exclude_none=True)


def fixture(name):
    """The system of a file in fixtures/systems/, whose first line says what is right."""
    text = (FIXTURES / "systems" / f"{name}.yaml").read_text("utf-8")
    return yaml.safe_load(text)["system"]


def graph_of(system, **settings):
    return plan(load(system, **settings)).work.graph


def with_maps(system, **columns):
    """The system with a value of each key given to each map."""
    rows = zip(system["maps"], *columns.values(), strict=True)
    return system | {"maps": [map_ | dict(zip(columns, row, strict=True)) for map_, *row in rows]}


def lit_box(density):
    """First and last lit row, and first and last lit column."""
    rows, columns = np.nonzero(density)
    return rows.min(), rows.max(), columns.min(), columns.max()


def refusal(action, *arguments, **keywords):
    with pytest.raises(ifsrender.SceneError) as caught:
        action(*arguments, **keywords)
    return str(caught.value)
