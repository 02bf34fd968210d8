"""The entry point. It is small, so that Ctrl-C is met from the first moment."""

import gc
import os
import signal
import sys


def start() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts are cleared away
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on our cores
    gc.set_threshold(400_000)  # importing Numba makes many objects, and no garbage
    try:
        from ifsrender.cli.main import main
    except KeyboardInterrupt:
        sys.exit(130)
    try:
        main()
    finally:
        gc.freeze()  # or the way out would search all of those objects several times


if __name__ == "__main__":
    start()
