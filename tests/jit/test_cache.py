"""The kernel cache is only a cache: nothing that befalls it changes a result."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ifsrender.jit.cache_folder import build_hash, tidy_beside

LOOPS = """
from ifsrender.jit import compiler
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.jit.pointers import at, call
import numpy as np

@helper
def twice(x):
    return 2 * x

def double(numbers: Doubles) -> None:
    numbers[0] = twice(numbers[0])

@compiler.kernel
def through(address, numbers):
    call(address, (at(numbers, 0),))

numbers = np.array([21.0])
through(compiler.address_of(double), numbers)
print(numbers[0], "hit" if through.stats.cache_hits else "miss", compiler.HAS_INTERNALS)
"""


@pytest.fixture
def run_loops(write):
    def run(before=""):
        write(LOOPS, "loops.py")
        environment = os.environ | {"NUMBA_CACHE_DIR": "cache"}
        command = [sys.executable, "-c", f"{before}\nimport loops"]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run


def flipped(data):
    middle = len(data) // 4
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


def test_a_damaged_file_is_a_miss_and_is_mended(run_loops):
    assert run_loops() == "42.0 miss True"
    for suffix, damage in [
        ("nbi", lambda data: b""),
        ("nbi", lambda data: data[: len(data) // 2]),
        ("nbc", lambda data: data[: len(data) // 2]),
        ("nbc", flipped),
    ]:
        for path in Path("cache").rglob(f"*.{suffix}"):
            path.write_bytes(damage(path.read_bytes()))
        assert run_loops() == "42.0 miss True"
    assert run_loops() == "42.0 hit True"


def test_only_the_first_compile_is_told_and_only_on_request(run_loops):
    request = "from ifsrender.jit.notice import *; on_first_compile(lambda: print('compiling'))"
    assert [run_loops(request) for _ in range(2)] == ["compiling\n42.0 miss True", "42.0 hit True"]


def test_a_full_disk_is_a_miss(run_loops):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    assert run_loops(limit) == "42.0 miss True"
    assert not [path for path in Path("cache").rglob("*") if path.is_file()]


def test_without_a_private_name_loops_are_compiled_and_cached_the_plain_way(run_loops):
    removal = "import numba.core.ccallback; del numba.core.caching.FunctionCache"
    assert [run_loops(removal) for _ in range(2)] == ["42.0 miss False", "42.0 hit False"]
    assert [path.name[:8] for path in Path("cache").iterdir()] == ["kernels-"]


def test_only_our_folders_that_are_long_unused_are_removed(write):
    own, old, fresh, read = (Path("cache", f"kernels-{digit * 16}") for digit in "0123")
    others = [Path("cache/kernels-mine"), Path("elsewhere")]
    long_ago = time.time() - 40 * 24 * 3600
    for folder in [own, old, fresh, read, *others]:
        write("code", folder / "loops" / "a.nbc")
        os.utime(
            folder / "loops" / "a.nbc", (time.time() if folder == read else long_ago, long_ago)
        )
        if folder != fresh:
            os.utime(folder, (long_ago, long_ago))
    Path("cache", f"kernels-{'4' * 16}").symlink_to("../elsewhere")

    tidy_beside(own)
    assert len(list(Path("cache").iterdir())) == 5 and not old.exists()
    tidy_beside(fresh)
    assert all((folder / "loops" / "a.nbc").exists() for folder in [own, fresh, read, *others])


def test_a_build_is_the_same_with_any_line_ends(write):
    for name, text in [("lf", b"a = 1\n"), ("crlf", b"a = 1\r\n"), ("other", b"a = 2\n")]:
        write(text, f"{name}/inner/module.py")
    assert build_hash(Path("lf")) == build_hash(Path("crlf")) != build_hash(Path("other"))
