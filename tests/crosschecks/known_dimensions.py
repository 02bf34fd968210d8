"""Random systems whose dimension is known. Each function returns a system and that truth.

Many are made backwards: the dimension is drawn first, and the maps are sized to have it.
"""

from itertools import product
from math import log

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.special import entr, softmax

from tests.crosschecks import families
from tests.crosschecks.affine_systems import (
    Piece,
    affine,
    as_superifs,
    composed,
    conjugated,
    turn,
    written,
)
from tests.crosschecks.families import affine_change, isometry, similar_change


def _radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()


def _placed(random, linears):
    return [Piece(affine(each, random.normal(size=len(each)))) for each in linears]


def _disguised(random, pieces):
    return written(conjugated(pieces, affine_change(random, len(pieces[0].matrix) - 1)))


def _shares(random, count):
    """They add up to 1, and none is tiny."""
    return random.dirichlet(np.full(count, 4))


# Similarities


def _similarities(random, s, sets=1, dimension=2):
    """Σ r^s · v(source) = v(target) for a positive v, so the spectral radius at s is 1."""
    links, v, pieces = families.links(random, sets), random.uniform(1, 1.1, sets), []
    for target in range(sets):
        sources = [source for own, source in links if own == target]
        for source, share in zip(sources, _shares(random, len(sources)), strict=True):
            linear = (share * v[target] / v[source]) ** (1 / s) * isometry(random, dimension)
            pieces.append(Piece(affine(linear, random.normal(size=dimension)), target, source))
    return pieces


def similarities(random):
    s = random.uniform(0.3, 1.5)
    return written(_similarities(random, s, dimension=random.integers(2, 4))), s


def graph_of_similarities(random):
    s = random.uniform(0.3, 1.5)
    return written(_similarities(random, s, random.integers(2, 5))), s


def chain_of_components(random):
    """The first set holds a copy of the second. The third is larger, but plays no part."""
    exponents = [*random.uniform(0.3, 1.3, 2), 1.4]
    pieces = [
        Piece(each.matrix, n, n)
        for n, s in enumerate(exponents)
        for each in _similarities(random, s)
    ]
    pieces += [Piece(similar_change(random), 0, 1), Piece(np.eye(3), 2, 0)]
    return written(pieces), max(exponents[:2])


def with_condensation(random):
    s, corners = random.uniform(0.5, 1.5), random.integers(1, 4)
    shape = {["points", "line", "polygon"][corners - 1]: random.normal(size=(corners, 2)).tolist()}
    return written(_similarities(random, s)) | {"condensation": shape}, max(s, corners - 1)


# The affinity dimension


def fractal_function(random):
    """Barnsley's formula for its graph: Σ |height| · width^(s − 1) = 1."""
    count, s = random.integers(3, 6), random.uniform(1.05, 1.4)
    widths = _shares(random, count)
    heights = widths ** (2 - s) / np.sum(widths ** (2 - s)) / widths ** (s - 1)
    linears = [
        [[width, 0], [random.normal(), height * random.choice([-1, 1])]]
        for width, height in zip(widths, heights, strict=True)
    ]
    return _disguised(random, _placed(random, linears)), s


def sheared_similarities(random):
    """Each set is seen in coordinates of its own."""
    dimension, sets = random.integers(2, 4), random.integers(1, 4)
    s, shears = (
        random.uniform(0.5, dimension),
        [families.squeeze(random, dimension, 0.4) for _ in range(sets)],
    )
    pieces = [
        Piece(
            affine(shears[target]) @ matrix @ affine(np.linalg.inv(shears[source])), target, source
        )
        for matrix, target, source in _similarities(random, s, sets, dimension)
    ]
    return written(pieces), s


def swapping_axes(random):
    """Fraser's box-like sets. A word's long side is along x or along y, and some maps swap them."""
    s, count = random.uniform(0.5, 1.6), random.integers(3, 5)
    sides, sums = random.uniform(0.3, 1, (count, 2)), np.zeros((2, 2))
    swaps = [1, *random.integers(2, size=count - 1)]
    for (x, y), swap in zip(sides, swaps, strict=True):
        own = np.diag([x**s, y**s] if s < 1 else [x * y ** (s - 1), y * x ** (s - 1)])
        sums += np.roll(own, swap, axis=1)
    sides /= _radius(sums) ** (1 / s)
    linears = [np.roll(np.diag(own), swap, axis=1) for own, swap in zip(sides, swaps, strict=True)]
    return _disguised(random, _placed(random, linears)), s


def generic_matrices(random):
    """Sized by the growth of Σ |Av|^a · |det A|^b, as an operator on functions of v's direction."""
    s, count = random.uniform(0.5, 1.6), random.integers(3, 5)
    linears = np.array([families.squeeze(random, least=0.3) for _ in range(count)])
    a, b = (s, 0) if s < 1 else (2 - s, s - 1)
    angles = np.linspace(0, np.pi, 2**13, endpoint=False)
    x, y = (linears @ [np.cos(angles), np.sin(angles)]).transpose(1, 0, 2)
    sizes = np.hypot(x, y) ** a * np.abs(np.linalg.det(linears))[:, None] ** b
    values, turned = np.ones(len(angles)), np.arctan2(y, x) % np.pi
    for _ in range(400):
        values /= values.max()
        values = np.sum(sizes * np.interp(turned, angles, values, period=np.pi), axis=0)
    return written(_placed(random, linears / values.max() ** (1 / s))), s


def positive_matrices(random):
    """Their words' norms add up as the norm of their sum's power. So this is just at a corner."""
    dimension = random.integers(2, 4)
    linears = random.uniform(0, 1, (random.integers(3, 5), dimension, dimension))
    return _disguised(random, _placed(random, linears / _radius(linears.sum(axis=0)))), 1


def with_flat_maps(random):
    """Above 1, flat maps count for nothing. At 1, the others' sum may be under 1 and theirs not."""
    s = random.uniform(0.9, 1.2)
    turns = [ratio ** (1 / s) * turn(random.uniform(1, 2)) for ratio in _shares(random, 3)]
    stem = np.diag([0, random.uniform(0.5, 0.8)])
    return _disguised(random, _placed(random, [*turns, stem])), max(s, 1)


def screws(random):
    """In space, each map turns about z. Words are needles along it, or discs across it."""
    count = random.integers(3, 5)
    across, along = random.uniform(0.05, 0.6, (2, count))

    def growth(s):
        orders = ([along, across, across], [across, along, across], [across, across, along])
        powers = np.clip(s - np.arange(3), 0, 1)[:, None]
        return max(np.prod(np.array(each) ** powers, axis=0).sum() for each in orders) - 1

    linears = [
        affine(ratio * turn(random.uniform(0, 7))) * [1, 1, height]
        for ratio, height in zip(across, along, strict=True)
    ]
    return _disguised(random, _placed(random, linears)), brentq(growth, 0, 3, xtol=1e-12)


# SuperIFSs


def _members(random, growth):
    """And their dimension, where `growth` takes each member's r^s and the members' chances."""
    ratios = [random.uniform(0.15, 0.5, random.integers(2, 5)) for _ in range(2)]
    chances, s = _shares(random, 2), random.uniform(0.6, 1.2)
    factor = growth([each**s for each in ratios], chances) ** (-1 / s)
    members = [_placed(random, [factor * r * isometry(random) for r in each]) for each in ratios]
    return members, chances, s


def _weighted(system, chances):
    members = zip(system["members"], chances.tolist(), strict=True)
    return system | {"members": [each | {"weight": chance} for each, chance in members]}


def _homogeneous(powers, chances):
    return np.prod([each.sum() for each in powers] ** chances)


def _recursive(powers, chances):
    return chances @ [each.sum() for each in powers]


def _on_two_screens(powers, chances):
    """Furstenberg's formula. The first screen's share of the sum is a Markov chain, on a grid."""
    rows = [
        (chance / 2 ** len(own), own @ chosen, own.sum())
        for own, chance in zip(powers, chances, strict=True)
        for chosen in product((0, 1), repeat=len(own))
    ]
    chance, to_first, total = np.array(rows).T
    grid = np.linspace(0, 1, 201)
    first, total = (
        np.multiply.outer(grid, each)[:, :, None] + np.multiply.outer(1 - grid, each)[:, None]
        for each in (to_first, total)
    )
    values = np.log(total) @ chance @ chance
    for _ in range(40):
        values = np.interp(first / total, grid, values) @ chance @ chance
    return np.exp(values.mean())


def one_or_endless_screens(random):
    screens, growth = [(1, _homogeneous), ("inf", _recursive)][random.integers(2)]
    members, chances, s = _members(random, growth)
    change = affine_change(random)
    return _weighted(
        as_superifs([conjugated(each, change) for each in members], screens), chances
    ), s


def two_screens(random):
    members, chances, s = _members(random, _on_two_screens)
    return _weighted(as_superifs(members, 2), chances), s


def a_billion_screens(random):
    """That is V = ∞, to within about 1/V."""
    members, chances, s = _members(random, _recursive)
    return _weighted(as_superifs(members, 10**9), chances), s


# The set itself


def _mixed_cells(random):
    """Cells of two sizes that only touch, and their dimension."""
    large = families.cells(random, 2, random.integers(2, 5))
    small = [large[0] @ each for each in families.cells(random, 2, random.integers(2, 4))]
    s = brentq(lambda s: (len(large) - 1) / 2**s + len(small) / 4**s - 1, 0, 2, xtol=1e-12)
    return [Piece(each) for each in [*large[1:], *small]], s


def separate_cells(random):
    pieces, s = _mixed_cells(random)
    return _disguised(random, pieces), s


def repeated_words(random):
    """A word of the maps, as a further map, adds nothing to the set."""
    pieces, s = _mixed_cells(random)
    words = composed(pieces, pieces)
    return _disguised(random, [*pieces, words[random.integers(len(words))]]), s


def overlapping_digits(random):
    """The sums Σ dₙ·baseⁿ are counted by an automaton, whose state is the possible carries."""
    base = int(random.integers(4, 7))
    digits = random.choice(2 * base, base - 1, replace=False).tolist()
    while len({each % base for each in digits}) == len(digits):
        digits = random.choice(2 * base, base - 1, replace=False).tolist()
    states, steps = [frozenset([0])], []
    for number, carries in enumerate(states):
        sums = {carry + digit for carry in carries for digit in digits}
        for last in {each % base for each in sums}:
            after = frozenset(each // base for each in sums if each % base == last)
            states += [after] * (after not in states)
            steps.append((number, states.index(after)))
    counts = np.zeros((len(states),) * 2)
    np.add.at(counts, tuple(np.transpose(steps)), 1)
    pieces = [Piece(affine(np.eye(2) / base, [each, 0])) for each in digits]
    return written(conjugated(pieces, similar_change(random))), log(_radius(counts), base)


def covered_interval(random):
    ends = np.append(0, np.cumsum(_shares(random, random.integers(2, 5))))
    starts = ends[:-1] * random.uniform(0.8, 1)
    pieces = [
        Piece(affine((end - start) * np.eye(2), [start, 0]))
        for start, end in (random.permutation(each) for each in zip(starts, ends[1:], strict=True))
    ]
    return written(conjugated(pieces, similar_change(random))), 1


def _carpet(random):
    """A system, its cells' columns, and the logarithms of the counts of columns and of rows."""
    columns = random.integers(2, 4)
    rows = columns + random.integers(1, 3)
    cells = random.permutation(list(product(range(columns), range(rows))))
    cells = cells[: random.integers(3, len(cells))]
    pieces = [Piece(affine(np.diag([1 / columns, 1 / rows]), each)) for each in cells]
    change = affine(random.permutation(np.diag(random.normal(size=2))), random.normal(size=2))
    return written(conjugated(pieces, change)), cells[:, 0], log(columns), log(rows)


def carpet_by_its_measures(random):
    """The Hausdorff dimension is the most that a Bernoulli measure has (Ledrappier and Young)."""
    system, column, wide, high = _carpet(random)

    def dimension(logits):
        whole, shadow = (
            entr(p).sum() for p in (softmax(logits), np.bincount(column, softmax(logits)))
        )
        return shadow / wide + (whole - shadow) / high

    return system, -minimize(lambda each: -dimension(each), np.zeros(len(column)), tol=1e-8).fun


def carpet_by_its_squares(random):
    """A square is a cell of some level, cut into columns until it is as wide as it is high."""
    system, column, wide, high = _carpet(random)
    return system, (log(len(column)) + (high / wide - 1) * log(len(set(column)))) / high


def tile(random):
    return written(families.digraph_of_tiles(random)), 2


def _disc_like_tile(random, trace, determinant):
    """With digits in a row, and the growth of its neighbours (Leung and Luo)."""
    digits = [[k, 0] for k in range(determinant)]
    pieces = families.radix_tile(trace * random.choice([-1, 1]), determinant, digits)
    growth = np.abs(np.roots([1, 1 - trace, trace - determinant, -determinant])).max()
    return _disguised(random, pieces), growth


def self_similar_boundary(random):
    determinant = random.integers(2, 10)
    trace = random.integers(1, min(determinant / 2 + 1, np.sqrt(4 * determinant - 1)) // 1 + 1)
    system, growth = _disc_like_tile(random, trace, determinant)
    return system, 2 * log(growth) / log(determinant)


def self_affine_boundary(random):
    trace, determinant = [(7, 12), (8, 14), (8, 15), (9, 16), (9, 17)][random.integers(5)]
    system, growth = _disc_like_tile(random, trace, determinant)
    least, most = np.sort(np.roots([1, -trace, determinant]))
    return system, 1 + log(growth / least) / log(most)


# Sets that no equation fits


def weierstrass_graph(random):
    """Of Σ heightⁿ·cos(2π·2ⁿx + phase), whose dimension is 2 + log₂ height (Shen)."""
    height, phase = random.uniform(0.52, 0.85), random.uniform(0.1, 6)
    maps = [[f"(x + {k})/2", f"{height}*y + cos(pi*(x + {k}) + {phase})"] for k in (0, 1)]
    return {"maps": [{"formula": each} for each in maps]}, 2 + log(height, 2)


def bent_cells(random):
    """A smooth change of coordinates keeps the dimension."""
    pieces, s = _mixed_cells(random)
    return written(pieces) | {"final": {"formula": [f"x + {random.normal()}*y*y", "y"]}}, s


def random_carpet(random):
    """Each level takes one of two carpets, so the logarithms of their counts are averaged."""
    grid = list(product(range(2), range(3)))
    kept = [random.permutation(grid)[: random.integers(2, 6)] for _ in range(2)]
    members = [
        [Piece(affine(np.diag([1 / 2, 1 / 3]), each / [2, 3])) for each in own] for own in kept
    ]
    cells, columns = np.log([[len(own), len(set(own[:, 0]))] for own in kept]).mean(axis=0)
    system = as_superifs(members, 1, realization=int(random.integers(1000)))
    return system, columns / log(2) + (cells - columns) / log(3)
