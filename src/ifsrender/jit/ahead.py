"""Compiling in a second process the kernels that this one will need later.

Numba compiles one loop at a time in a process, so only another process can use a second core. The
two share nothing but the cache: whatever the second has not put there in time, the first compiles
for itself. This does not import Numba.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module

from ifsrender.jit.cache_folder import CACHE_FOLDER

writing_to_cache = threading.Lock()  # the second process does not end while this is held


@contextmanager
def compiling_ahead(module: str) -> Iterator[None]:
    """Run the module's `rehearse` in a second process, and stop that on the way out.

    It is done once for each cache, and not where the cache cannot be written.
    """
    with ExitStack() as on_exit:
        with suppress(OSError):
            CACHE_FOLDER.mkdir(parents=True, exist_ok=True)
            (CACHE_FOLDER / f"{module}.begun").touch(exist_ok=False)
            program = f"from {__name__} import run_rehearsal; run_rehearsal({module!r})"
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", program],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # the same packages
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # or Ctrl-C might stop it in the middle of a file
            )
            on_exit.callback(process.communicate, b"stop")
        yield


def _end_when_told() -> None:
    """End this process, between two files, once its parent writes to it or has died."""
    os.read(sys.stdin.fileno(), 1)
    with writing_to_cache:
        os._exit(0)


def run_rehearsal(module: str) -> None:
    """All that the second process does."""
    threading.Thread(target=_end_when_told, daemon=True).start()
    gc.disable()  # compiling makes many objects, and the process is short-lived
    import_module(module).rehearse()
    os._exit(0)  # without the slow freeing of those objects
