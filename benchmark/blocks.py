"""`python -m benchmark.blocks` has flam3-render draw the pictures that the tests keep."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

from benchmark.flames import theirs
from tests.flames import KEPT, blocks
from tests.support import FIXTURES

with TemporaryDirectory() as folder:
    rows = [[blocks(theirs(text, Path(folder), seed)) for seed in (1, 2)] for text in KEPT.values()]
sheet = np.vstack([np.hstack(row) for row in rows])
Image.fromarray(np.rint(sheet).astype(np.uint8)).save(FIXTURES / "flam3-blocks.png", optimize=True)
