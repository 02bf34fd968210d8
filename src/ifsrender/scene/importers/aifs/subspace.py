"""$subspace: the projection onto chosen eigenspaces of a matrix, and what it makes of maps."""

import numpy as np

from ifsrender.arrays import Floats

_SAME = 1e-5  # relative; rounding parts a triple eigenvalue by about this much
_TOLERANCE = 1e-9
_ROUNDING = 2e-15


def projection(matrix: Floats, indices: list[int]) -> Floats:
    """A row for each real eigenvalue chosen, and two for each conjugate pair.

    The rows are left eigenvectors that start with 1. For a companion matrix that is 1, λ, λ², …,
    so a vector lands on the value of its polynomial at λ, and the matrix multiplies by λ.
    """
    values, vectors = np.linalg.eig(matrix.T / (np.abs(matrix).max() or 1))
    values = values / (np.abs(values).max() or 1)
    cells = [index for index, value in enumerate(values) if value.imag >= 0]
    cells.sort(key=lambda index: (-round(abs(values[index]), 9), -values[index].real))
    if len(set(indices)) < len(indices) or not all(0 <= each < len(cells) for each in indices):
        raise ValueError(f"has a wrong index; give different ones, from 0 to {len(cells) - 1}")
    rows = []
    for cell in (cells[index] for index in indices):
        if np.sum(np.abs(values - values[cell]) <= _SAME * abs(values[cell])) > 1:
            raise ValueError("a repeated eigenvalue is not read; use a matrix with simple ones")
        vector = vectors[:, cell]
        vector = vector / vector[np.argmax(np.abs(vector) > _TOLERANCE)]
        rows += [vector.real, vector.imag] if values[cell].imag else [vector.real]
    return np.array(rows)


def projected(maps: Floats, rows: Floats) -> Floats:
    """For each f, the g with g∘P = P∘f. Both are without their last row."""
    images = rows @ maps[:, :, :-1]
    linear = images @ np.linalg.pinv(rows)
    error = np.abs(linear @ rows - images).max(axis=(1, 2))
    if not np.all(error <= _TOLERANCE * np.abs(rows).max() * np.abs(maps).max(axis=(1, 2))):
        raise ValueError("has a map that does not act on $subspace; choose other eigenvalues")
    return np.concatenate([_tidied(linear), _tidied(rows @ maps[:, :, -1:])], axis=2)


def _tidied(matrices: Floats) -> Floats:
    """Eigenvectors leave 0.5 as 0.49999999999999994, and 0 as 1e-17."""
    short = np.round(matrices, 6)
    scale = np.abs(matrices).max(axis=(1, 2), keepdims=True)
    return np.where(np.abs(matrices - short) <= _ROUNDING * scale, short, matrices)
