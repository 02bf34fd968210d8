import gc
import math
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

import pytest

from ifsrender.cli.main import main
from ifsrender.jobs import crew
from ifsrender.systems import compiler

GASKET_YAML = """\
params: {r: 1/2}
system:
  maps:
    - {scale: r, center: [0, 0]}
    - {scale: r, center: [1, 0]}
    - {scale: r, center: [0, 1]}
image: {size: 32}
render: {samples: 5e4}
"""


def pytest_collection_modifyitems(items):
    """The long files go first, or one worker would be left alone with them at the end.

    Installing has caches of its own, so meanwhile the other worker compiles the kernels for both.
    """
    first = ["test_installing", "test_examples", "test_cluster", "test_page", "test_whole_sets"]
    items.sort(key=lambda item: [*first, item.path.stem].index(item.path.stem))


def pytest_collection_finish():
    """As the command does: Numba makes many objects, and searching them for garbage is slow."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(scope="session")
def known_bounds():
    return {}


@pytest.fixture(scope="module", autouse=True)
def _bound_each_system_once(known_bounds):
    """Hundreds of tests draw the same few systems, and these depend on the equations alone."""

    def remembering(function):
        known = known_bounds.setdefault(function, {})

        def remembered(equations, *others):
            arrays = equations.target, equations.source, equations.share, equations.maps.affine
            key = *(each.tobytes() for each in arrays), *others
            if key not in known:
                known[key] = function(equations, *others)
            return deepcopy(known[key])

        return remembered

    with pytest.MonkeyPatch.context() as patch:
        for name in ("proven_boxes", "settling_steps"):
            patch.setattr(compiler, name, remembering(getattr(compiler, name)))
        yield


@pytest.fixture(autouse=True)
def _start_no_workers(monkeypatch):
    """Whether they start depends on timing, and they would not see what a test has patched."""
    monkeypatch.setattr(crew, "_WORTH_STARTING", {"fork": math.inf, "spawn": math.inf})


class Outcome(NamedTuple):
    status: int
    out: bytes
    err: str


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files in a fresh working folder, which has gasket.yaml in it."""
    monkeypatch.chdir(tmp_path)

    def write_file(content, name="scene.yaml"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    write_file(GASKET_YAML, "gasket.yaml")
    return write_file


@pytest.fixture
def run(write, capsysbinary):
    """Runs the command line in this process."""

    def run_command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        out, err = capsysbinary.readouterr()
        return Outcome(stop.value.code, out, err.decode())

    return run_command


@pytest.fixture
def compilations(monkeypatch):
    """The systems that get compiled."""
    systems, define = [], compiler.definition_of
    monkeypatch.setattr(
        compiler, "definition_of", lambda each: systems.append(each) or define(each)
    )
    return systems
