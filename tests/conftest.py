import gc
from pathlib import Path
from typing import NamedTuple

import pytest

from ifsrender.cli.main import main
from ifsrender.systems import compiling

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


def pytest_collection_finish():
    """As the command does: Numba makes many objects, and searching them for garbage is slow."""
    gc.freeze()
    gc.set_threshold(100_000)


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
    systems, define = [], compiling.definition_of
    monkeypatch.setattr(
        compiling, "definition_of", lambda each: systems.append(each) or define(each)
    )
    return systems
