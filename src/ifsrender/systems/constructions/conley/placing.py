"""Which space a system acts on, and where in it the grid is finest."""

import numpy as np

from ifsrender.arrays import Complexes
from ifsrender.errors import Problem, SceneError
from ifsrender.maps.families.projective import PROJECTIVE
from ifsrender.orbits.survey import finite, points_of_sets
from ifsrender.projections.spread import bulk
from ifsrender.scene.dynamics import Conley
from ifsrender.scene.limits import MAX_GRID_IMAGES
from ifsrender.systems.compiling import Compiled
from ifsrender.systems.constructions.conley.grids import Grid, ProjectiveGrid, SphereGrid
from ifsrender.systems.constructions.conley.landscape import Landscape

_FEWEST, _MOST = 128, 512  # cells along a side, by default
_USUAL_IMAGES = 2**21
_SURVEY_SIDE = 64
_ROOM = 1.05  # about what the survey finds


def grid_for(conley: Conley, compiled: Compiled, pixels: int) -> Grid:
    """`pixels` is the picture's longer side."""
    maps, projection = compiled.definition.equations.maps, compiled.graph.projection
    if maps.dimension == 3:
        raise SceneError(Problem(("conley",), "is for 2-D systems; remove it"))
    kind = ProjectiveGrid if PROJECTIVE in {*maps.families, projection.family} else SphereGrid
    images = kind.chart_count * len(maps)
    usual = min(max(_FEWEST, pixels), _MOST, max(_FEWEST, int((_USUAL_IMAGES / images) ** 0.5)))
    side, finest = conley.grid or usual, int((MAX_GRID_IMAGES / images) ** 0.5)
    if max(side, _SURVEY_SIDE) > finest:
        advice = f"make it at most {finest}" if finest >= _SURVEY_SIDE else "use fewer maps"
        raise SceneError(Problem(("conley", "grid"), f"is too fine for {len(maps)} maps; {advice}"))
    if conley.bounds:
        return kind(*_square_about(np.array(conley.bounds).view(complex)), side)
    if not projection.is_flat:
        return kind(0j, 1.0, side)

    known = _about_attractor(compiled)
    center, half = _square_about(known) if len(known) else (0j, 1.0)
    if half <= 1e-9 * max(1.0, abs(center)):
        half = 1.0
    survey = Landscape(compiled.definition, kind(center, 2 * half, _SURVEY_SIDE))
    if len(known := np.append(known, _bounded_components(survey))):
        center, found = _square_about(known)
        half = max(half, found)
    return kind(center, _ROOM * half, side)


def _about_attractor(compiled: Compiled) -> Complexes:
    """Two corners of a box, if the chaos game has a set to show."""
    if compiled.is_lost.any():
        return np.zeros(0, complex)
    points = finite(points_of_sets(compiled.graph.equations, compiled.graph.warm_up, 4096)[0])
    return np.array(bulk(points) if points.size else []).view(complex).ravel()


def _bounded_components(landscape: Landscape) -> Complexes:
    """The middles of their cells."""
    grid = landscape.grid
    unbounded = landscape.component[grid.infinity]
    is_bounded = landscape.recurrent & ~np.isin(landscape.component, unbounded)
    return grid.middles(np.flatnonzero(is_bounded))


def _square_about(points: Complexes) -> tuple[complex, float]:
    """Its centre, and half its side."""
    low, high = (complex(each(points.real), each(points.imag)) for each in (np.min, np.max))
    return (low + high) / 2, max((high - low).real, (high - low).imag) / 2
