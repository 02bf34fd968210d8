"""The benchmark's judge agrees with the renderer on what a scene means, and can say no."""

import numpy as np

import ifsrender
from tests.fitting.judging import are_the_same, maps_in_pixels, score
from tests.fitting.systems import classic


def test_each_form_of_map_is_read_as_it_is_rendered():
    scene = ifsrender.loads("""
        system:
          maps:
            - {scale: [1/2, -0.4], rotate: 30, center: [0.3, 0], translate: [0.2, 0.1]}
            - {matrix: [[0.4, 0.1], [0, 0.3]], translate: [-0.4, 0]}
            - {affine: [0.3, 0, 0.2, 0.4, 0, 0.5]}
        view: {center: [0.1, 0.3], width: 2.4}
        image: {size: [120, 90], supersample: 1, filter: box}
    """)
    mask, maps = ifsrender.render(scene).density > 0, maps_in_pixels(scene)
    assert score(mask, maps) > 0.99
    assert score(mask, maps[:2]) < 0.7


def test_maps_are_the_same_up_to_order_and_symmetry_but_not_when_moved():
    true = classic("koch", 200).maps
    mirrored = true[::-1] @ np.array([[-1, 0, 200], [0, 1, 0], [0, 0, 1]])
    assert are_the_same(true, mirrored)
    mirrored[0, 0, 2] += 1.5
    assert not are_the_same(true, mirrored)
    assert not are_the_same(true, true[[0, 0, 2, 3]])
