"""Palettes by name, and from other programs' files."""

import cmap
import numpy as np
import pytest
from PIL import ImageColor

import ifsrender
from ifsrender.scene.colors import palette_table
from tests.support import GASKET, load, refusal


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


GRADIENTS = """\
; by {someone}
Fire {
gradient:
  title="Fire } index=7" smooth=no rotation=5
  index=-100 color=255 index=100
  color=16711680
opacity:
  smooth=yes index=0 opacity=255
}
Soft green {
gradient:
  smooth=yes index=0 color=0 index=200 color=65280
}
"""


def palette_in(write, text, name):
    write(text, name.partition("#")[0])
    return load(GASKET, color={"palette": name}).color.palette


def test_a_gimp_palette(write):
    text = (
        "GIMP Palette\r\nName: 1 2 3\r\nColumns: 3\r\n# 4 5 6\r\n255 128   0\t7 up\r\n  0 200 255"
    )
    assert palette_in(write, text, "a.GPL") == ["#ff8000", "#00c8ff"]


def test_a_gradient_runs_round_its_ring_with_red_in_the_low_byte(write):
    fire = palette_in(write, GRADIENTS, "a.ugr#fire")
    assert (len(fire), fire[300], fire[100]) == (400, "#ff0000", "#0000ff")
    assert fire[20] == fire[180] == "#660099"


def test_a_smooth_gradient_eases_into_its_points(write):
    soft = palette_in(write, GRADIENTS[GRADIENTS.index("Soft") :], "a.gradient")
    assert [soft[place] for place in (0, 50, 200, 350)] == [
        "#000000",
        "#002800",
        "#00ff00",
        "#002800",
    ]


def test_fractint_reads_256_colours(write):
    text = "".join(f"{n % 256} 0 0\n" for n in range(256))
    assert len(palette_in(write, text + "the end\n1 2", "a.map")) == 256
    with pytest.warns(ifsrender.RenderWarning, match="color.palette: 'a.map' has over 256"):
        assert palette_in(write, text + "0 9 9", "a.map")[-1] == "#ff0000"


@pytest.mark.parametrize(
    ("text", "name", "advice"),
    [
        ("1 2 3", "a.gpl", "its first line must be GIMP Palette"),
        ("GIMP Palette\n1 2", "a.gpl", "too few numbers on line 2"),
        ("1 2 3", "a.map#x", "remove #x"),
        ("1 2 3", "a.ugr", "has no gradient"),
        (GRADIENTS, "a.ugr", "add #NAME to choose from Fire, Soft green"),
        (GRADIENTS, "a.ugr#frie", "did you mean 'Fire'"),
        ("a {\n::x9Zk\n}", "a.ugr", "save it without compression"),
        ("a { gradient: index=0 index=9 color=1 }", "a.ugr", "has a broken point"),
        ("a { gradient: index=0 color=red }", "a.ugr", "has a broken point"),
    ],
)
def test_faulty_palette_files(write, text, name, advice):
    assert advice in refusal(palette_in, write, text, name)
