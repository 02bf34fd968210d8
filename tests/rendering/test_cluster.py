"""A real scheduler and worker processes. They work in another folder, as if on other machines."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import distributed
import numpy as np
import pytest
from PIL import Image

from ifsrender.rendering import cluster
from tests.conftest import GASKET_YAML
from tests.jobs.test_animation import GROWING
from tests.rendering.cluster_node import HOST, forbid_discovery
from tests.support import ROOT


@contextmanager
def node(*arguments, **variables):
    command = [sys.executable, "-m", "tests.rendering.cluster_node", *arguments]
    options = {"cwd": ROOT, "env": os.environ | variables, "text": True}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, **options
    ) as child:
        try:
            child.address = child.stdout.readline().strip()
            assert child.address.startswith(f"tcp://{HOST}:")
            yield child
        finally:
            child.kill()


@pytest.fixture(autouse=True)
def no_discovery(monkeypatch):
    monkeypatch.setattr(distributed.utils, "_get_ip", forbid_discovery)


@pytest.fixture(scope="module")
def address():
    with node() as scheduler, node(scheduler.address):
        yield scheduler.address


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_worker_is_killed_and_the_bytes_are_the_local_ones(run, address):
    command = ["gasket.yaml", "--size", "600", "--samples", "2e7", "-o"]
    run(*command, "local/a.exr")
    with node(address, DIE_AT="1") as doomed:
        assert run(*command, "spread/a.exr", "--scheduler", address) == (0, b"", "")
        assert doomed.wait(10) == -9
    assert files("spread") == files("local")


def test_a_batch_with_a_picture_a_formula_an_animation_and_a_fault(run, write, address):
    Image.fromarray(np.random.default_rng(0).integers(256, size=(300, 300), dtype=np.uint8)).save(
        "photo.png"
    )
    sources = [
        write(GASKET_YAML + "color: {by: picture, picture: photo.png}", "stolen.yaml"),
        write(GASKET_YAML.replace("scale: r, center: [0, 0]", "formula: z*r"), "formula.yaml"),
        write(GASKET_YAML.replace("1/2", "2"), "diverging.yaml"),
        write(GROWING, "moving.yaml"),
    ]
    assert run(*sources, "-o", "local/{name}.png").status == 2
    outcome = run(*sources, "-o", "spread/{name}.png", "--scheduler", address)
    assert outcome.status == 2
    assert outcome.err.startswith("diverging.yaml:4:7: system.maps[0]: the system diverges")
    assert files("spread") == files("local")
    assert len(files("spread")) == 3


def test_a_checkpoint_made_here_goes_on_there(run, address):
    def raised(name, *flags):
        command = ["gasket.yaml", "--set", "render.method=chaos", "-o", "-", "--checkpoint", name]
        run(*command)
        return run(*command, "--samples", "2e7", *flags)

    assert raised("a.ckpt", "--scheduler", address) == raised("b.ckpt")


def test_a_scheduler_that_is_not_there(run, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind((HOST, 0))
        address = f"tcp://{HOST}:{unanswered.getsockname()[1]}"
        outcome = run("gasket.yaml", "-o", "a.png", "--scheduler", address)
    assert outcome.status == 1
    assert outcome.err.startswith(f"{address}: the cluster failed")


def test_without_dask_the_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = run("gasket.yaml", "-o", "a.png", "--scheduler", f"{HOST}:1")
    assert (outcome.status, outcome.err) == (
        1,
        "--scheduler needs Dask; install ifsrender[cluster]\n",
    )
