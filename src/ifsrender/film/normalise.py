"""Summed cells to a film's planes."""

import numpy as np
from numpy.typing import NDArray

from ifsrender.film.splatting import PACKED_STEPS
from ifsrender.jit.compiler import kernel


@kernel
def total_mass(cells: NDArray[np.float64]) -> float:
    total = 0.0
    for row in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            total += cells[row, column, 3]
    return total


@kernel
def normalise(
    cells: NDArray[np.float64],
    total: float,
    is_packed: bool,
    top: int,
    end: int,
    density: NDArray[np.float32],
    color: NDArray[np.float32],
) -> None:
    """Turn these rows' sums into shares of the total mass, and mean or winning colours."""
    for row in range(top, end):
        for column in range(cells.shape[1]):
            mass = cells[row, column, 3]
            if mass > 0:
                density[row, column] = max(mass / total, 1e-37)  # lit stays lit in float32
                packed = np.int64(cells[row, column, 1]) if is_packed else 0
                for channel in range(3):
                    if is_packed:
                        value = (packed >> 32 - 16 * channel) % PACKED_STEPS / (PACKED_STEPS - 1)
                    else:
                        value = cells[row, column, channel] / mass
                    color[channel, row, column] = value
