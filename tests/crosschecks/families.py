"""Random systems of every kind. Each function takes a generator, and returns one of its family.

Those whose dimension is known are in `known_dimensions.py`.
"""

from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tests.crosschecks.affine_systems import Piece, affine, as_matrix, conjugated, moved, turn
from tests.limit_sets.oracles import grandmas_generators, maskit_generators

SQUARES_SYMMETRIES = [
    np.rint(turn(k * np.pi / 2)) * [1, sign] for k in range(4) for sign in (1, -1)
]

# Single maps


def complex_normal(random, *shape):
    return random.normal(size=(*shape, 2)) @ [1, 1j]


def on_circle(random):
    return np.exp(2j * np.pi * random.random())


def isometry(random, dimension=2):
    """A linear one, which reflects half the time."""
    return np.linalg.qr(random.normal(size=(dimension, dimension))).Q * random.choice(
        [-1, 1], dimension
    )


def squeeze(random, dimension=2, least=0.2):
    """A linear map of norm 1."""
    values = [1, *random.uniform(least, 1, dimension - 1)]
    return isometry(random, dimension) * values @ isometry(random, dimension)


def similar_change(random, dimension=2):
    """Of coordinates: to another size, direction and place."""
    size = 10 ** random.uniform(-2, 2)
    return affine(size * isometry(random, dimension), 3 * size * random.normal(size=dimension))


def affine_change(random, dimension=2):
    return similar_change(random, dimension) @ affine(squeeze(random, dimension, least=0.4))


def mobius_change(random):
    """A turn of the sphere, which may take any point to infinity."""
    a, b = complex_normal(random, 2)
    return np.array([[a, b], [-np.conj(b), np.conj(a)]]) / np.hypot(abs(a), abs(b))


# Affine systems and digraphs, as lists of pieces


def links(random, sets, is_one_way=False):
    """The target and source of each piece. One-way links never lead back to an earlier set."""
    found = []
    for target in range(sets):
        others = random.integers(target * is_one_way, sets, random.integers(1, 4))
        following = min(target + 1, sets - 1) if is_one_way else (target + 1) % sets
        found += [(target, source) for source in [following, *others.tolist()]]
    return found


def _contractions(random, shape, sets=1, is_one_way=False, dimension=2):
    """Small enough for a word search, though the pieces may overlap."""
    found = links(random, sets, is_one_way)
    degrees = np.bincount([target for target, _ in found])
    return [
        Piece(affine(ratio * shape(random, dimension), random.normal(size=dimension)), *link)
        for link in found
        for ratio in [random.uniform(0.55, 0.95) / np.sqrt(degrees[link[0]])]
    ]


def self_similar(random):
    return _contractions(random, isometry)


def self_affine(random):
    return _contractions(random, squeeze)


def self_affine_in_space(random):
    return _contractions(random, squeeze, dimension=3)


def with_a_stem(random):
    """One map flattens the set, as in the fern."""
    first, *others = self_affine(random)
    return [first._replace(matrix=first.matrix * [0, 1, 1]), *others]


def similar_digraph(random):
    return _contractions(random, isometry, random.integers(2, 5))


def affine_digraph(random):
    return _contractions(random, squeeze, random.integers(2, 4))


def one_way_digraph(random):
    return _contractions(random, isometry, random.integers(2, 5), is_one_way=True)


def cells(random, side, count):
    """Maps of the square about 0 onto some cells of a grid, each turned or reflected."""
    places = random.permutation(list(product(range(side), repeat=2)))[:count]
    turns = random.permutation(SQUARES_SYMMETRIES)[: random.choice([1, 2, 8])]
    return [affine(random.choice(turns) / side, (2 * each + 1) / side - 1) for each in places]


def on_a_grid(random):
    """Its pieces touch in a few ways or not at all, so `info` has much to say."""
    side = random.integers(2, 4)
    return [Piece(each) for each in cells(random, side, random.integers(side + 1, side**2 + 1))]


def digraph_on_a_grid(random):
    """Its sets may differ in kind: tiles, curves, dust, or single points."""
    sets, is_one_way = random.integers(2, 4), random.random() < 0.5
    return [
        Piece(each, target, random.integers(target * is_one_way, sets))
        for target in range(sets)
        for each in cells(random, 2, random.choice([1, 2, 3, 3, 4, 4]))
    ]


def carpet(random):
    """Cells that are wider than they are high. Some may be flipped."""
    counts = np.array([2, random.integers(3, 5)])
    places = random.permutation(list(np.ndindex(*counts)))[: random.integers(3, counts.prod() + 1)]
    signs = random.choice([1, random.choice([1, -1])], places.shape)
    return [
        Piece(affine(np.diag(sign / counts), (2 * place + 1) / counts - 1))
        for place, sign in zip(places, signs, strict=True)
    ]


def curve(random):
    """Each map takes the ends, 0 and 1, to those of one side of a polygon. So it is connected."""
    count = random.integers(2, 5)
    corners = np.linspace(0, 1, count + 1) + 0j
    corners[1:-1] += 0.3 / count * np.array([on_circle(random) for _ in range(count - 1)])
    pieces = []
    for start, end in pairwise(corners):
        if random.random() < 0.5:
            start, end = end, start
        columns = np.array([1, 1j * random.uniform(0.2, 1) * random.choice([-1, 1])]) * (
            end - start
        )
        pieces.append(Piece(affine([columns.real, columns.imag], [start.real, start.imag])))
    return pieces


def transition_matrix(random, count):
    """Of 0s and 1s. Some maps may never lead back to others, and some to none at all."""
    matrix = random.random((count, count)) < 0.7
    matrix[:2, :2] = True
    if random.random() < 0.6:
        matrix[2:, :2] = False
    if random.random() < 0.4:
        matrix[-1] = False
    order = random.permutation(count)
    return matrix[order][:, order].astype(int)


def symmetry_group(random):
    """The generators of a cyclic or a dihedral group, and all its members."""
    order, mirror = random.integers(2, 7), turn(random.uniform(0, 7)) * [1, -1]
    generators = [turn(2 * np.pi / order)]
    members = [turn(2 * np.pi * k / order) for k in range(order)]
    if random.random() < 0.5:
        generators = [mirror, generators[0] @ mirror if random.random() < 0.5 else generators[0]]
        members += [each @ mirror for each in members]
    return [affine(each) for each in generators], [affine(each) for each in members]


# SuperIFSs, as lists of members and V


def superifs(random):
    family = [self_similar, self_affine, on_a_grid][random.integers(3)]
    return [family(random) for _ in range(random.integers(2, 4))], int(random.integers(1, 4))


# Curved maps, as a system and as functions of x and y


def curved_system(random):
    """An affine, a Möbius and a projective map, and a formula. All shrink a disc about 0."""
    shifts = 0.55 * on_circle(random) * 1j ** np.arange(4)
    linear, bent = (affine(0.4 * squeeze(random), [each.real, each.imag]) for each in shifts[:2])
    bent[2, :2] = random.uniform(-0.2, 0.2, 2)
    a, c, gain = (size * on_circle(random) for size in (0.35, 0.2, 0.3))
    spelled = [
        as_matrix(linear),
        {"projective": bent.tolist()},
        {"mobius": [a, shifts[2], c, 1]},
        {"formula": f"({gain})*sin(z) + ({shifts[3]})"},
    ]
    functions = [
        lambda z: moved(linear, z),
        lambda z: moved(bent, z) / (bent[2, 0] * z.real + bent[2, 1] * z.imag + 1),
        lambda z: (a * z + shifts[2]) / (c * z + 1),
        lambda z: gain * np.sin(z) + shifts[3],
    ]
    chosen = random.permutation(4)[: random.integers(2, 5)]
    return {"maps": [spelled[n] for n in chosen]}, [_of_x_and_y(functions[n]) for n in chosen]


def _of_x_and_y(function):
    return lambda x, y: (np.real(image := function(x + 1j * y)), np.imag(image))


# Tiles


def radix_tile(trace, determinant, digits):
    """The numbers 0.d₁d₂… whose base is a whole matrix. A digit is a point of the lattice."""
    shrink = np.linalg.inv([[0, -determinant], [1, trace]])
    return [Piece(affine(shrink, shrink @ each)) for each in digits]


def lattice_tile(random):
    """One digit from each residue class gives a tile (Bandt). It may be in many parts."""
    determinant = random.integers(2, 6)
    trace = random.integers(-2, 3)
    base = np.array([[0, -determinant], [1, trace]])
    strays = random.integers(-1, 2, (determinant, 2)) * (random.random((determinant, 1)) < 0.3)
    digits = [np.array([k, 0]) + base @ each for k, each in enumerate(strays)]
    return conjugated(radix_tile(trace, determinant, digits), affine_change(random))


def compact_tile(random):
    """Its digits are in a row, so its boundary is thin."""
    determinant = random.integers(2, 6)
    pieces = radix_tile(random.integers(-2, 3), determinant, np.outer(range(determinant), [1, 0]))
    return conjugated(pieces, affine_change(random))


def square_tile(random):
    """Some cells of the square are moved by whole squares, and some are turned."""
    side = random.integers(2, 4)
    pieces = []
    for place in product(range(side), repeat=2):
        stray = 2 * random.integers(-1, 2, 2) * (random.random() < 0.25)
        sign = random.choice([-1, 1, 1])
        shift = (2 * np.array(place) + 1) / side - 1 + stray
        pieces.append(Piece(affine(sign * np.eye(2) / side, shift)))
    return pieces


def digraph_of_tiles(random):
    """Each set is the square, cut into copies of the others."""
    sets = random.integers(2, 4)
    return [
        Piece(each, target, (target + 1) % sets if n == 0 else random.integers(sets))
        for target in range(sets)
        for n, each in enumerate(cells(random, 2, 4))
    ]


def overlapping_tile(random):
    """Pieces whose areas add up to a little more than the whole's. They may leave holes."""
    ratio, corners = random.uniform(0.58, 0.6), np.exp(2j * np.pi * np.arange(3) / 3)
    twist = random.choice([0, 0.3])
    return [
        Piece(affine(ratio * turn(twist * random.normal()), [each.real, each.imag]))
        for each in corners
    ]


# Groups, as their generators


def schottky_group(random):
    """Each generator takes the outside of one disc to the inside of another. None of them meet."""
    count = 2 * random.integers(2, 4)
    centers = np.exp(2j * np.pi * (np.arange(count) + random.uniform(0, 0.4, count)) / count)
    centers = random.permutation(centers)
    apart = np.abs(centers[:, None] - centers) + 9 * np.eye(count)
    radii = apart.min(axis=1) / 2 * random.uniform(0.8, 0.99, count)
    generators = []
    for (p, q), (r, s) in zip(centers.reshape(-1, 2), radii.reshape(-1, 2), strict=True):
        gain = r * s * on_circle(random)
        generators.append(np.array([[q, gain - p * q], [1, -p]]) / np.sqrt(-gain))
    return np.array(generators)


def quasifuchsian_group(random):
    """By Grandma's recipe. Real traces above 2 give a discrete group, and so do those near them."""
    excess = random.uniform(0.05, 1, 2)
    return grandmas_generators(*(2 + excess * (1 + 0.3j * random.uniform(-1, 1, 2))))


def _farey_trace(slope, mu):
    """Of Maskit's word for this p/q: down the Farey tree, by tr(ab) = tr(a)·tr(b) − tr(a⁻¹b)."""
    low, high, before, after, across = Fraction(0), Fraction(1), -1j * mu, -1j * (mu - 2), 2
    while True:
        middle = Fraction(low.numerator + high.numerator, low.denominator + high.denominator)
        trace = before * after - across
        if middle == slope:
            return trace
        if slope < middle:
            high, after, across = middle, trace, after
        else:
            low, before, across = middle, trace, before


def _near_a_cusp(random):
    """A μ of Maskit's slice, on the ray along which the p/q word has a real trace (Keen, Series).

    That ray comes down from 2p/q + i∞, and leaves the discrete groups where the trace is 2. A small
    p/q gives long spirals.
    """
    slope = Fraction(int(random.integers(1, 4)), int(random.integers(4, 46)))
    mu = 2 * float(slope) + 4j
    last = 2 + 10 ** random.uniform(-2, 0)
    for wanted in np.geomspace(abs(_farey_trace(slope, mu)), last, 300):
        for _ in range(3):
            here, beside = _farey_trace(slope, np.array([mu, mu + 1e-7]))
            mu -= 1e-7 * np.log(here / wanted) / np.log(beside / here)
    return mu


def maskit_group(random):
    return maskit_generators(_near_a_cusp(random))


def group_near_the_edge(random):
    """The same groups by Grandma's recipe, whose limit sets are bounded."""
    return grandmas_generators(-1j * _near_a_cusp(random), 2)


def mirror_circles(random):
    """The centres and radii of a ring of circles. Each touches the next, or nearly does."""
    count = random.integers(4, 7)
    ends = (
        2
        * np.pi
        * (np.arange(count + 1) + np.resize(random.uniform(0, 0.4, count), count + 1))
        / count
    )
    half = np.diff(ends) / 2
    centers, radii = np.exp(1j * (ends[:-1] + half)) / np.cos(half), np.tan(half)
    if random.random() < 0.5:  # and one in the middle, which touches the nearest
        return np.append(centers, 0), np.append(radii, np.min(np.abs(centers) - radii))
    return centers, radii * random.choice([1, 0.97], count)


# Julia sets


class Julia(NamedTuple):
    """Of z^degree + c."""

    c: complex
    degree: int = 2


def quasicircle(random):
    """A fixed point attracts, with this multiplier."""
    degree, multiplier = int(random.integers(2, 4)), random.uniform(0.3, 0.95) * on_circle(random)
    fixed = (multiplier / degree) ** (1 / (degree - 1))
    return Julia(complex(fixed - fixed**degree), degree)


def basilica_or_rabbit(random):
    center, radius = [(-1, 0.24), (-0.1226 + 0.7449j, 0.08)][random.integers(2)]
    return Julia(complex(center + radius * np.sqrt(random.random()) * on_circle(random)))


def julia_dust(random):
    """The critical point escapes, but not at once."""
    while True:
        c = z = complex(complex_normal(random))
        steps = 0
        while abs(z) < 2 and steps < 9:
            z, steps = z * z + c, steps + 1
        if 3 < steps < 9:
            return Julia(c)
