"""The Mandelbrot set of λz and λz + 1: where a power series with small coefficients is 0."""

import math
from functools import partial

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.maps import affine
from ifsrender.maps.arithmetic import modulus, over
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.samplers.sampler import StripPainter
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.parameter_sets import Connectedness
from ifsrender.srgb import looked_up
from ifsrender.subjects.subject import Subject, Work, check_flat
from ifsrender.systems.colors import palette_of

_MAX_TRIES = 20_000  # steps of one search; a λ that needs more counts as inside
_MAX_DIGITS = 200
_SURELY_CONNECTED = 0.5**0.5  # every λ of this size or more is in the set
# How far along the palette a cell is, for each unit of 1 − |λ| and of the logarithm of its effort.
_BY_SIZE, _BY_EFFORT = 1.5, 0.2


class _ConnectednessPainter(StripPainter):
    """Paints the cells whose λ passes a search of `depth` digits, or as many as the zoom needs."""

    strip_cells = 2**15

    def __init__(self, camera: Camera, depth: int | None, palette: Floats) -> None:
        super().__init__(camera)
        self.depth = depth
        self.palette = palette

    def paint(self, cells: Records, panel: int, top: int) -> None:
        """The set is symmetric about the imaginary axis, so a view that is too needs only half."""
        camera, width = self.camera, cells.shape[1]
        is_upright = not (camera.linear[0, 1] or camera.linear[1, 0])
        is_symmetric = is_upright and camera.center[0] == 0 and 2 * camera.half[0] == width
        mirrored = width // 2 if is_symmetric else 0
        self._search(cells[:, : width - mirrored], top)
        cells[:, width - mirrored :] = cells[:, :mirrored][:, ::-1]

    def _search(self, cells: Records, top: int) -> None:
        """Colour goes by |λ| from the outside in, and on with how hard the search was."""
        linear = np.linalg.inv(self.camera.linear).astype(float)
        corner = self.camera.center + linear @ (np.array([0.5, top + 0.5]) - self.camera.half)
        effort = np.zeros(cells.shape)
        detail = 4 / self.camera.magnification
        _search_connected(
            affine.from_parts(linear, corner), self.depth or 0, detail, np.empty((256, 3)), effort
        )
        rows, columns = np.nonzero(effort)
        sizes = np.hypot(*(corner[:, None] + linear @ [columns, rows]))
        on_palette = _BY_SIZE * (1 - sizes) + _BY_EFFORT * np.log(effort[rows, columns])
        cells["rgb"][rows, columns] = looked_up(np.clip(on_palette, 0, 1)[:, None], self.palette)
        cells["mass"][rows, columns] = 1


@helper
def _tries_to_find_zero(factor: complex, digits: int, path: Floats) -> int:
    """Search for a series 1 + Σ γ·λ^n = 0 with each γ −1, 0 or 1. Returns the steps taken, or 0.

    The sum so far, divided by λ^n, must stay within what the rest could cancel (Bandt's test).
    `path` (digits + 1, 3) holds that value at each level, and how many digits were tried there.
    """
    size = modulus(factor)
    step = over(1 + 0j, factor)
    if not 0.5 <= size < 1:
        return 0
    limit = (size / (1 - size)) ** 2
    most = _MAX_TRIES
    if size >= _SURELY_CONNECTED:  # only the colour is in doubt, until it reaches the palette's end
        most = min(most, int(digits * math.exp((1 - _BY_SIZE * (1 - size)) / _BY_EFFORT)) + 1)
    level = 0
    path[0, 0], path[0, 1], path[0, 2] = 1.0, 0.0, 0.0
    for tries in range(1, most):
        # Back up past the levels that have no digit left.
        while path[level, 2] == 3:
            if not level:
                return 0
            level -= 1
        value = complex(path[level, 0], path[level, 1]) * step

        # Add the next digit. The one that brings the value nearest to 0 comes first.
        towards = -1.0 if value.real > 0 else 1.0
        tried = path[level, 2]
        is_near = abs(value.real) < 0.5
        if tried == 2:
            digit = -towards
        elif (tried == 1) == is_near:
            digit = towards
        else:
            digit = 0.0
        value += digit
        path[level, 2] += 1

        # Give up this level, as its other digits are worse; or finish; or go deeper.
        if value.real * value.real + value.imag * value.imag > limit:
            path[level, 2] = 3
        elif level + 1 == digits:
            return tries
        else:
            level += 1
            path[level, 0], path[level, 1], path[level, 2] = value.real, value.imag, 0.0
    return most


@kernel
def _search_connected(
    to_plane: Floats, digits: int, detail: float, path: Floats, out: Floats
) -> None:
    """Write into each cell of `out` the search's steps per digit, or 0 where it finds no series.

    `to_plane` (2, 3) takes cells to λ. With `digits` 0, the search goes on until λ^n is `detail`.
    `path` is scratch space for `_tries_to_find_zero`.
    """
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            x = to_plane[0, 0] * column + to_plane[0, 1] * row + to_plane[0, 2]
            y = to_plane[1, 0] * column + to_plane[1, 1] * row + to_plane[1, 2]
            needed = math.log(detail) / math.log(min(max(modulus(complex(x, y)), 0.5), 0.8))
            depth = digits if digits else int(min(max(needed, 4.0), _MAX_DIGITS))
            out[row, column] = _tries_to_find_zero(complex(x, y), depth, path) / depth


class ConnectednessLocus(Subject):
    """The λ for which the attractor of λz and λz + 1 is connected, tested cell by cell."""

    def __init__(self, scene: Scene) -> None:
        check_flat(scene.view)
        self.extent = Rectangle((0.0, 0.0), 2.0, 2.0, scene.view.plane_rotation)

    def work(self, scene: Scene, camera: Camera) -> Work:
        assert isinstance(scene.system, Connectedness)
        painter = partial(
            _ConnectednessPainter, camera, scene.system.depth, palette_of(scene.color)
        )
        return Work(painter, camera.cell_count)
