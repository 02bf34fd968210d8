"""The truth is within a dimension's `error` 19 times in 20, and never 3 errors away.

`pytest -s` prints each method's figures, and `TIMES=5` takes five times as many systems.
"""

import numpy as np
import pytest

from tests.crosschecks import known_dimensions as known
from tests.crosschecks.reports import ROUNDING
from tests.crosschecks.seeds import TIMES, generator
from tests.support import info

# For each key of `info` and each kind that it may be of: the families, and how many of each.
METHODS = {
    ("dimension", "similarity"): {known.similarities: 6},
    ("dimension", "Mauldin-Williams"): {
        known.graph_of_similarities: 4,
        known.chain_of_components: 3,
        known.with_condensation: 4,
    },
    ("dimension", "affinity"): {
        known.fractal_function: 4,
        known.sheared_similarities: 4,
        known.swapping_axes: 4,
        known.generic_matrices: 4,
        known.positive_matrices: 4,
        known.with_flat_maps: 4,
        known.screws: 4,
    },
    ("dimension", "V-variable"): {
        known.one_or_endless_screens: 6,
        known.two_screens: 8,
        known.a_billion_screens: 2,
    },
    ("dimension", "box-counting"): {
        known.weierstrass_graph: 2,
        known.bent_cells: 2,
        known.random_carpet: 4,
    },
    ("hausdorff_dimension", "open set condition"): {known.separate_cells: 10},
    ("hausdorff_dimension", "finite type"): {known.repeated_words: 8, known.overlapping_digits: 8},
    ("hausdorff_dimension", "interval"): {known.covered_interval: 6},
    ("hausdorff_dimension", "tile"): {known.tile: 6},
    ("hausdorff_dimension", "Bedford-McMullen"): {known.carpet_by_its_measures: 8},
    ("box_dimension", "Bedford-McMullen"): {known.carpet_by_its_squares: 8},
    ("boundary_dimension", "neighbour graph"): {known.self_similar_boundary: 8},
    ("boundary_dimension", "affinity"): {known.self_affine_boundary: 4},
}


@pytest.mark.parametrize(("key", "kind"), METHODS)
def test_the_error_holds_the_truth(key, kind):
    """A method may give up, or leave a system to a simpler one. But it must take most of them."""
    ratios, kinds = {}, []
    for family, count in METHODS[key, kind].items():
        for member in range(TIMES * count):
            system, truth = family(generator(family.__name__, member))
            figure = info(system)[key]
            kinds.append(figure and figure["kind"])
            if figure:
                miss = abs(figure["value"] - truth)
                ratios[family.__name__, member] = miss / (figure["error"] + ROUNDING)
    share, worst = np.mean(np.array(list(ratios.values())) <= 1), max(ratios.values())
    print(f"\n{key}, {kind}: {share:.0%} of {len(ratios)} within the error; at worst {worst:.2f}")
    assert share >= 0.95 and worst < 3, {name: each for name, each in ratios.items() if each > 1}
    assert kinds.count(kind) > len(kinds) / 2, kinds
