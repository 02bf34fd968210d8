"""The exponent at which sums of powers of sizes stop growing."""

from collections.abc import Callable

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.systems.structure import strong_parts

_DENSE = 100


def leading_eigenvalue(apply: Callable[[Floats], Floats], vector: Floats) -> float:
    """Of a positive operator. `vector` is a guess, and is replaced by the eigenvector."""
    from scipy.sparse.linalg import LinearOperator, eigs  # slow to import

    if not np.isfinite(apply(vector)).all():  # LAPACK would tell of it on stdout
        return np.nan
    if len(vector) <= _DENSE:
        return float(np.linalg.eigvals([apply(each) for each in np.eye(len(vector))]).real.max())
    operator = LinearOperator((len(vector),) * 2, apply, dtype=float)
    values, vectors = eigs(operator, 1, which="LR", v0=vector, ncv=24, tol=1e-13, maxiter=60)
    vector[:] = np.abs(vectors[:, 0]) + 1e-14
    return float(values[0].real)


def exponent_of(eigenvalue: Callable[[float], float], guess: float, step: float = 0.05) -> float:
    """Where it is 1, or NaN. Its logarithm is convex and falls, so secants find that quickly."""
    from scipy.sparse.linalg import ArpackError

    try:
        with np.errstate(all="ignore"):
            before, s = guess + step, guess
            higher, value = np.log(eigenvalue(before)), np.log(eigenvalue(s))
            for _ in range(12):
                change = value * (s - before) / (higher - value) if abs(value) > 1e-13 else 0.0
                if not abs(change) < 64 or np.isnan(value):
                    break
                if abs(change * (s - before)) < 1e-15:
                    return max(float(s + change), 0.0)
                before, higher, s = s, value, max(s + change, s / 4)
                value = np.log(eigenvalue(s))
    except (ArpackError, np.linalg.LinAlgError):
        pass
    return np.nan


def does_not_fade(target: Ints, source: Ints, weights: Floats) -> bool:
    """Whether the spectral radius is 1 or more. Below that, Σ Aⁿ·1 exists, and is positive."""
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import splu

    count = int(max(target.max(), source.max())) + 1
    matrix = csc_array((weights * (1 + 1e-9), (target, source)), (count, count))
    return not np.all(splu(eye_array(count, format="csc") - matrix).solve(np.ones(count)) > 0)


def graph_dimension(target: Ints, source: Ints, ratios: Floats) -> float:
    """Mauldin and Williams's, for a graph that may be large."""
    count = int(max(target.max(), source.max())) + 1
    part = strong_parts(target, source, count)
    inner = part[target] == part[source]
    target, source, ratios = target[inner], source[inner], ratios[inner]
    if np.bincount(target).max() == 1:  # only simple cycles, so the sets are countable
        return 0.0
    _, numbers = np.unique([target, source], return_inverse=True)
    target, source = numbers.reshape(2, -1)
    vector = np.ones(numbers.max() + 1)

    def eigenvalue(s: float) -> float:
        sizes = ratios**s
        return leading_eigenvalue(
            lambda each: np.bincount(target, sizes * each[source], len(vector)).astype(float),
            vector,
        )

    return exponent_of(eigenvalue, 1.0)
