"""A real scheduler and worker processes. They work in another folder, as if on other machines."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import distributed
import numpy as np
import pytest
from PIL import Image

from ifsrender.film.sums import Sums
from ifsrender.picture.picture import Picture
from ifsrender.runtime import cluster
from tests.conftest import GASKET_YAML
from tests.jobs.test_animation import GROWING
from tests.jobs.test_blur import BLURRED
from tests.runtime.cluster_node import HOST, forbid_discovery
from tests.support import ROOT


@contextmanager
def node(*arguments, **variables):
    command = [sys.executable, "-m", "tests.runtime.cluster_node", *arguments]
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


def statuses(outcome):
    return [each["status"] for each in json.loads(outcome.out)["scenes"]]


def once(monkeypatch, owner, name, action):
    """Do something just after the first call of a method."""
    method, actions = getattr(owner, name), [action]

    def followed(*arguments):
        result = method(*arguments)
        while actions:
            actions.pop()()
        return result

    monkeypatch.setattr(owner, name, followed)


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_worker_is_killed_and_the_bytes_are_the_local_ones(run, address):
    command = ["gasket.yaml", "--size", "600", "--samples", "2e7", "-o"]
    run(*command, "local/a.exr")
    with node(address, DIE_AT="1") as doomed:
        assert run(*command, "spread/a.exr", "--scheduler", address) == (0, b"", "")
        assert doomed.wait(10) == -9
    assert files("spread") == files("local")


def test_units_that_a_worker_cuts_otherwise_are_drawn_here(run):
    """It has fewer units, so some that it is asked for differ, and the rest are missing."""
    command = ["gasket.yaml", "--size", "300", "-o", "-"]
    with node() as scheduler, node(scheduler.address, TILE="512"):
        outcome = run(*command, "--scheduler", scheduler.address)
    assert (outcome.status, outcome.out) == (0, run(*command).out)
    assert outcome.err.startswith(f"warning: {scheduler.address}: a worker cuts this scene into")


def test_a_batch_with_a_picture_a_formula_an_animation_and_a_fault(run, write, address):
    Image.fromarray(np.random.default_rng(0).integers(256, size=(300, 300), dtype=np.uint8)).save(
        "photo.png"
    )
    sources = [
        write(GASKET_YAML + "color: {by: picture, picture: photo.png}", "stolen.yaml"),
        write(
            GASKET_YAML.replace("scale: r, center: [0, 0]", "formula: z*r + z^2/99"), "formula.yaml"
        ),
        write(GASKET_YAML.replace("1/2", "2"), "diverging.yaml"),
        write(GROWING, "moving.yaml"),
    ]
    assert run(*sources, "-o", "local/{name}.png").status == 2
    outcome = run(*sources, "-o", "spread/{name}.png", "--scheduler", address)
    assert outcome.status == 2
    assert outcome.err.startswith("diverging.yaml:4:7: system.maps[0]: the system diverges")
    assert files("spread") == files("local")
    assert len(files("spread")) == 3


@pytest.mark.parametrize("frames", ["1..1", "1..2"])  # by units, and each whole
def test_blurred_frames_are_the_local_ones(run, write, address, frames):
    command = [write(BLURRED + "tonemap: [flame]\n"), "--frames", frames, "-o"]
    run(*command, "local/{frame}.png")
    assert run(*command, "spread/{frame}.png", "--scheduler", address) == (0, b"", "")
    assert files("spread") == files("local")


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
        outcome = run("gasket.yaml", "-o", "a.png", "--scheduler", address, "--json")
    assert (outcome.status, statuses(outcome)) == (1, ["failed"])
    assert outcome.err.startswith(f"{address}: the cluster failed")


def test_without_dask_its_package_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = run("gasket.yaml", "-o", "a.png", "--scheduler", f"{HOST}:1")
    assert (outcome.status, outcome.err) == (
        1,
        "--scheduler needs Dask; run pip install distributed\n",
    )


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
def test_a_batch_that_loses_its_scheduler_ends_with_a_report(run, write, monkeypatch, number):
    sources = [write(GASKET_YAML, f"{n}.yaml") for n in range(8)]
    with node() as scheduler, node(scheduler.address):

        def lose():
            monkeypatch.setattr(cluster, "_PATIENCE", 1)
            scheduler.send_signal(number)

        once(monkeypatch, Picture, "save", lose)
        outcome = run(*sources, "-o", "{name}.png", "--scheduler", scheduler.address, "--json")
    assert (outcome.status, statuses(outcome)) == (1, ["rendered"] + ["failed"] * 7)
    assert outcome.err.count(f"{scheduler.address}: the cluster failed") == 1


LONG = ["gasket.yaml", "--set", "render.method=chaos", "--samples", "6e7", "-o", "-"]


def test_losing_the_last_worker_is_told_and_the_checkpoint_is_kept(run, monkeypatch):
    """The worker goes once a unit has been added: until then, its results would die with it."""
    monkeypatch.setattr(cluster, "_WORKER_WAIT", 1)
    with node() as scheduler, node(scheduler.address) as worker:
        once(monkeypatch, Sums, "add", worker.kill)
        outcome = run(*LONG, "--checkpoint", "a.ckpt", "--scheduler", scheduler.address)
    assert outcome.status == 1
    assert [line.rpartition("; ")[2] for line in outcome.err.splitlines()] == [
        "waiting 1 s for another",
        "start some with dask worker",
    ]
    assert Path("a.ckpt").exists()
    assert run(*LONG, "--checkpoint", "a.ckpt") == run(*LONG)


def test_workers_that_join_late_are_given_work(run, monkeypatch, address):
    """More units are then under way at once than the first worker alone is given."""
    submitted, under_way, submit = [], [], cluster.Connection.submit
    monkeypatch.setattr(
        cluster.Connection, "submit", lambda *each: submitted.append(1) or submit(*each)
    )
    add = Sums.add
    monkeypatch.setattr(
        Sums, "add", lambda *each: under_way.append(len(submitted) - len(under_way)) or add(*each)
    )
    with ExitStack() as late:
        once(
            monkeypatch, Sums, "add", lambda: late.enter_context(node(address)) and time.sleep(0.6)
        )
        assert run(*LONG, "--scheduler", address).status == 0
    assert max(under_way) > 1.8 * under_way[0]


def test_a_real_process_ends_without_a_traceback_when_the_scheduler_dies(write):
    guarded = (
        "import distributed; from tests.runtime.cluster_node import forbid_discovery; "
        "distributed.utils._get_ip = forbid_discovery; "
        "from ifsrender.__main__ import start; start()"
    )
    arguments = [*LONG, "--samples", "1e11", "--checkpoint", "a.ckpt", "--checkpoint-interval", "0"]
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(ROOT)]))
    options = {
        "env": os.environ | {"PYTHONPATH": path},
        "stderr": subprocess.PIPE,
        "text": True,
    }
    with node() as scheduler, node(scheduler.address):
        command = [sys.executable, "-c", guarded, *arguments, "--scheduler", scheduler.address]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, **options) as child:
            while not Path("a.ckpt").exists():
                assert child.poll() is None, child.stderr.read()
                time.sleep(0.01)
            scheduler.kill()
            (told,) = child.stderr.read().splitlines()
    assert (child.returncode, "the cluster failed" in told) == (1, True)


@pytest.mark.parametrize("name", ["flame-rosette", "flame-orrery"])
def test_a_flame_has_the_local_bytes(name, run, address):
    command = [ROOT / f"scenes/{name}.yaml", "--size", "64", "--samples", "6e6", "-o", "-"]
    spread = run(*command, "--scheduler", address)
    assert (spread.status, spread) == (0, run(*command))
