"""How loops are compiled and cached."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

import numba

from ifsrender.jit.cache_folder import CACHE_FOLDER, tidy_beside

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's options for each kind of loop. With NumPy's error model, dividing by 0 does not raise.
_ROUTINE: dict[str, Any] = {"error_model": "numpy"}
_KERNEL = _HELPER = _ROUTINE | {"nogil": True}
# There is nowhere to write, a loop's source is in no file, or a private attribute has gone.
_UNCACHEABLE = RuntimeError, OSError, AttributeError

try:
    from ifsrender.jit import internals
except (ImportError, AttributeError):
    HAS_INTERNALS = False
    _njit = numba.njit
else:
    HAS_INTERNALS = True
    _njit = internals.njit
    _ROUTINE = _ROUTINE | internals.ROUTINE_OPTIONS
    _KERNEL = _KERNEL | internals.KERNEL_OPTIONS
    _HELPER = _HELPER | internals.HELPER_OPTIONS

tidy_beside(CACHE_FOLDER)

_compiling = threading.RLock()


def kernel(function: Function) -> Function:
    """A function that Python calls. It runs without the GIL, and is cached if anywhere allows."""
    try:
        with _caching_in_our_folder():
            if HAS_INTERNALS:
                return cast(Function, internals.cached_kernel(function, **_KERNEL))
            return cast(Function, numba.njit(cache=True, **_KERNEL)(function))
    except _UNCACHEABLE:
        return cast(Function, _njit(**_KERNEL)(function))


def compile_helper(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Numba's dispatcher for a helper. It is cached only as a part of the loops that call it."""
    return _njit(**options, **_HELPER)(function)


def address_of(routine: Callable[..., None]) -> int:
    """Compile a routine, or load it, and give the address by which kernels `call` it.

    The address holds for as long as the process lives.
    """
    with _compiling:
        return _kept(routine).address


@cache
def _kept(routine: Callable[..., None]) -> Any:
    """The compiled routine, which is kept here so that its machine code is never freed."""
    try:
        return compile_routine(routine, is_cached=True)
    except _UNCACHEABLE:
        return compile_routine(routine, is_cached=False)


def compile_routine(routine: Callable[..., None], is_cached: bool) -> Any:
    """The routine as a C function, with the signature that its annotations give."""
    kinds = (kind for name, kind in routine.__annotations__.items() if name != "return")
    signature = numba.types.void(*map(_numba_type, kinds))
    with _caching_in_our_folder():
        if is_cached and HAS_INTERNALS:
            return internals.cached_routine(routine, signature, **_ROUTINE)
        return numba.cfunc(signature, cache=is_cached, **_ROUTINE)(routine)


@contextmanager
def _caching_in_our_folder() -> Iterator[None]:
    """Point Numba's cache at our folder, and then back: other users of Numba share the setting."""
    with _compiling:
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(CACHE_FOLDER)
        try:
            yield
        finally:
            numba.config.CACHE_DIR = usual


def _numba_type(annotation: Any, real: str = "float64") -> Any:
    """Numba's type for a routine's argument: a number, a pointer, or a named tuple of those.

    `Doubles` lead to `real`, which a named tuple may be annotated with.
    """
    if annotation in (int, float):
        return numba.typeof(annotation())
    if get_origin(annotation) is Annotated:
        kind, element = get_args(annotation)
        if kind is not Any:
            return _numba_type(kind, element)
        return numba.types.CPointer(getattr(numba.types, real if element == "float64" else element))
    fields = [_numba_type(each, real) for each in annotation.__annotations__.values()]
    return numba.types.BaseTuple.from_types(fields, annotation)
