"""The transfer operator's error holds the truth, in any coordinate on the sphere."""

import numpy as np
import pytest

from tests.conformal_dimensions import (
    conjugated,
    hecke_generators,
    of_hecke_group,
    of_julia_set,
    of_large_digits,
    of_schottky_group,
)
from tests.crosschecks.seeds import TIMES, generator
from tests.limit_sets.oracles import grandmas_generators, group_of, julia
from tests.support import fixture, info

ROUNDING = 5e-5  # of a value that is published to four places


def mobius(random, pole=None):
    """Any map, or one that takes `pole` to infinity."""
    while True:
        matrix = random.normal(size=(2, 2, 2)) @ [1, 1j]
        if pole is not None:
            matrix[1, 1] = -matrix[1, 0] * pole
        if np.linalg.cond(matrix) < 8:
            return matrix


def moved_group(random, generators):
    matrix = mobius(random)
    return group_of(matrix @ generators @ np.linalg.inv(matrix))


def moved_julia_set(random, c, degree=2):
    """Half of them reach infinity."""
    point = max(np.roots([1, *[0] * (degree - 2), -1, c]), key=abs)
    for _ in range(5):
        point = (point - c + 0j) ** (1 / degree) * np.exp(2j * np.pi * random.integers(9) / degree)
    matrix = mobius(random, point if random.random() < 0.5 else None)
    return conjugated([each["formula"] for each in julia(c, degree)["maps"]], matrix)


def hyperbolic_julia_set(random):
    while True:
        c, degree = complex(*random.uniform(-1.5, 1.5, 2).round(3)), random.choice([2, 2, 3])
        value, doubt = of_julia_set(c, degree)
        if doubt < 5e-6:
            return moved_julia_set(random, c, degree), value, 4 * doubt


def parabolic_julia_set(random):
    """McMullen's two values; and the real line, for z − a/z and for z + 1/z turned upright."""
    if kind := random.integers(3):
        c, value = [(0.25, 1.0812), (-0.75, 1.2342)][kind - 1]
        return moved_julia_set(random, c), value, 2 * ROUNDING
    branches = [f"(z {sign} sqrt(z^2 + 4))/2" for sign in "+-"]
    return conjugated(branches, mobius(random)), 1, 0


def chebyshev_interval(random):
    """The critical values lie on the set."""
    degree = random.integers(2, 6)
    branches = [f"2*cos((acos(z/2) + 2*pi*{k})/{degree})" for k in range(degree)]
    return conjugated(branches, mobius(random)), 1, 0


def schottky_group(random):
    while True:
        centers = np.exp(0.5j * np.pi * np.arange(4)) + 0.2 * random.normal(size=(4, 2)) @ [1, 1j]
        gaps = np.sort(abs(centers - centers[:, None]))[:, 1]
        radii = gaps * random.uniform(0.25, 0.48, 4)
        sizes = radii[:2] * radii[2:] * np.exp(2j * np.pi * random.random(2))
        pairs = zip(centers[:2], centers[2:], sizes, strict=True)
        generators = np.array([[[q, size - p * q], [1, -p]] for p, q, size in pairs])
        value, doubt = of_schottky_group(generators)
        if doubt < 1e-7:
            return moved_group(random, generators), value, 4 * doubt


def group_with_cusps(random):
    """Hecke's, with gaps or without; the gasket's; and a punctured torus's."""
    width, traces = 2.5 * 200 ** random.random(), random.uniform(2.9, 4, 2)
    generators, value = [
        (hecke_generators(width), of_hecke_group(width)),
        (hecke_generators(2 * np.cos(np.pi / random.integers(3, 8))), 1),
        (grandmas_generators(2, 2), 1.3056867),
        (grandmas_generators(*traces), 1),
    ][random.choice(4, p=[0.4, 0.2, 0.2, 0.2])]
    return moved_group(random, generators), value, 1e-7


def thin_parabolic_formulas(random):
    """The fractions with large digits. They are bent, so no ladder goes down their cusp."""
    least = round(3 * 30 ** random.random(), 2)
    bend = random.choice(["sinh", "tan"])
    u = f"a{bend}(x)"
    maps = [f"{bend}({u}/(1 + {u}))", f"{bend}(1/({u} + {least}))"]
    return {"maps": maps}, of_large_digits(least), 0


# How many are tried, and the largest error that will do.
FAMILIES = {
    hyperbolic_julia_set: (8, 0.001),
    parabolic_julia_set: (4, 0.015),
    chebyshev_interval: (2, 0.02),
    schottky_group: (8, 0.001),
    group_with_cusps: (8, 0.04),
    thin_parabolic_formulas: (2, 0.1),
}


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_the_error_is_small_and_holds_the_truth(family):
    (count, most), misses, errors = FAMILIES[family], [], []
    for member in range(TIMES * count):
        system, truth, doubt = family(generator(family.__name__, member))
        found = info(system)["dimension"]
        assert found["kind"] == "transfer operator"
        errors.append(found["error"])
        misses.append((abs(found["value"] - truth) - doubt) / found["error"])
    share = np.mean(np.array(misses) <= 1)
    print(f"\n{family.__name__}: {share:.0%} of {len(misses)} within the error; ", end="")
    print(f"at worst {max(misses):.2f}; errors {np.median(errors):.1g}, up to {max(errors):.2g}")
    assert share >= 0.95 and max(misses) < 3 and max(errors) <= most


def test_chebyshevs_interval():
    found = info(fixture("chebyshev"))["dimension"]
    assert abs(found["value"] - 1) <= found["error"] <= 0.01


def test_lattes_fills_the_sphere_and_the_error_says_why_it_is_wide():
    found = info({"maps": ["sqrt(2/(1 - z))", "-sqrt(2/(1 - z))"]})["dimension"]
    assert 2 - found["value"] <= min(found["error"], 0.05)
    assert "The error is wide" in found["assumes"]


def test_a_cusp_with_a_lattice():
    """Its maps −1/(z + 4n) are nearly similarities, so Σ |4n|^(−2s) is about 1 at its dimension."""
    generators = np.array([[[0, -1], [1, 0]], [[1, 4], [0, 1]], [[1, 4j], [0, 1]]])
    found = info(group_of(generators))["dimension"]
    assert abs(found["value"] - 1.147) <= found["error"] + 0.005
