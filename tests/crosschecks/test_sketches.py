"""Pictures made in haste, of random affine systems, against a plain chaos game."""

import numpy as np

import ifsrender
from ifsrender.haste import haste
from ifsrender.planning.plan import plan
from ifsrender.runtime.renderer import Renderer
from ifsrender.runtime.sketches import Pace
from tests.crosschecks.seeds import members


@members(8)
def test_a_sketch_has_the_measure_and_its_boxes_hold_the_set(random):
    linear = random.normal(size=(3, 2, 2))
    linear *= (random.uniform(0.4, 0.95, 3) / np.linalg.norm(linear, 2, axis=(1, 2)))[:, None, None]
    shift = random.uniform(-1, 1, (3, 2))
    points = np.zeros((40_000, 2))
    for choice in random.integers(3, size=(80, len(points))):
        points = np.einsum("nij,nj->ni", linear[choice], points) + shift[choice]
    low, high = points.min(axis=0) - 0.1, points.max(axis=0) + 0.1
    maps = [
        {"affine": [*a.ravel().tolist(), *b.tolist()], "weight": 1}
        for a, b in zip(linear, shift, strict=True)
    ]
    view = {"bounds": [*low.tolist(), *high.tolist()], "stretch": True}
    scene = ifsrender.load({"system": {"maps": maps}, "view": view, "image": {"size": 384}})

    with haste():
        job = plan(scene)
        picture = Renderer(1).run_plan(plan(Pace(0).sketch_of(job).of(job.scene), job.subject))

    if boxes := job.work.graph.boxes:
        assert (np.abs(points - boxes.center[0]) <= boxes.half[0] + 1e-6).all()
    counts = np.histogram2d(*points.T, 8, np.transpose([low, high]))[0].T[::-1]
    blocks = picture.density.reshape(8, 48, 8, 48).sum(axis=(1, 3))
    assert np.abs(blocks - counts / len(points)).sum() < 0.06
