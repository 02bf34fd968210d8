"""Fractint's .ifs and .map files."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import ifsrender
from tests.support import FIXTURES, GASKET, load, refusal

QUIRKS = FIXTURES / "quirks.ifs"
SMALL = ["--size", "24", "--samples", "1e4"]
ROWS = ".5 0 0 .5 0 0 .5\n.5 0 0 .5 1 1 .5"


def weights(scene):
    return [map_.weight for map_ in scene.system.maps]


@pytest.mark.parametrize(
    ("entry", "drawn"),
    [
        ("SHORT_sum", [0.2, 0.2, 0.6]),
        ("long_sum", [0.5, 0.4, 0.1]),
        ("negative", [0.5, 0, 0.2, 0.3]),
    ],
)
def test_weights_are_what_fractint_draws(entry, drawn):
    with pytest.warns(ifsrender.RenderWarning, match=f"count as {' '.join(map(str, drawn))}"):
        assert weights(ifsrender.load(QUIRKS, entry=entry)) == drawn


def test_rows_need_not_be_lines():
    maps = ifsrender.load(QUIRKS, entry="wrapped*/rows!").system.maps
    assert [each.coefficients for each in maps] == [
        (0.5, 0, 0, 0.5, 0, 0),
        (0.5, 0, 0, 0.5, 0.5, 0.5),
    ]


@pytest.mark.parametrize("entry", ["tetra", "TETRA (3D)", "tetra(3d)"])
def test_a_solid_entry(entry):
    last = ifsrender.load(QUIRKS, entry=entry).system.maps[-1].geometry()
    assert last.apply([0], np.array([[2, 4, 6]])).tolist() == [[1, 2, 4]]


@pytest.mark.parametrize(
    "content",
    [
        f"é {{\r\n{ROWS}\r\n}}\r\n\x1a\0\0".encode("cp437"),
        f"; {{\n}}\né\n\n{{ ; }}\n{ROWS.replace(' ', chr(9))}}}".encode("utf-16"),
        "é{5e-1,-.000000,0,.5,0,0,.5 +.5 0 0 0.5 1. 1 .5}".encode("utf-8-sig"),
    ],
    ids=["DOS", "UTF-16", "one line"],
)
def test_ways_to_write_one_entry(content, write):
    plain = ifsrender.load(write(f"é {{{ROWS}}}", "plain.ifs"))
    assert ifsrender.load(write(content, "A.IFS"), entry="É") == plain


@pytest.mark.parametrize("count", [2, 7])
def test_rows_without_a_probability_are_weighed_automatically(count, write):
    rows = "\n".join(f".1 0 0 .1 {n} 0" for n in range(count))
    assert weights(ifsrender.load(write(f"a {{\n{rows}}}", "a.ifs"))) == [None] * count


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("a { }", "a.ifs:1:3: a: is empty"),
        ("a {\n .5 x }", "a.ifs:2:5: a: 'x' is not a number"),
        ("a { 1 2 3 }", "a.ifs:1:3: a: has 3 numbers, which is not whole rows of 7"),
        ("a { 1 2 3", "a.ifs:1:3: a: is never closed"),
        ("a {" + " 1" * 13 + "}", "add (3D) to its name"),
        ("a {\n1e999 0 0 0 0 0 1}", "a.ifs:2:1: a: system.maps[0].affine[0]: "),
        ("nothing here", "a.ifs: has no entries"),
    ],
)
def test_a_broken_entry_is_located(text, error, write):
    assert error in refusal(ifsrender.load, write(text, "a.ifs"))


def test_several_entries_are_listed_and_a_wrong_name_is_answered(run):
    outcome = run(QUIRKS, "-o", "a.png")
    assert outcome.status == 2
    assert outcome.err.splitlines()[1:4] == ["  short_sum", "  long_sum", "  negative"]
    assert "did you mean 'stretches'" in run(QUIRKS, "--entry", "streches", "-o", "a.png").err


def test_broken_entries_do_not_block_the_others(run):
    outcome = run(QUIRKS, "--all", "-o", "out/{name}.png", *SMALL)
    assert outcome.status == 2
    assert outcome.err.endswith("6 rendered, 2 failed\n")
    names = "Wrapped_rows_ long_sum negative short_sum stretches tetra"
    assert sorted(path.stem for path in Path("out").iterdir()) == names.split()


def test_names_are_made_safe_and_distinct(run, write):
    names = [
        "../../up",
        "/root",
        "Twin",
        "twin",
        "twin-2",
        "..",
        "nul",
        "\x1b[2J",
        "open {",
        "after",
    ]
    write("".join(f"{name}\n{{{ROWS}}}\n" for name in names), "a.ifs")
    run("a.ifs", "--all", "-o", "out/{name}.png", *SMALL)
    assert {path.name for path in Path().iterdir()} == {"a.ifs", "gasket.yaml", "out"}
    assert len(list(Path("out").glob("*.png"))) == len(names)
    assert "\x1b" not in run("a.ifs", "-o", "a.png").err


@pytest.mark.parametrize("suffix", ["yaml", "toml"])
@pytest.mark.parametrize(
    ("name", "entry"), [("quirks.ifs", "negative"), ("flames.flame", "mobius")]
)
def test_a_converted_entry_renders_the_same_bytes(run, name, entry, suffix):
    assert run("convert", FIXTURES / name, "--entry", entry, "-o", f"a.{suffix}").status == 0
    direct = run(FIXTURES / name, "--entry", entry, "-o", "-", *SMALL).out
    assert run(f"a.{suffix}", "-o", "-", *SMALL) == (0, direct, "")


def test_a_converted_entry_has_a_line_for_each_map(run):
    text = run("convert", QUIRKS, "--entry", "short_sum").out.decode()
    assert "\n    - {affine: [0.5, 0, 0, 0.5, 0, 0.5], weight: 0.6}\n" in text


def test_a_map_file_is_a_palette(write):
    write("system: {maps: [{scale: 0.5}]}\ncolor: {palette: Old.MAP}", "inner/a.yaml")
    shutil.copy(FIXTURES / "quirks.map", "inner/Old.MAP")
    colors = ["#000000", "#ff8000", "#0a141e", "#ffffff"]
    assert ifsrender.load("inner/a.yaml").color.palette == colors


@pytest.mark.parametrize(
    ("text", "words"), [("1 2 3\n4 5\n", "too few numbers on line 2"), ("hello", "has no colours")]
)
def test_a_broken_map_file(text, words, write):
    assert words in refusal(load, GASKET, color={"palette": write(text, "a.map")})
