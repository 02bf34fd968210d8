"""Square views of the plane, and which of their pixels are lit."""

from typing import NamedTuple

import numpy as np

from tests.crosschecks.affine_systems import outline
from tests.limit_sets.oracles import pixels_of, share_near
from tests.support import render

SIDE = 160


class View(NamedTuple):
    center: complex
    width: float

    @classmethod
    def around(cls, points):
        low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
        return cls((low + high) / 2, 1.1 * abs(high - low) or 1.0)

    @property
    def pixel(self):
        return self.width / SIDE

    def zoomed(self, random, points, most):
        """Near one of the points."""
        width = self.width / most ** random.random()
        return View(random.choice(points) + width * complex(*random.uniform(-0.3, 0.3, 2)), width)

    def lit(self, system, samples=1e6, **sections):
        view = {"center": complex(self.center), "width": float(self.width)}
        return (
            render(system, SIDE, samples, image={"supersample": 2}, view=view, **sections).density
            > 0
        )

    def pixels_of(self, points):
        return pixels_of(points, self.center, self.width, SIDE)

    def middles(self, lit):
        """Of the lit pixels, as complex points."""
        rows, columns = np.array(np.nonzero(lit)) + (1 - SIDE) / 2
        return self.center + self.pixel * (columns - 1j * rows)

    def images(self, lit, map_, other):
        """Of the lit pixels' middles, but for those that the map makes too large."""
        middles = self.middles(lit)
        corners = self.pixel / 2 * np.array([[1 + 1j], [1 - 1j], [-1 + 1j], [-1 - 1j]])
        images = map_(middles)
        return images[np.abs(map_(middles + corners) - images).max(axis=0) < other.pixel]


def mobius_image(matrix, points):
    (a, b), (c, d) = matrix
    return (a * points + b) / (c * points + d)


def view_of(pieces, sets=(0,)):
    """One that holds these sets of an affine system."""
    return View.around(np.concatenate([outline(pieces, each) for each in sets]))


def check_within(some, others, share=0.998):
    """Nearly all of some pixels are within a pixel of the others. The rim's may be outside."""
    assert some.any()
    found = share_near(np.pad(some[1:-1, 1:-1], 1), others)
    assert found >= share, f"{found:.2%} of {some.sum()} pixels"


def check_alike(first, second):
    check_within(first, second)
    check_within(second, first)


def check_moved(first, second, there, back):
    """Each is a view and its lit pixels. The two maps take either set to the other."""
    tried = 0
    for (view, lit), (other, wanted), map_ in [(first, second, there), (second, first, back)]:
        images = other.pixels_of(view.images(lit, map_, other))
        if images[1:-1, 1:-1].any():
            tried += 1
            check_within(images, wanted)
    assert tried
