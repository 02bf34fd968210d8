"""Other programs' pictures of flames. Environment variables name your own installs.

EMBERRENDER        Fractorium's emberrender
JWILDFIRE          a command that runs JWildfire's org.jwildfire.cli.FlameRenderer
JWILDFIRE_BATCH    in its place, a command that takes a seed and many files, and draws each
                   a.flame as a.png, at its own size, quality and filter
JWILDFIRE_VERSION  which neither of those tells
DRAWN              a folder that keeps the pictures, so that none is drawn twice
"""

import hashlib
import os
import re
import shutil
import subprocess
from abc import ABC, abstractmethod
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

from benchmark.flam3 import flam3_render
from tests.flames import FRACTORIUM, JWILDFIRE, settings_of, with_settings

Pair = tuple[np.ndarray, np.ndarray]  # one flame's pictures, at two seeds


class Program(ABC):
    """A renderer that we are compared with."""

    name: str
    missing: str | None  # what to do, if it cannot be run

    @abstractmethod
    def version(self) -> str: ...

    @abstractmethod
    def draw(self, paths: list[Path], seed: int) -> None:
        """Write a.png beside each a.flame that the program can draw."""

    def as_drawn(self, text: str) -> str:
        """The flame with whatever the command line overrides, for a fair comparison."""
        return text

    def pairs(self, texts: list[str]) -> list[Pair | None]:
        """Each flame's pictures, or None if the program did not draw it."""
        both = zip(self._pictures(texts, 1), self._pictures(texts, 2), strict=True)
        return [None if one is None or two is None else (one, two) for one, two in both]

    def _pictures(self, texts: list[str], seed: int) -> list[np.ndarray | None]:
        with TemporaryDirectory() as scratch:
            kept = Path(os.environ.get("DRAWN", scratch), f"{self.name} {self.version()} {seed}")
            kept.mkdir(parents=True, exist_ok=True)
            pictures = [kept / f"{hashlib.sha1(text.encode()).hexdigest()}.png" for text in texts]
            wanted = {}
            for text, picture in zip(texts, pictures, strict=True):
                if not picture.exists() and text == self.as_drawn(text):
                    wanted[picture] = Path(scratch, f"{picture.stem}.flame")
                    wanted[picture].write_text(text, "utf-8")
            if wanted:
                self.draw([*wanted.values()], seed)
            for picture, path in wanted.items():
                if path.with_suffix(".png").exists():
                    shutil.move(path.with_suffix(".png"), picture)
            return [
                np.asarray(Image.open(each).convert("RGB")) if each.exists() else None
                for each in pictures
            ]


def _run(*command: object) -> str:
    return subprocess.run([*map(str, command)], capture_output=True, text=True).stdout


def _command(variable: str) -> str | None:
    return shutil.which(os.environ.get(variable, ""))


class Flam3(Program):
    name = "flam3"
    missing = None if shutil.which("flam3-render") else "install flam3-utils"

    def version(self) -> str:
        return "3.1.1"

    def draw(self, paths: list[Path], seed: int) -> None:
        for path in paths:
            flam3_render(path.read_text("utf-8"), path.parent, seed=seed, isaac_seed=seed)
            path.with_name("flam3.png").rename(path.with_suffix(".png"))


class Fractorium(Program):
    name = FRACTORIUM
    command = _command("EMBERRENDER")
    missing = None if command else "set EMBERRENDER to its emberrender"

    def version(self) -> str:
        return _run(self.command, "--version").strip()

    def draw(self, paths: list[Path], seed: int) -> None:
        """All in one run, as it is slow to start; then singly any that this left out."""
        options = "--nthreads=1", f"--isaac_seed={seed}"
        named = (with_settings(path.read_text("utf-8"), name=path.stem) for path in paths)
        together = paths[0].with_name("together.flame")
        together.write_text(f"<flames>{''.join(named)}</flames>", "utf-8")
        _run(self.command, f"--in={together}", "--name_enable", *options)
        for path in paths:
            if not (picture := path.with_suffix(".png")).exists():
                _run(self.command, f"--in={path}", f"--out={picture}", *options)


class JWildfire(Program):
    name = JWILDFIRE
    stock, batch = _command("JWILDFIRE"), _command("JWILDFIRE_BATCH")
    missing = None if stock or batch else "set JWILDFIRE to its command line"

    def version(self) -> str:
        return os.environ.get("JWILDFIRE_VERSION", "of unknown version")

    def as_drawn(self, text: str) -> str:
        return text if self.batch else with_settings(text, filter=0.75, oversample=1)

    def draw(self, paths: list[Path], seed: int) -> None:
        if self.batch:
            _run(self.batch, seed, *paths)
            return
        for path in paths:
            text = path.read_text("utf-8")
            settings = settings_of(text)
            width, height = settings["size"].split()
            # It takes no seed. A blur of no weight uses up random numbers, and moves no point.
            blur = "<xform " + 'pre_blur="0" ' * (seed - 1)
            path.write_text(re.sub(r"<xform (?![^>]*pre_blur)", blur, text), "utf-8")
            _run(self.stock, "-f", path, "-w", width, "-h", height, "-q", settings["quality"])


FLAM3 = Flam3()
OTHERS: dict[str, Program] = {each.name: each for each in (Fractorium(), JWildfire())}
