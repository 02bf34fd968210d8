"""The scene's `color` section as a map of colours for each edge."""

import math
from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.graph import ChaosGraph, Coloring, Equations, Graph
from ifsrender.maps import affine
from ifsrender.maps.families.affine import identities, of_affine
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.colors import palette_table, rgba
from ifsrender.scene.maps import Form, Tinted
from ifsrender.scene.model import Color, Scene
from ifsrender.srgb import linear_to_srgb, looked_up, srgb_to_linear
from ifsrender.systems.convergence import settling_steps
from ifsrender.systems.definition import Definition, geometry_of

GENTLEST_AUTO_GAIN = 0.99  # with `mix: auto`, the most of a colour that a map keeps
_LONGEST_WARM_UP = 2**12


def coloring(scene: Scene, definition: Definition, shares: Floats, graph: Graph) -> Coloring:
    """The colour transforms of the graph's edges and shown sets, as the scene asks for them.

    `shares` are the written maps' parts of their lists.
    """
    color = scene.color
    written = graph.equations.written
    palette = palette_of(color)
    blends_srgb = color.blend == "srgb"
    if color.by in ("ifs", "picture"):
        return _by_second_ifs(scene, definition, graph)
    if color.by != "map":
        # Each shown set has one colour, by its label.
        labels = np.array([each.label for each in graph.shown])
        colors = spread(labels.max() + 1)[labels]
        return Coloring(
            pulls(np.zeros(len(written)), np.zeros((len(written), 1))),
            _flat(colors),
            palette,
            blends_srgb=blends_srgb,
        )

    # By map: each pulls a colour towards its own, and keeps `gain` of it.
    maps: list[Tinted] = [each.map for each in definition.written]
    finals: list[Tinted] = [*definition.finals.values()]
    colors, is_rgb = _own_colors(maps, finals, palette)
    if is_rgb and blends_srgb:
        colors = linear_to_srgb(colors)
    # With auto, a piece spans as much of the palette as it has of the mass.
    usual = np.minimum(shares, GENTLEST_AUTO_GAIN) if color.mix == "auto" else 1 - color.mix
    of_finals = [1.0 if each.color is None else 0.5 for each in finals]
    gain = np.append(np.broadcast_to(usual, len(maps)), of_finals)
    for number, map_ in enumerate(maps + finals):
        if map_.mix is not None:
            gain[number] = 1 - map_.mix
    if gain.max() > 1 and not (definition.restarts or graph.equations.maps.needs_restarts):
        message = "has a mix below 0, with which colours never settle; raise it, or set restarts"
        raise SceneError(Problem(("system",), message))
    gain = np.append(gain, 1.0)  # for going without a final map
    of_shown = identities(len(graph.shown), colors.shape[1]).matrix
    restarts = isinstance(graph, ChaosGraph) and graph.restarts
    is_direct = any(each.gives_color for each in graph.equations.maps.families)
    if np.all(gain[written] == 1) and not (restarts or is_direct):  # take the mean colour
        of_shown = _flat(np.tile(colors[: len(maps)].mean(axis=0), (len(graph.shown), 1)))
    return Coloring(
        pulls(gain, np.vstack([colors, colors[-1]]))[written],
        of_shown,
        None if is_rgb else palette,
        blends_srgb=blends_srgb,
    )


def direct_color_unseen(scene: Scene, graph: Graph, colors: Coloring) -> Problem | None:
    """A warning, if a variation gives a place on the palette where colours are no such places."""
    if not any(each.gives_color for each in graph.equations.maps.families):
        return None
    if scene.color.by != "map":
        return Problem(("color", "by"), "leaves out the variations' direct colour; use by: map")
    if colors.palette is None:
        advice = "give each map's color as a place on the palette, from 0 to 1"
        return Problem(("system",), f"its named colours leave out direct colour; {advice}")
    return None


def has_own_colors(definition: Definition) -> bool:
    """Whether any written map has a `color` or a `mix`."""
    maps = [each.map for each in definition.written]
    return any(each.color is not None or each.mix is not None for each in maps)


def along_words(
    scene: Scene, written: Definition, shares: Floats, expanded: Definition, graph: Graph
) -> Coloring:
    """The colouring of a `graph` whose symmetries are expanded.

    Each of its maps stands for a word of the `written` ones, and has their colour transforms
    composed.
    """
    assert expanded.words
    count = len(written.written)
    lasts = range(count, count + len(written.finals) + 1)  # the final maps, and going without one
    each_once = replace(graph.equations, written=np.arange(lasts.stop))
    colors = coloring(scene, written, shares, replace(graph, equations=each_once))
    letters = colors.color_transforms.affine
    same = identities(1, colors.color_transforms.dimension).affine[0]
    words = [*expanded.words, *((each,) for each in lasts)]
    color_transforms = np.array(
        [reduce(affine.compose, letters[list(word)], same) for word in words]
    )
    return replace(colors, color_transforms=of_affine(color_transforms)[graph.equations.written])


def color_warm_up(coloring: Coloring, equations: Equations) -> int:
    """Steps after which an orbit has forgotten the colour that it started with."""
    if not coloring.color_transforms.is_affine:
        return 256
    gains = affine.norm(coloring.color_transforms.affine)
    if gains.max() < 0.9:
        steps = math.ceil(math.log(1e-4) / math.log(max(gains.max(), 1e-4)))
        return steps + 24 if coloring.lowest_wins else steps
    if not coloring.of_shown[..., :3].any():
        return 0
    scalings = of_affine(
        affine.from_parts(gains[:, None, None] * np.eye(2), np.zeros((len(gains), 2)))
    )
    return settling_steps(replace(equations, maps=scalings), _LONGEST_WARM_UP)[0]


def pulls(gain: Floats, own: Floats) -> Maps:
    """Colour transforms that keep `gain` of a colour, and take the rest from their `own` row."""
    linear = gain[:, None, None] * np.eye(own.shape[1])
    return of_affine(affine.from_parts(linear, (1 - gain[:, None]) * own))


def _flat(colors: Floats) -> Floats:
    """Matrices of colour transforms that each give one of these colours, whatever came before."""
    return pulls(np.zeros(len(colors)), colors).matrix


def spread(count: int) -> Floats:
    """Evenly spaced places on the palette, shape (count, 1)."""
    return (np.linspace(0, 1, count) if count > 1 else np.zeros(1))[:, None]


def map_colors(color: Color, maps: list[Tinted]) -> Floats:
    """Each map's own colour, in linear RGB."""
    palette = palette_of(color)
    own, is_rgb = _own_colors(maps, [], palette)
    return own if is_rgb else looked_up(own, palette)


def palette_of(color: Color) -> Floats:
    """The palette in linear RGB, which must not be changed.

    With `by: density` the tone map picks the colour, so the film's palette is white.
    """
    if color.by == "density":
        return np.ones((1, 3))
    palette = color.palette if isinstance(color.palette, str) else tuple(color.palette)
    return _linear_palette(palette, color.palette_mode)


@lru_cache(maxsize=8)
def _linear_palette(palette: str | tuple[str, ...], mode: str | None) -> Floats:
    given = palette if isinstance(palette, str) else list(palette)
    return srgb_to_linear(palette_table(given, mode))


def _own_colors(maps: list[Tinted], finals: list[Tinted], palette: Floats) -> tuple[Floats, bool]:
    """The colour of each map and then of the final ones, and whether those are linear RGB.

    They are if any colour is named. Otherwise they are places on the palette.
    """
    given = [map_.color for map_ in maps + finals]
    own = np.vstack([spread(len(maps)), np.zeros((len(finals), 1))])
    for number, color in enumerate(given):
        if isinstance(color, float):
            own[number] = color
    named = {number: color for number, color in enumerate(given) if isinstance(color, str)}
    if named:
        own = looked_up(own, palette)
        own[list(named)] = srgb_to_linear(np.array([rgba(text)[:3] for text in named.values()]))
    return own, bool(named)


def _by_second_ifs(scene: Scene, definition: Definition, graph: Graph) -> Coloring:
    """Each point takes the colour at its address in a second IFS."""
    color = scene.color
    slots = [each.slot for each in definition.written]
    count = max(slots) + 1
    dimension = 3 if color.by == "ifs" else 2
    if color.maps:
        second = _given_maps(color, count, dimension)
    elif color.by == "ifs":
        corners = linear_to_srgb(
            map_colors(color, [each.map for each in definition.written[:count]])
        )
        second = pulls(np.full(count, 0.5 if color.mix == "auto" else 1 - color.mix), corners)
    else:
        second = _tiles(count)
    slots += [count] * (len(definition.finals) + 1)
    color_transforms = joined([second, identities(1, dimension)])[np.array(slots)]
    picture = None
    if color.by == "picture" and color.picture:
        pixels = color.picture.pixels().astype(np.float32).transpose(2, 0, 1) / 255
        ground = np.array(rgba(scene.image.background)[:3], np.float32)[:, None, None]
        picture = srgb_to_linear(ground + pixels[3] * (pixels[:3] - ground))
    of_shown = identities(len(graph.shown), 3).matrix
    return Coloring(color_transforms[graph.equations.written], of_shown, None, True, picture)


def _given_maps(color: Color, count: int, dimension: int) -> Maps:
    """The maps of `color.maps`. There must be `count`, and affine ones must contract."""
    assert color.maps
    if len(color.maps) != count:
        message = f"has {len(color.maps)} maps; give {count}, one for each of the system's"
        raise SceneError(Problem(("color", "maps"), message))
    forms: dict[KeyPath, Form] = {("color", "maps", n): form for n, form in enumerate(color.maps)}
    maps = geometry_of(forms, dimension)
    if maps.is_affine:
        only = np.zeros(count, np.int64)
        union = Equations(only, only, np.full(count, 1 / count), np.arange(count), maps)
        if settling_steps(union, _LONGEST_WARM_UP)[1].any():
            raise SceneError(Problem(("color", "maps"), "do not contract; make them shrink more"))
    return maps


def _tiles(count: int) -> Maps:
    """Maps that tile the unit square in rows, from the bottom left."""
    if count == 2:  # strips would never shrink across, so these turn by a quarter
        return of_affine(np.array([[[0, 1, 0], [0.5, 0, 0]], [[0, 1, 0], [0.5, 0, 0.5]]]))
    rows = np.array_split(np.arange(count), math.ceil(math.sqrt(count)))
    return of_affine(
        np.array(
            [
                [[1 / len(row), 0, column / len(row)], [0, 1 / len(rows), level / len(rows)]]
                for level, row in enumerate(rows)
                for column in range(len(row))
            ]
        )
    )
