"""How kernels are compiled and cached."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without reference counts, which would cost in hot loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def _cache_folder() -> Path:
    """Named by all of the package's source, because Numba notices changes to one file only."""
    sources = b"".join(map(Path.read_bytes, sorted(Path(__file__).parents[1].rglob("*.py"))))
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("ifsrender")
    return Path(root, f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}")


CACHE_FOLDER = _cache_folder()


def _load_numba_without_blas() -> None:
    """Numba would import SciPy's linear algebra, a tenth of a render, to speed up np.convolve."""
    if "scipy.linalg" not in sys.modules:
        sys.modules["scipy.linalg"] = None  # type: ignore[assignment]
        try:
            with suppress(ImportError):
                import_module("numba.np.arraymath")
        finally:
            del sys.modules["scipy.linalg"]


_load_numba_without_blas()


@contextmanager
def own_cache() -> Iterator[None]:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = usual


def kernel(function: Function) -> Function:
    """A function that Python calls. It runs without the GIL, and is cached if anywhere allows."""
    try:
        with own_cache():
            return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """A function that only kernels call, and that is compiled into them."""
    options = {"forceinline": True, "no_cpython_wrapper": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def subroutine(function: Function) -> Function:
    """A helper that is too long to copy to each place that calls it."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))
