"""`python -m benchmark.blocks NAME` has the programs draw the coarse pictures that the tests keep.

NAME is flam3, key_flames, or a module of tests/trials/.
benchmark/programs.py says how to name the programs.
"""

import json
import sys
from pathlib import Path

import numpy as np
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from benchmark.flam3_animate import pair_of
from benchmark.programs import FLAM3, OTHERS, Pair, Program
from tests.flames import KEPT, blocks
from tests.key_flames import CLIPS
from tests.support import FIXTURES
from tests.trials import FOLDER, trials_in


def pairs_by(program: Program, flames: dict[str, str]) -> list[Pair]:
    if program.missing:
        sys.exit(f"{program.name} is missing: {program.missing}")
    pairs = program.pairs([*flames.values()])
    if failed := [name for name, pair in zip(flames, pairs, strict=True) if pair is None]:
        sys.exit(f"{program.name} did not draw {', '.join(failed)}")
    return pairs


def save(pairs: list[Pair], path: Path, **notes: object) -> None:
    """A sheet with a row of blocks for each pair."""
    sheet = np.vstack([np.hstack([*map(blocks, pair)]) for pair in pairs])
    info = PngInfo()
    for key, value in notes.items():
        info.add_text(key, json.dumps(value), zip=key == "trials")
    Image.fromarray(np.rint(sheet).astype(np.uint8)).save(path, optimize=True, pnginfo=info)


def keep(module: str) -> None:
    pairs, digests, versions = [], [], {}
    for name, program in OTHERS.items():
        if trials := [each for each in trials_in(module) if each.program == name]:
            pairs += pairs_by(program, {each.name: each.text for each in trials})
            digests += [each.digest for each in trials]
            versions[name] = program.version()
    save(pairs, FOLDER / f"{module}.png", trials=digests, versions=versions)


for name in sys.argv[1:] or sys.exit(__doc__):
    if name == "flam3":
        save(pairs_by(FLAM3, KEPT), FIXTURES / "flam3-blocks.png")
    elif name == "key_flames":
        digests = [clip.digest for clip in CLIPS.values()]
        save([*map(pair_of, CLIPS.values())], FOLDER / f"{name}.png", trials=digests)
    else:
        keep(name)
