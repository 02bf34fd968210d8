"""Whole commands with worker processes, forked and spawned, and how they end."""

import json
import os
import pty
import random
import signal
import subprocess
import sys
import termios
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest
from PIL import Image

from ifsrender.jobs import stock
from tests.conftest import GASKET_YAML
from tests.jobs.test_animation import GROWING
from tests.jobs.test_crew import spawn_at_once
from tests.jobs.test_gallery import contents

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="forks, and reads /proc")

# The command, with workers from the first task on. It ends by telling whether it had any.
FORKING = [
    sys.executable,
    "-c",
    "import atexit, os, ifsrender.jobs.crew as crew, ifsrender.__main__ as main\n"
    "crew._WORTH_STARTING['fork'] = 1e-9\n"
    "os.register_at_fork(before=lambda: open('forked', 'w').close())\n"
    "main.start()",
]


def mixed_batch(write):
    """Seeded stills, with faults of loading and of rendering, warnings, and an animation."""
    chance = random.Random(26)
    texts = [GASKET_YAML.replace("1/2", f"{chance.uniform(0.2, 0.5):.3f}") for _ in range(8)]
    texts += [
        "system: 1",
        GASKET_YAML.replace("1/2", "2"),
        GASKET_YAML + "color: {palette: [black, black]}",
        GASKET_YAML + "view: {rotate: pi/4}",
        GASKET_YAML + "view: {center: [1/3, 0], width: 1e-30}",
        GROWING.replace("frames: 4", "frames: 9"),
    ]
    chance.shuffle(texts)
    return [write(text, f"in/{number:02}.yaml") for number, text in enumerate(texts)]


def told(status, out, err):
    """What a command told, but for its times. Its files are taken away and returned too."""
    scenes = [each | {"seconds": 0} for each in json.loads(out or '{"scenes": []}')["scenes"]]
    files = contents("out")
    for path in files:
        path.unlink()
    return status, scenes, err, files


BATCH = ["-o", "out/{name}-{frame}.png", "-o", "out/{name}.webp", "--json", "--threads"]


@on_linux
@pytest.mark.parametrize("is_gallery", [False, True])
def test_forked_workers_change_nothing(run, write, is_gallery):
    sources = mixed_batch(write)
    words = ["gallery", "in", "-o", "out", "--threads"] if is_gallery else [*sources, *BATCH]
    alone = told(*run(*words, 1))
    child = subprocess.run([*FORKING, *words, "3"], capture_output=True, timeout=300)
    assert told(child.returncode, child.stdout, child.stderr.decode()) == alone
    assert Path("forked").exists() and alone[2].count("warning") == 2 and len(alone[3]) > 30


def test_spawned_workers_and_scenes_on_disk_change_nothing(run, write, monkeypatch):
    spawn_at_once(monkeypatch)
    words = [*mixed_batch(write), *BATCH]
    alone = told(*run(*words, 1))
    monkeypatch.setattr(stock, "_HELD_BYTES", 5000)
    assert told(*run(*words, 2)) == alone


def started(**streams):
    """A long batch, once its workers are at work, and their ids."""
    words = ["gasket.yaml", "--each", "seed=1..300", "-o", "out/{seed}.png", "--threads", "2"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    child = subprocess.Popen([*FORKING, *words], preexec_fn=heed, start_new_session=True, **streams)
    while not Path("out/8.png").exists():
        assert child.poll() is None
        time.sleep(0.01)
    workers = Path(f"/proc/{child.pid}/task/{child.pid}/children").read_text().split()
    assert len(workers) == 2
    return child, list(map(int, workers))


def are_whole(folder):
    for path in Path(folder).iterdir():
        with Image.open(path) as picture:
            picture.load()
    return not list(Path(folder).glob(".*"))


@on_linux
def test_a_long_batch_has_one_bar_and_ctrl_c_leaves_whole_files(write):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    child, _ = started(stderr=terminal)
    os.close(terminal)
    os.killpg(child.pid, signal.SIGINT)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as file:  # noqa: PTH123
        while more := file.read(4096):
            shown += more
    assert child.wait(60) == 130 and are_whole("out")
    assert b"rendering" in shown and b"/300" in shown
    assert b"samples" not in shown and b"Traceback" not in shown


@on_linux
def test_workers_go_on_after_one_is_killed_and_end_when_their_parent_is(write):
    child, workers = started(stderr=subprocess.PIPE)
    with child:
        os.kill(workers[0], signal.SIGKILL)
        later = Path(f"out/{len(list(Path('out').iterdir())) + 10}.png")
        while not later.exists():
            assert child.poll() is None
            time.sleep(0.01)
        child.kill()
        assert b"Traceback" not in child.stderr.read()  # which ends when all workers have
    assert len(list(Path("out").glob("*.png"))) < 300
