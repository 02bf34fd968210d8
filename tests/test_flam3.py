"""Our pictures of flames against flam3 3.1.1's, which benchmark/blocks.py made."""

import numpy as np
import pytest
from PIL import Image

from tests.flames import KEPT, our_blocks, unlikeness
from tests.support import FIXTURES

_SHEET = np.asarray(Image.open(FIXTURES / "flam3-blocks.png"), float)
THEIRS = dict(zip(KEPT, (np.hsplit(row, 2) for row in np.vsplit(_SHEET, len(KEPT))), strict=True))


@pytest.mark.parametrize("name", KEPT)
def test_a_flame_looks_as_flam3_draws_it(name, write):
    assert unlikeness(our_blocks(write(KEPT[name], "a.flame")), *THEIRS[name]) < 0.7


def test_no_kept_picture_would_pass_for_another():
    for name, pair in THEIRS.items():
        assert [
            other for other, (first, _) in THEIRS.items() if unlikeness(first, *pair) < 0.7
        ] == [name]
