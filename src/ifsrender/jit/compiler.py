"""How loops are compiled and cached."""

import hashlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, cast, get_origin

import numba
import platformdirs

from ifsrender.jit.declarations import Function, Routine

# Kernels allocate nothing, so they do without reference counts, which would cost in hot loops.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def _cache_folder() -> Path:
    """Named by all of the package's source, because Numba notices changes to one file only."""
    sources = b"".join(map(Path.read_bytes, sorted(Path(__file__).parents[1].rglob("*.py"))))
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("ifsrender")
    return Path(root, f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}")


CACHE_FOLDER = _cache_folder()

_compiling = threading.Lock()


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
def _own_cache() -> Iterator[None]:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = usual


def kernel(function: Function) -> Function:
    """A function that Python calls. It runs without the GIL, and is cached if anywhere allows."""
    try:
        with _own_cache():
            return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))


def compile_helper(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)


def address_of(routine: Routine) -> int:
    """It holds for as long as the process lives."""
    with _compiling:
        return _kept(routine).address


@cache
def _kept(routine: Routine) -> Any:
    try:
        with _own_cache():
            return compile_routine(routine, is_cached=True)
    except (RuntimeError, OSError):  # there is nowhere to cache it, or its source is in no file
        return compile_routine(routine, is_cached=False)


def compile_routine(routine: Routine, is_cached: bool) -> Any:
    kinds = (kind for name, kind in routine.__annotations__.items() if name != "return")
    signature = numba.types.void(*map(_numba_type, kinds))
    return numba.cfunc(signature, cache=is_cached, error_model="numpy", _nrt=False)(routine)


def _numba_type(annotation: Any) -> Any:
    if annotation in (int, float):
        return numba.typeof(annotation())
    if get_origin(annotation) is Annotated:
        return numba.types.CPointer(getattr(numba.types, annotation.__metadata__[0]))
    fields = [_numba_type(each) for each in annotation.__annotations__.values()]
    return numba.types.BaseTuple.from_types(fields, annotation)
