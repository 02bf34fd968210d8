"""Compiling in a second process the kernels that this one will need later.

Numba compiles one loop at a time in a process, so only another process can use a second core. It
puts loops in the cache, and names each in a log as it begins. The first process waits for the one
in hand, and compiles any other for itself. This does not import Numba.
"""

import gc
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path

from ifsrender.jit.cache_folder import CACHE_FOLDER

_PAUSE = 0.02  # seconds between looks at the log

writing_to_cache = threading.Lock()  # the second process does not end while this is held

_on_miss: list[Callable[[str], None]] = []


def take_turns(loop: str) -> None:
    """Call this when a loop is not in the cache, and then look again before compiling it."""
    for action in _on_miss:
        action(loop)


# The first process.


@contextmanager
def compiling_ahead(module: str) -> Iterator[None]:
    """Run the module's `rehearse` in a second process, and stop that on the way out.

    It is done once for each cache, and not where the cache cannot be written.
    """
    log = CACHE_FOLDER / f"{module}.log"
    with ExitStack() as on_exit:
        with suppress(OSError):
            process = _started(module, log)
            on_exit.callback(process.communicate, b"stop")
            _on_miss.append(partial(_wait_for, process, log))
            on_exit.callback(_on_miss.pop)
        yield


def _started(module: str, log: Path) -> "subprocess.Popen[bytes]":
    """The second process. Raises OSError if its log is there already, or cannot be made."""
    program = f"from {__name__} import run_rehearsal; run_rehearsal({module!r})"
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("x") as output:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", program],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # the same packages
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # or Ctrl-C might stop it in the middle of a file
        )


def _wait_for(process: "subprocess.Popen[bytes]", log: Path, loop: str) -> None:
    """Wait while the second process is compiling this loop."""
    with suppress(OSError):
        while process.poll() is None and log.read_bytes().splitlines()[-1:] == [loop.encode()]:
            time.sleep(_PAUSE)


# The second process.


def run_rehearsal(module: str) -> None:
    """Call the module's `rehearse`, with the log as the standard output, and end the process."""
    threading.Thread(target=_end_when_told, daemon=True).start()
    _on_miss.append(partial(print, flush=True))
    gc.disable()  # compiling makes many objects, and the process is short-lived
    import_module(module).rehearse()
    os._exit(0)  # without the slow freeing of those objects


def _end_when_told() -> None:
    """End this process, between two files, once its parent writes to it or has died."""
    os.read(sys.stdin.fileno(), 1)
    with writing_to_cache:
        os._exit(0)
