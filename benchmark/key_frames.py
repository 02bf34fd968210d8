"""Whether frames between key flames look as flam3-animate draws them.

FLAMES names a file or folder of sheep, and with PAIRS=folder each pair of frames is kept there.
"""

import os
import warnings
from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image

from benchmark.flam3_animate import pair_of
from benchmark.flame_speed import sheep
from benchmark.flames import QUALITY, WIDTH
from benchmark.measure import report
from tests.flames import BLOCK, blocks, resized, unlikeness, with_settings
from tests.key_flames import CLIPS, Clip, our_frame

FRAMES = 60  # of each loop and transition


def clips_of_sheep() -> dict[str, Clip]:
    """Each sheep with the next: as key frames 20 frames apart, and in a sequence of loops."""
    height = round(WIDTH * 0.75 / BLOCK) * BLOCK
    small = [(name, resized(text, WIDTH, QUALITY, height)) for name, text in sheep()]
    clips = {}
    for (name, earlier), (other, later) in pairwise(small):
        keys = [with_settings(earlier, time=0), with_settings(later, time=20)]
        clips[f"{name} to {other}"] = Clip(keys, 8)
        clips[f"{name} spinning to {other}"] = Clip(keys, FRAMES + 25, FRAMES)
    return clips | {f"{name} spinning": Clip([text], 17, FRAMES) for name, text in small}


def compare(title: str, clips: dict[str, Clip], folder: Path) -> None:
    scores = {}
    for name, clip in clips.items():
        pair, ours = pair_of(clip), our_frame(clip, folder / "ours.flam3")
        scores[name] = unlikeness(*map(blocks, (ours, *pair)))
        if kept := os.environ.get("PAIRS"):
            Image.fromarray(np.hstack([pair[0], ours])).save(Path(kept, f"{name}.png"))
    alike = sum(score <= 1 for score in scores.values())
    worst = sorted(scores, key=scores.get, reverse=True)[: max(4, len(scores) - alike)]
    listed = ", ".join(f"{name} {scores[name]:.2f}" for name in worst)
    detail = f"of the allowed distance: median {np.median([*scores.values()]):.2f}; {listed}"
    report(f"Look as in flam3-animate: {title}", f"{alike}/{len(scores)}", detail)


def run(folder: Path) -> None:
    with warnings.catch_warnings(action="ignore"):
        compare("our own key flames", CLIPS, folder)
        compare("sheep", clips_of_sheep(), folder)
