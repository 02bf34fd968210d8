"""Flames of our own that Fractorium and JWildfire have drawn. Each module here lists `TRIALS`.

`python -m benchmark.blocks MODULE` keeps a module's coarse pictures in tests/fixtures/trials/,
with the programs' versions in the file's text.
"""

import json
import pkgutil
from functools import cache
from importlib import import_module

import numpy as np
from PIL import Image

from tests.support import FIXTURES

FOLDER = FIXTURES / "trials"
MODULES = [each.name for each in pkgutil.iter_modules(__path__)]


def trials_in(module):
    return import_module(f"{__name__}.{module}").TRIALS


@cache
def kept_for(module):
    """The blocks at two seeds, by the digest of the trial that they show."""
    with Image.open(FOLDER / f"{module}.png") as sheet:
        digests = json.loads(sheet.text["trials"])
        rows = np.vsplit(np.asarray(sheet, float), len(digests))
    return {digest: np.hsplit(row, 2) for digest, row in zip(digests, rows, strict=True)}
