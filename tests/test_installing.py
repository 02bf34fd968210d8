"""Real installs with pip: of the project, and of a third party's stage."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ifsrender
from ifsrender.tonemap import registry
from tests.support import FERN, FIXTURES, GASKET, ROOT, load, refusal, render


def call(*command, **keywords):
    return subprocess.run(command, check=True, capture_output=True, **keywords).stdout


def pip(verb, *arguments):
    call(
        sys.executable,
        "-m",
        "pip",
        verb,
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        *arguments,
    )


def checkout():
    folder = Path("checkout").resolve()
    for name in ("src", "scenes"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "All"]):
        call("git", *command, cwd=folder)
    return folder


def check_install(route, example, *flags):
    """Into the working folder, from where it renders an example."""
    if route == "wheel":
        pip("wheel", checkout())
        (source,) = Path().glob("*.whl")
    else:
        source = f"git+{checkout().as_uri()}"
    pip("install", "--no-compile", "--target", "site", source)
    environment = os.environ | {"PYTHONPATH": "site", "NUMBA_CACHE_DIR": "cache"}
    if route == "wheel":
        # Read-only, by files where the folders would go: permissions never stop root.
        environment |= {"HOME": os.devnull, "XDG_CACHE_HOME": os.devnull, "NUMBA_CACHE_DIR": ""}
        for folder in [path for path in Path("site/ifsrender").rglob("*") if path.is_dir()]:
            (folder / "__pycache__").touch()
    where = call(
        sys.executable, "-c", "import ifsrender; print(ifsrender.__file__)", env=environment
    )
    assert Path(where.decode().strip()).is_relative_to(Path("site").resolve())

    scene = call("site/bin/ifsrender", "examples", example, env=environment)
    small = "--size", "32", *flags
    picture = call("site/bin/ifsrender", "-", "-o", "-", *small, input=scene, env=environment)
    assert picture.startswith(b"\x89PNG")
    assert any(Path().rglob("*.nbi")) == (route == "git")
    assert Path("site/ifsrender/jobs/templates/page.html").is_file()
    assert Path("site/ifsrender/preview/page/index.html").is_file()


def test_a_wheel_renders_from_outside_the_checkout(write):
    """This example has kernels and a routine, and they compile soonest."""
    check_install("wheel", "polynomial-roots", "--set", "system.degree=6")


def test_a_package_adds_a_stage_through_its_entry_point(write, monkeypatch):
    assert "is not a stage" in refusal(load, FERN, tonemap=["posterize"])
    pip("install", "--target", "site", FIXTURES / "posterize")
    monkeypatch.syspath_prepend(Path("site").resolve())
    result = render(FERN, tonemap=["log", {"posterize": "1 + 2"}], color={"palette": "white"})
    assert np.unique(result.pixels).tolist() == [0, 85, 170, 255]
    assert "posterize.steps: is 0" in refusal(load, FERN, tonemap=[{"posterize": {"steps": 0}}])


def test_a_broken_plug_in_harms_only_the_scenes_that_use_it(write, monkeypatch):
    write("Name: broken\nVersion: 1", "broken-1.dist-info/METADATA")
    write(
        "[ifsrender.tonemap]\ngone = gone:Stage\nlog = gone:Log",
        "broken-1.dist-info/entry_points.txt",
    )
    monkeypatch.syspath_prepend(Path.cwd())
    assert render(GASKET).pixels.any()
    assert "tonemap[0]: the plug-in gone:Stage failed" in refusal(load, GASKET, tonemap=["gone"])


@pytest.mark.parametrize(
    "fault", [lambda _: 1 / 0, lambda level: level[1:], lambda level: level / 0]
)
def test_a_stage_that_misbehaves_is_named(monkeypatch, fault):
    class Faulty(ifsrender.Stage):
        def apply(self, tones):
            return tones.with_level(fault(tones.level))

    monkeypatch.setitem(registry.BUILT_IN, "faulty", Faulty)
    with pytest.raises(ifsrender.RenderError, match="the stage faulty"):
        _ = render(GASKET, tonemap=["faulty"]).pixels


def test_a_warm_command_imports_and_builds_nothing_that_a_plain_scene_lacks(write):
    unused = ["PIL", "numba.np.arrayobj", "tomllib", "ifsrender.runtime.checkpoints"]
    script = (
        "import sys; from ifsrender.cli.main import cli;"
        "cli.main(['gasket.yaml', '-o', 'a.png'], standalone_mode=False);"
        "from ifsrender.scene import model;"
        f"print(*sys.modules.keys() & {unused});"
        "print(*(each for each in (model.Draw, model.Form) if each.__pydantic_complete__))"
    )
    ifsrender.render(ifsrender.load("gasket.yaml"))
    assert call(sys.executable, "-c", script).split() == []


def test_a_warm_render_imports_nothing_that_only_compiling_needs(write):
    script = (
        "import sys, ifsrender; ifsrender.render(ifsrender.load('gasket.yaml')).pixels;"
        "print(*{'numba.np.linalg', 'scipy.linalg'} & sys.modules.keys())"
    )
    ifsrender.render(ifsrender.load("gasket.yaml"))
    assert call(sys.executable, "-c", script).split() == []
