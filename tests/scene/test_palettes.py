"""Palettes by name, and from other programs' files."""

import cmap
import numpy as np
import pytest
from PIL import ImageColor

from ifsrender.scene.colors import palette_table
from tests.support import GASKET, load


def test_a_name_that_several_collections_share_is_taken_in_silence(caplog):
    assert len(np.unique(palette_table("RdBu"), axis=0)) > 100
    assert not caplog.records


@pytest.mark.parametrize("name", sorted({*cmap.Catalog().short_keys()} & {*ImageColor.colormap}))
def test_a_name_of_both_a_colour_and_a_palette_reaches_both(name):
    def is_one_color(palette):
        table = palette_table(load(GASKET, color={"palette": palette}).color.palette)
        return np.array_equal(table[0], table[-1])

    assert is_one_color(name) == (name not in ("gray", "grey"))
    assert is_one_color([name])
    assert not is_one_color(f"cmap:{name}")
