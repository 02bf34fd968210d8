"""The first points of one orbit as dots, and the choice between those and a density.

See Barnsley and Vince, "Developments in fractal geometry", theorem 4.3.
"""

from collections import Counter
from functools import partial

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.constructions.initiators import as_seen
from ifsrender.constructions.single_orbit.density import OrbitDensity
from ifsrender.constructions.single_orbit.game import MIDDLE_COLOR, Game
from ifsrender.constructions.single_orbit.letter_file import LetterFile
from ifsrender.constructions.single_orbit.names import Names, skipping
from ifsrender.constructions.single_orbit.rules import Rules, place_in_file
from ifsrender.constructions.single_orbit.walks import (
    champernowne,
    champernowne_walk,
    random_walk,
    walkable_part,
)
from ifsrender.errors import Problem, SceneError
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera
from ifsrender.samplers.shapes.painter import with_widths
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.scene.sequences import NAMED_SEQUENCES, SequenceFile
from ifsrender.shapes import Layer
from ifsrender.subjects.attractor import orbit_among
from ifsrender.subjects.shapes import Shapes
from ifsrender.subjects.subject import Subject, Work

_ALL_IN_VIEW = 1000  # points: of more, those that pass close to a pole may be left out


def single_orbit(scene: Scene) -> Subject:
    """A whole file is drawn as a density, and a count of points as dots."""
    assert scene.chaos_game
    sequence, counts = scene.chaos_game.sequence, scene.chaos_game.points
    if counts:
        return OrbitDots(scene, counts)
    assert isinstance(sequence, SequenceFile)
    return OrbitDensity(scene, sequence)


def _made_up(game: Game, steps: int, seed: int) -> Ints:
    """The first letters of the random sequence, or of Champernowne's."""
    is_random, weighed = game.section.sequence == "random", game.compiled.weighed
    if weighed.vertex_count == 1:
        if is_random:
            return np.random.default_rng(seed).choice(len(weighed.share), steps, p=weighed.share)
        return champernowne(len(weighed.share), steps)
    graph = walkable_part(game.compiled)
    return random_walk(graph, steps, seed) if is_random else champernowne_walk(graph, steps)


def _place_among(count: int, before: int) -> str:
    """Where a letter is, in a sequence of so many that repeats."""
    repeats = ", when the sequence repeats," if before >= count else ""
    return f"letter {before % count + 1:,}{repeats}"


def _letters_of(scene: Scene, game: Game, steps: int) -> tuple[Ints, Counter[str]]:
    """The map that each step takes, and the letters that were skipped. A file may end sooner."""
    sequence = game.section.sequence
    if sequence in NAMED_SEQUENCES:
        return _made_up(game, steps, scene.render.seed), Counter()
    names = Names(game.definition)
    if isinstance(sequence, SequenceFile):
        file = LetterFile(sequence, names)
        rules = Rules(scene, game.definition, place_in_file)
        count, skipped = file.census(rules)
        parts = file.parts()
        taken = [next(parts)]
        while sum(map(len, taken)) < min(steps, count):
            taken.append(next(parts))
        return np.concatenate(taken)[:steps], skipped
    written, skipped = names.read(sequence)
    letters = np.resize(written, max(steps, len(written)))
    Rules(scene, game.definition, partial(_place_among, len(written))).check(letters)
    return letters[:steps], skipped


class OrbitDots(Shapes):
    """The first points of one orbit. Each of the `counts` has a panel, or one for each set."""

    def __init__(self, scene: Scene, counts: list[int]) -> None:
        game = Game(scene)
        self.compiled, edges, projection = game.compiled, game.edges, game.projection

        # Follow the orbit. Even a lone point needs a letter, to tell which set it is in.
        letters, self._skipped = _letters_of(scene, game, max(max(counts) - 1, 1))
        taken = letters[: max(counts) - 1]
        self._count = len(taken) + 1
        points = edges.maps.orbit(taken, game.start(letters))
        game.check_kept(points)
        sets = np.append(edges.source[letters[0]], edges.target[taken])
        colors = game.rgb(game.coloring.color_transforms.orbit(taken, MIDDLE_COLOR), sets)

        # Put each point of a shown set in its panels.
        panels = game.panel_of[sets]
        if panels.max() < 0:
            message = "has no point in a set that is shown; draw more points, or show other sets"
            raise SceneError(Problem(("chaos_game",), message))
        self.orbit = orbit_among(scene.view, projection, lambda: points[panels >= 0].T)
        dots = as_seen(points[:, None], projection, affine.orbit(*self.orbit or (0, 0)))
        self.panel_count = len(counts) * game.panel_count
        layers = []
        for number, count in enumerate(counts):
            for panel in range(game.panel_count):
                if len(own := np.flatnonzero(panels[:count] == panel)):
                    place, width = number * game.panel_count + panel, game.section.width or 0.0
                    layers.append(Layer("points", place, dots[own], colors[own], width))
        is_curved = not (edges.maps.is_affine and projection.is_affine)
        super().__init__(scene.view, layers, is_curved and len(points) > _ALL_IN_VIEW)

    def with_defaults(self, scene: Scene) -> Scene:
        assert scene.chaos_game and self.compiled
        if self._skipped:
            warn(scene, skipping(self._skipped))
        if self._count < max(scene.chaos_game.points or [0]):
            message = f"is more than the file gives; only {self._count:,} points are drawn"
            warn(scene, Problem(("chaos_game", "points"), message))
        sequence = scene.chaos_game.sequence
        names = Names(self.compiled.definition)
        if not isinstance(sequence, SequenceFile) and (doubt := names.doubt(sequence)):
            warn(scene, doubt)
        is_made_up = sequence in NAMED_SEQUENCES
        if is_made_up and self.compiled.definition.is_beyond_a_walk:
            message = "leaves out the pieces whose words nothing may follow; remove it to draw all"
            warn(scene, Problem(("chaos_game",), message))
        return super().with_defaults(scene)

    def work(self, scene: Scene, camera: Camera) -> Work:
        """A written sequence leads to a cycle, so its dots are sized by how many lie apart."""
        assert scene.chaos_game
        sequence = scene.chaos_game.sequence
        if isinstance(sequence, SequenceFile) or sequence in NAMED_SEQUENCES:
            return super().work(scene, camera)
        painted, layers = [], []
        for layer in self.layers:
            seen = _last_of_each(layer, layer.points[:, 0])
            apart = _last_of_each(seen, np.floor(camera.to_cells(seen.points[:, 0])))
            width = with_widths([apart], camera, None)[0].width
            painted.append(seen._replace(width=width))
            layers.append(layer._replace(width=width))
        return Shapes(scene.view, painted).work(scene, camera)._replace(vectors=lambda: layers)


def _last_of_each(dots: Layer, places: Floats) -> Layer:
    """Without the dots whose place (count, 2) is a later one's too."""
    _, from_end = np.unique((places[:, 0] + 1j * places[:, 1])[::-1], return_index=True)
    kept = np.sort(len(places) - 1 - from_end)
    return dots._replace(points=dots.points[kept], colors=dots.colors[kept])
