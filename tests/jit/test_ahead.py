"""The second process, which compiles ahead, starts once and never outlives the first."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from ifsrender.jit import ahead
from ifsrender.jit.ahead import compiling_ahead, take_turns

pytestmark = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")

# It holds the pipe open for as long as it lives, and would never end by itself.
ENDLESS = """
import threading

def rehearse():
    with open("pipe", "w") as pipe:
        print("begun", file=pipe, flush=True)
        threading.Event().wait()
"""

# It goes on writing until after it has been told to stop.
WRITING = """
import threading
from ifsrender.jit.ahead import writing_to_cache

def rehearse():
    with writing_to_cache, open("pipe", "w") as pipe:
        print("begun", file=pipe, flush=True)
        threading.Event().wait(0.3)
        print("whole", file=pipe, flush=True)
    threading.Event().wait()
"""

# It takes a while over one loop, and then fails in the middle of another.
TWO_LOOPS = """
import time
from pathlib import Path
from ifsrender.jit.ahead import take_turns

def rehearse():
    take_turns("first")
    Path("pipe").write_text("begun")
    time.sleep(0.3)
    Path("first").touch()
    take_turns("second")
    raise MemoryError
"""


@pytest.fixture(autouse=True)
def empty_cache(write, monkeypatch):
    write(ENDLESS, "modules/endless.py")
    write(WRITING, "modules/writing.py")
    write(TWO_LOOPS, "modules/two_loops.py")
    os.mkfifo("pipe")
    monkeypatch.syspath_prepend(Path("modules").resolve())
    monkeypatch.setattr(ahead, "CACHE_FOLDER", Path("cache/kernels"))


def test_it_has_ended_when_an_interrupted_block_has():
    with pytest.raises(KeyboardInterrupt), compiling_ahead("endless"):
        pipe = os.open("pipe", os.O_RDONLY)
        assert os.read(pipe, 99).startswith(b"begun")
        take_turns("a loop that it has not begun")  # is not waited for
        raise KeyboardInterrupt
    os.set_blocking(pipe, False)  # so that this raises if the other end is still open
    assert os.read(pipe, 99) == b""
    os.close(pipe)


def test_the_loop_in_hand_is_waited_for_until_it_is_done_or_the_process_fails():
    with compiling_ahead("two_loops"):
        assert Path("pipe").read_text() == "begun"
        take_turns("first")
        assert Path("first").exists()
        take_turns("second")


def test_it_finishes_the_file_in_hand():
    with compiling_ahead("writing"):
        pipe = Path("pipe").open()  # noqa: SIM115
        assert pipe.readline() == "begun\n"
    with pipe:
        assert pipe.read() == "whole\n"


def test_it_ends_when_its_parent_is_killed():
    program = """
import sys
sys.path.append("modules")
from ifsrender.jit.ahead import compiling_ahead
with compiling_ahead("endless"):
    input()
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache"}
    command = [sys.executable, "-c", program]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as parent,
        Path("pipe").open() as pipe,
    ):
        assert pipe.readline() == "begun\n"
        parent.kill()
        assert pipe.read() == ""


@pytest.mark.parametrize(("is_writable", "starts"), [(True, 1), (False, 0)])
def test_it_starts_once_for_a_cache_that_can_be_written(monkeypatch, is_writable, starts):
    if not is_writable:
        Path("cache").touch()
    tries = []

    def fail_to_start(command, **_):
        tries.append(command)
        raise OSError

    monkeypatch.setattr(subprocess, "Popen", fail_to_start)
    for _ in range(2):
        with compiling_ahead("endless"):
            pass
    assert len(tries) == starts
