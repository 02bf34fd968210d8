"""How loops are compiled and cached."""

import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, cast, get_origin

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.ccallback import CFunc
from numba.core.runtime import rtsys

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


class _Cache(FunctionCache):  # type: ignore[misc]
    """In our own folder. It raises `RuntimeError` if there is nowhere to write."""

    def __init__(self, function: Callable[..., Any]) -> None:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = usual

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it can compile, which takes a sixth of a render."""
        context.refresh = partial(rtsys.initialize, context)
        try:
            return super().load_overload(signature, context)
        finally:
            del context.refresh


def kernel(function: Function) -> Function:
    """A function that Python calls. It runs without the GIL, and is cached if anywhere allows."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def compile_helper(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)


def address_of(routine: Routine) -> int:
    """It holds for as long as the process lives."""
    with _compiling:
        return _kept(routine).address


@cache
def _kept(routine: Routine) -> Any:
    try:
        return compile_routine(routine, is_cached=True)
    except (RuntimeError, OSError):  # there is nowhere to cache it, or its source is in no file
        return compile_routine(routine, is_cached=False)


def compile_routine(routine: Routine, is_cached: bool) -> Any:
    kinds = (kind for name, kind in routine.__annotations__.items() if name != "return")
    signature = numba.types.void(*map(_numba_type, kinds))
    options = {"error_model": "numpy", "_nrt": False}
    compiled: Any = CFunc(routine, (signature.args, signature.return_type), {}, options)
    if is_cached:
        compiled._cache = _Cache(routine)
    compiled.compile()
    return compiled


def _numba_type(annotation: Any) -> Any:
    if annotation in (int, float):
        return numba.typeof(annotation())
    if get_origin(annotation) is Annotated:
        return numba.types.CPointer(getattr(numba.types, annotation.__metadata__[0]))
    fields = [_numba_type(each) for each in annotation.__annotations__.values()]
    return numba.types.BaseTuple.from_types(fields, annotation)
