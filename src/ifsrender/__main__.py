"""The entry point. It is small, so that Ctrl-C is met from the first moment."""

import atexit
import gc
import os
import signal
import sys
from contextlib import suppress


def start() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts are cleared away
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on our cores
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it searches every package for some
    gc.set_threshold(400_000)  # importing Numba makes many objects, and no garbage
    ends: list[SystemExit] = []
    atexit.register(_leave_at_once, ends)  # the first to be registered is the last to run
    try:
        from ifsrender.cli.main import main
    except KeyboardInterrupt:
        sys.exit(130)
    try:
        main()
    except SystemExit as end:
        ends.append(end)
        raise


def _leave_at_once(ends: list[SystemExit]) -> None:
    """End a process that is exiting in good order, without freeing its objects one by one."""
    if ends and isinstance(status := ends[0].code, int):
        with suppress(OSError, ValueError):  # Python's own way out then tells of it
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            os._exit(status)


if __name__ == "__main__":
    start()
