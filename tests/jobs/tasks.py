"""Tasks for a crew. A spawned worker imports this, so it imports little."""

import os
import signal
import warnings

from ifsrender.errors import RenderError, RenderWarning


def square(task, threads):
    """The square of a number with the id of the process; or what a word asks for."""
    if task == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "fail":
        raise RenderError("failed")
    if task == "local":
        return (lambda: None), os.getpid()
    if callable(task):
        task = task()
    if task % 3 == 0:
        warnings.warn(str(task), RenderWarning, stacklevel=1)
    return task**2, os.getpid()
