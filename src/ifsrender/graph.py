"""The one form that every system takes: a graph of set equations, μ_u = Σ q_e · f_e(μ_v)."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Complexes, Floats, Ints, Plane, Records
from ifsrender.maps.family import ClosedFamily
from ifsrender.maps.maps import Maps, joined
from ifsrender.projections.flat import PLANE
from ifsrender.projections.projection import Projection
from ifsrender.srgb import srgb_to_linear


@dataclass(frozen=True)
class Equations:
    """A vertex for each set, and an edge for each piece of one.

    Every field has an entry for each edge, and the edges are sorted by target. A plain IFS has one
    vertex, and an edge from it to itself for each map.
    """

    target: Ints  # the set that the piece belongs to
    source: Ints  # the set that it is a copy of
    share: Floats  # its part of the target's mass
    written: Ints  # its map's number, in the order of the scene file
    maps: Maps  # takes the source to the piece

    @property
    def vertex_count(self) -> int:
        return int(self.target[-1]) + 1

    @cached_property
    def first_edge(self) -> Ints:
        """Vertex u owns the edges from first_edge[u] up to first_edge[u + 1]."""
        return np.searchsorted(self.target, np.arange(self.vertex_count + 1))

    @cached_property
    def degree(self) -> Ints:
        return np.diff(self.first_edge)

    def edges_of(self, vertices: Ints) -> tuple[Ints, Ints]:
        """Every edge of each vertex given: the index into `vertices`, and the edge."""
        degrees = self.degree[vertices]
        owner = np.repeat(np.arange(len(vertices)), degrees)
        shift = self.first_edge[vertices] - (np.cumsum(degrees) - degrees)
        return owner, np.arange(len(owner)) + shift[owner]

    def edges_at(self, fractions: Floats) -> Ints:
        """Each vertex's edges at these fractions of its mass, shape (vertices, fractions)."""
        places = np.arange(self.vertex_count)[:, None] + fractions
        edges = np.searchsorted(np.cumsum(self.share), places, side="right")
        return np.clip(edges, self.first_edge[:-1, None], self.first_edge[1:, None] - 1)

    def weighted(self, weights: Floats) -> "Equations":
        """The same edges, with shares in proportion to these weights."""
        return replace(self, share=weights / np.bincount(self.target, weights)[self.target])

    def extended(self, new: "Equations") -> "Equations":
        """With more vertices: `new` counts its targets from 0, and its sources as this does."""
        return Equations(
            np.concatenate([self.target, new.target + self.vertex_count]),
            np.concatenate([self.source, new.source]),
            np.concatenate([self.share, new.share]),
            np.concatenate([self.written, new.written]),
            joined([self.maps, new.maps]),
        )


class ShownSet(NamedTuple):
    """A set that is drawn, with its panel and its part of the picture's mass.

    In a superIFS, `vertex` counts screens.
    """

    vertex: int
    panel: int = 0
    mass: float = 1.0
    label: int = 0  # sets with one label are parts of one set, and get its colour


class Branching(NamedTuple):
    """The law of a superIFS's pieces, as it is written. Empty members have no number here."""

    chances: Floats  # of each member
    empty: float  # the rest of the chance: that of an empty member
    holds: NDArray[np.bool_]  # for each member: it has a condensation set
    member: Ints  # of each written map, but for the condensation sets'
    keep: Floats  # each of those maps' chance of being kept


class Pruning(NamedTuple):
    """Which pieces of a superIFS live, as `engine/pruning.py` reads it."""

    # (maps, 3): a written map's chance of living; and the range of a node's random number in which
    # it is its member's first that lives. Below that range it takes its chance, and above it dies.
    odds: Floats
    lasts: NDArray[np.bool_]  # (levels, V), if a finite V's screens may die: those that live
    step: int  # the level of `lasts[0]`


@dataclass(frozen=True)
class Variability:
    """Makes the graph a superIFS.

    Vertex n + 1 is member n, and vertex 0 the mean of all realizations. Every edge's source is
    0, which bounds any realization and stands in for it far below the size of a pixel. Above
    that size, a hash of the level and screen (or of the address) says which member comes next.
    Only the edges of condensation sets have other sources, which come after the members.
    """

    screens: int  # V, or 0 for infinity
    realization: int  # the seed of those hashes
    step: int  # how far the superIFS's own chaos game has gone
    chances: Floats  # of each member, at a node that lives
    branching: Branching | None = None  # if it has empty members, `keep` or condensation
    pruning: Pruning | None = None  # if pieces may be missing
    survival: float = 1.0  # for V = ∞: the chance that a piece which is kept lives
    is_dead: bool = False  # every shown screen of this realization dies out


@dataclass(frozen=True)
class Coloring:
    """Colour composes along an address as position does: each edge has a map of colours.

    With a palette, a colour is a place on it. Otherwise it is linear RGB, or sRGB if that is
    blended; or, where the lowest address wins, sRGB or a point of the picture.
    """

    color_transforms: Maps  # one for each edge
    of_shown: Floats  # (shown, 3, 4): each shown set's own colour transform, applied last
    palette: Floats | None = None  # linear RGB
    lowest_wins: bool = False  # a cell takes the colour of its lowest address, and not the mean
    picture: Plane | None = None  # (3, rows, columns): linear RGB on the unit square
    blends_srgb: bool = False  # the film averages sRGB values, and not light

    def rgb(self, colors: Plane) -> Plane:
        """Linear RGB, with the channel first, from colours as the colour transforms have them."""
        if self.palette is not None:
            places = np.rint(np.clip(colors[0], 0, 1) * (len(self.palette) - 1)).astype(int)
            return self.palette.T.astype(np.float32)[:, places]
        if self.picture is None:
            return (
                srgb_to_linear(np.clip(colors, 0, 1))
                if self.lowest_wins or self.blends_srgb
                else colors
            )
        _, height, width = self.picture.shape
        rows = np.clip((1 - colors[1]) * height, 0, height - 1).astype(int)
        return self.picture[:, rows, np.clip(colors[0] * width, 0, width - 1).astype(int)]


class Boxes(NamedTuple):
    """A box that is proven to hold each set; both have shape (vertices, dimension).

    If the maps are Möbius, the set is within the disc that fits in the box.
    """

    center: Floats
    half: Floats


PROBE_STEP = 1 / 16  # of a square's side


class GridSquares(NamedTuple):
    """The squares of a grid that the sets meet, in the order of their vertices.

    Where maps do not compose, a piece is a word and one of these.
    """

    vertex: Ints
    points: Floats  # (rows, squares, count): all over each one's part, neighbours together
    probes: Floats  # (2, squares, 3 · count): a few of those; then a step to either side
    fullness: Floats  # how much of the set each has, beside the others
    side: Floats  # in cells, up to which its points leave no gap
    neighbours: Ints  # (squares, 9): itself where there is none
    links: Records  # by `parent`: the map of `edge` takes this `share` of `child` there
    first_link: Ints  # of each parent


class Witnesses(NamedTuple):
    """A few points of each set, whose images tell where a piece is and how large it is."""

    family: ClosedFamily  # of the maps if they compose, and of the one that follows a word
    middle: Floats  # x, y and a length: about where most of the shown sets is
    is_even: bool  # the measure is by size, and not by the shares
    points: Floats  # (vertices, 2, count)
    exponent: Floats  # of each set: a piece's size to this power is its claim on the light
    to_plane: Floats  # (vertices, 3, 4): where maps compose, each set has a unit disc of its own
    squares: GridSquares | None = None  # where they do not
    ladder_ends: tuple[int, ...] = ()  # of each cusp, the set that has only its last rung


class Group(NamedTuple):
    """A discrete group of Möbius maps, whose limit set is the shown set.

    Its matrices and vectors are in a coordinate in which that is about as large as the unit disc.
    """

    frame: Complexes  # the 2×2 matrix from that coordinate to the plane
    elements: Complexes  # (count, 2, 2): the generators, then those that distort the sphere least
    points: Complexes  # (count, 2): of the set, each as a top and a bottom
    cusps: Complexes  # (count, 2): each v is the fixed point of the parabolic element 1 + v·v⊥
    periods: list[complex]  # of the set in the plane: none, one or two
    has_lattice: bool  # some cusp has translations in two directions
    is_even: bool  # the measure is by size, and not by the shares


class Chain(NamedTuple):
    """Transitions, opacities and final maps, for a walk that has only an edge for each map.

    Every set is made of itself alone, by the same number of edges.
    """

    chances: Floats | None  # (edges, that number): of each of the set's edges after this one
    opacity: Floats | None  # of each edge; its mean over a set's mass is 1
    finals: int  # so many of the last vertices are no sets: each one's edges are a final map's


@dataclass(frozen=True)
class Graph:
    """A system as the samplers and analyses take it: its set equations, and what is known of them.

    `systems/compiler.py` makes one from a scene, and a construction may make its own.
    """

    equations: Equations
    shown: list[ShownSet]  # their masses sum to 1
    warm_up: int  # steps after which an orbit has forgotten its start
    projection: Projection = PLANE
    coloring: Coloring | None = None  # analyses do without
    boxes: Boxes | None = None  # if there are any, the maps are of one family that composes
    variability: Variability | None = None  # if it is a superIFS
    typical_stretch: Floats | None = None  # of each edge's map, if any is curved
    has_tight_boxes: bool = True  # they touch the sets, so they can frame a view as they are
    has_roomy_boxes: bool = False  # they are mostly empty, so they serve only for zooms
    mean_opacity: float = 1.0  # by which the shown sets' mass was divided

    @property
    def panel_count(self) -> int:
        return self.shown[-1].panel + 1

    def common_fields(self) -> dict[str, Any]:
        """What every graph has, from which to make one of the kinds below."""
        return {field.name: getattr(self, field.name) for field in fields(Graph)}


@dataclass(frozen=True, kw_only=True)
class ChaosGraph(Graph):
    """The same measure in a form that only the chaos game can draw, and draws faster."""

    chain: Chain | None = None
    restarts: bool = False  # as in a flame: orbits are short, and one that is lost starts again


@dataclass(frozen=True, kw_only=True)
class LimitSetGraph(Graph):
    """The same sets with witnesses, which stand in for boxes so that they can be cut by size."""

    witnesses: Witnesses


class Graphs(NamedTuple):
    """What a subject draws, in each form that it has. A sampler takes the one that suits it."""

    plain: Graph
    chaos: ChaosGraph | None = None  # if the chaos game does not take the plain one
    limit_set: LimitSetGraph | None = None  # if it can be had, and would draw the sets better
    group: Group | None = None  # if the shown set is its limit set
    is_indiscrete: bool = False  # the maps make a group that has no limit set to draw whole
    starves: bool = False  # the whole set is wanted, but the chaos game may miss parts of it

    @property
    def restarts(self) -> bool:
        return bool(self.chaos and self.chaos.restarts)
