"""All that we do with Numba's private names: faster kernels, and a cache that cannot do harm.

Importing this fails if a name has gone, and the compiler then does with the public ones.
"""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from operator import attrgetter
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.ccallback import CFunc
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.cpu import CPUTargetOptions
from numba.core.environment import Environment
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from ifsrender.jit.ahead import take_turns, writing_to_cache
from ifsrender.jit.notice import compile_begins

# Loops allocate nothing, so they do without reference counts, which would cost in hot loops.
ROUTINE_OPTIONS = {"_nrt": False}
KERNEL_OPTIONS = ROUTINE_OPTIONS | {"no_cfunc_wrapper": True}
HELPER_OPTIONS = KERNEL_OPTIONS | {"no_cpython_wrapper": True}

# Each of these raises AttributeError if a name has gone.
attrgetter(*HELPER_OPTIONS)(CPUTargetOptions)
attrgetter("load_overload", "save_overload", "flush")(FunctionCache)
attrgetter("load", "save", "flush")(IndexDataCacheFile)
attrgetter("_optimize_functions", "_optimize_final_module", "_finalize_final_module")(
    JITCodeLibrary
)
attrgetter("initialize")(rtsys)
attrgetter("_cache")(numba.njit(lambda: None))


def njit(**options: Any) -> Any:
    """`numba.njit`, with our pipeline in place of Numba's."""
    return numba.njit(pipeline_class=_Pipeline, **options)


def cached_kernel(function: Callable[..., Any], **options: Any) -> Any:
    """`numba.njit`, with our cache in place of Numba's."""
    dispatcher = njit(**options)(function)
    dispatcher._cache = _Cache(function)
    return dispatcher


def cached_routine(routine: Callable[..., None], signature: Any, **options: Any) -> Any:
    """`numba.cfunc`, with our cache in place of Numba's."""
    compiled: Any = CFunc(routine, (signature.args, signature.return_type), {}, options, _Pipeline)
    compiled._cache = _Cache(routine)
    compiled.compile()
    return compiled


class _Pipeline(Compiler):  # type: ignore[misc]
    """Numba's own passes, which put their code into a library that does no needless work."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        compile_begins()
        super().__init__(*arguments, **keywords)

    def define_pipelines(self) -> Any:
        state = self.state
        is_helper = state.flags.no_cpython_wrapper and state.flags.no_cfunc_wrapper
        kind = _HelperLibrary if is_helper else _LoopLibrary
        state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()


class _LoopLibrary(JITCodeLibrary):  # type: ignore[misc]
    """The code of a kernel or a routine, which is optimised only once it has its helpers."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self.codegen.target_data)


class _HelperLibrary(_LoopLibrary):
    """The code of a helper. It runs only inside loops, so it is not made into machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # Numba writes to the variable for a function's environment, so that alone has to exist.
        whole: Any = self._final_module
        variables = (str(each) for each in whole.global_variables if "NumbaEnv" in each.name)
        self._final_module: Any = llvm.parse_assembly("\n".join(variables))
        self._final_module.triple = whole.triple
        super()._finalize_final_module()
        self._variables, self._final_module = self._final_module, whole


class _Cache(FunctionCache):  # type: ignore[misc]
    """A cache of compiled code in which any failure is only a miss.

    Making one raises if there is nowhere to write.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)
        self._loop = f"{function.__module__}.{function.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (loaded := self._loaded(signature, context)) is not None:
            return loaded
        take_turns(self._loop)
        return self._loaded(signature, context)

    def _loaded(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it can compile, which takes a sixth of a render.
        context.refresh = partial(rtsys.initialize, context)
        try:
            return super().load_overload(signature, context)
        except Exception:
            return None
        finally:
            del context.refresh

    def save_overload(self, signature: Any, result: Any) -> None:
        with writing_to_cache, suppress(Exception):
            try:
                super().save_overload(signature, result)
            except Exception:  # the index may be damaged, so start a new one
                self.flush()
                super().save_overload(signature, result)


class _CheckedFiles:
    """Numba's cache files with a checksum, as damaged machine code would crash, or draw wrongly.

    Each has its key too, since two processes may give one file's number to different signatures.
    """

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def save(self, key: Any, data: Any) -> None:
        packed = dumps((key, (*data[:-1], tuple(map(_without_globals, data[-1])))))
        self._files.save(key, (zlib.crc32(packed), packed))

    def load(self, key: Any) -> Any:
        checksum, packed = self._files.load(key) or (None, b"")
        if checksum != zlib.crc32(packed):
            return None
        stored_key, data = pickle.loads(packed)
        return data if stored_key == key else None


def _without_globals(environment: Any) -> Any:
    """The environment of a function that a loop calls, but of no module that loading would import.

    Compiled code never reads its globals, and some of Numba's modules are slow to import.
    """
    bare: Any = Environment(vars(numba))
    bare.env_name, bare.consts[:] = environment.env_name, environment.consts
    return bare
