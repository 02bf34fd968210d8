"""flam3-animate's frames, and flam3-genome's key frames for loops and transitions."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

from benchmark.programs import Pair
from tests.key_flames import Clip


def _run(program: str, **settings: object) -> str:
    if not shutil.which(program):
        sys.exit(f"{program} is missing: install flam3-utils, or choose other parts with ONLY=")
    variables = os.environ | {name: str(value) for name, value in settings.items()}
    return subprocess.run(program, env=variables, capture_output=True, text=True, check=True).stdout


def keys_of(clip: Clip, folder: Path) -> Path:
    """A file of the clip's key frames."""
    (keys := folder / "keys.flam3").write_text(clip.text, "utf-8")
    if clip.sequence:
        keys.write_text(_run("flam3-genome", sequence=keys, nframes=clip.sequence), "utf-8")
    return keys


def pair_of(clip: Clip) -> Pair:
    """The clip's frame, at two seeds."""
    with TemporaryDirectory() as folder:
        picture = Path(folder, "frame.png")
        settings = {"in": keys_of(clip, Path(folder)), "out": picture, "frame": clip.frame}

        def drawn(seed: int) -> np.ndarray:
            _run("flam3-animate", **settings, seed=seed, isaac_seed=seed, nthreads=1)
            return np.asarray(Image.open(picture).convert("RGB"))

        return drawn(1), drawn(2)
