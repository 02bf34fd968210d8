"""First renders, which compile all that they need."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import GASKET_YAML
from tests.test_installing import call, check_install


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_install_renders_the_fern(write, route):
    check_install(route, "fern")


def test_eight_processes_start_at_once_on_a_cold_cache(write):
    write(GASKET_YAML.replace("scale: r, center: [0, 0]", "formula: z*r"))
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache"}
    uniform = "--set", "system.probabilities=uniform"
    command = [sys.executable, "-m", "ifsrender", "scene.yaml", *uniform]
    children = [subprocess.Popen([*command, "-o", f"{n}.png"], env=environment) for n in range(8)]
    assert [child.wait() for child in children] == [0] * 8
    call(*command, "-o", "warm.png", env=environment)
    assert len({path.read_bytes() for path in Path().glob("*.png")}) == 1
