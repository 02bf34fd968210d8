"""Tables of coefficients, as books print them and spreadsheets save them."""

import io
import math
import random
import sys
import warnings
from contextlib import suppress
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import ifsrender
from ifsrender.importers.formats import is_scene_file
from ifsrender.importers.tables.numbers import number_of
from tests.conftest import GASKET_YAML
from tests.support import FERN_ROWS, refusal

pytestmark = pytest.mark.filterwarnings("error::ifsrender.RenderWarning")

WEIGHTS = [0.01, 0.85, 0.07, 0.07]
FERN = [[*row, weight] for row, weight in zip(FERN_ROWS, WEIGHTS, strict=True)]
HALVES = ".5,0,0,.5,0,0\n.5,0,0,.5,1,0\n"


def table(line="{a},{b},{c},{d},{e},{f},{p}", above="", below=""):
    """The fern, with each map in the form of `line`."""
    rows = (dict(zip("abcdefp", row, strict=True)) for row in FERN)
    lines = (line.format(n=n + 1, i=n, pc=f"{100 * r['p']:g}", **r) for n, r in enumerate(rows))
    return above + "\n".join(lines) + "\n" + below


def rows_of(scene):
    rows = [[*each.coefficients, each.weight] for each in scene.system.maps]
    return np.array([[float(each) for each in row if each is not None] for row in rows])


NUMBERED = "{n},{a},{b},{c},{d},{e},{f},{p}"
FERNS = {
    "bare": table(),
    "header": table(above="a,b,c,d,e,f,p\n"),
    "barnsley": table(NUMBERED, "Table III.3. IFS code for a fern\n\nw,a,b,c,d,e,f,p\n"),
    "numbered": table(NUMBERED),
    "labelled": table("f{n},{a},{b},{c},{d},{e},{f},{p},a leaf"),
    "hashes": table("#" + NUMBERED),
    "f twice": table("f{n},{a},{b},{c},{d},{e},{f},{p}", "f,a,b,c,d,e,f,p\n"),
    "by rows": table("{a},{b},{e},{c},{d},{f},{p}", "A,B,E,C,D,F,Probability\n"),
    "p first": table("{p},{a},{b},{c},{d},{e},{f}", "w,a_i,b_i,c_i,d_i,e_i,f_i\n"),
    "lettered by rows": table("{a},{b},{e},{c},{d},{f},{p}", "x' = ax + by + c\na,b,c,d,e,f,p\n"),
    "as in SVG": table("{a},{c},{b},{d},{e},{f},{p}", "", "x' = a*x + c*y + e\n"),
    "indices": table(above="a₁₁,a₁₂,a₂₁,a₂₂,b₁,b₂,weight\n"),
    "augmented": table("{a},{b},{e},{c},{d},{f},{p}", "m00,m01,m02,m10,m11,m12,p\n"),
    "pandas": table("{i},{a},{b},{c},{d},{e},{f},{p}", ",0,1,2,3,4,5,6\n"),
    "R": table('"{n}",{a},{b},{c},{d},{e},{f},{p}', '"a","b","c","d","e","f","p"\n'),
    "nameless": table(above="V1,V2,V3,V4,V5,V6,V7\n"),
    "numpy": table("{a:e} {b:e} {c:e} {d:e} {e:e} {f:e} {p:e}", "# a b c d e f p\n"),
    "comments": table(above="# 9,9,9,9,9,9,9\n", below="# 9,9,9,9,9,9,9\n"),
    "german": table(NUMBERED, "sep=,\n").replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
    "quoted commas": table('"{a}";"{b}";"{c}";"{d}";"{e}";"{f}";"{p}"')
    .replace(".", ",")
    .replace(";", ","),
    "tabs": table().replace(",", "\t").replace(".", ",").replace("-", "−"),
    "percent": table("{a},{b},{c},{d},{e},{f},{pc} %"),
    "margins": table(
        ",," + NUMBERED + ",,", ',"A fern,\nin 2-D",,\n,,,\n', ",,Total,,,,,,,1\n,,\n"
    ),
    "sum": table(above="a,b,c,d,e,f,p\n", below=",,,,,,1\nSource: a book\n"),
    "spaces": table("w{n}   {a} {b}  {c} {d} {e} {f} {p}", "A fern\n  a b c d e f p\n-------\n"),
    "markdown": table(" | {a}|{b}|{c}|{d}|{e}|{f}|{p}|", "|a|b|c|d|e|f|p|\n|--|:-:|--|\n"),
    "latex": table(r"$w_{n}$ & {a} & ${b}$ & {c} & {d} & {e} & {f} & {p} \\", "\\hline\n"),
}


@pytest.mark.parametrize("name", FERNS)
def test_the_fern_however_it_is_saved(write, name):
    assert rows_of(ifsrender.load(write(FERNS[name], "a.csv"))).tolist() == FERN
    assert rows_of(ifsrender.loads(FERNS[name])).tolist() == FERN
    assert is_scene_file(Path("a.csv"))


def test_random_tables_in_random_forms(write):
    chance = random.Random(1)
    for _ in range(150):
        names = list(chance.choice(["abcdef", "abcdefghijkl"]))
        rows = np.round([[chance.uniform(-0.9, 0.9) for _ in names] for _ in range(4)], 3)
        if chance.random() < 0.5:
            names, rows = [*names, "p"], np.column_stack([rows, WEIGHTS])
        has_header, has_labels = chance.random() < 0.5, chance.random() < 0.5
        order = chance.sample(range(len(names)), len(names)) if has_header else slice(None)
        cells = np.vstack([names, rows.astype(str)])[:, order].tolist()
        if has_labels:
            cells = [[str(number or "map"), *row] for number, row in enumerate(cells)]
        separator, mark = chance.choice([",.", ";.", ";,", "\t.", "\t,"])
        quote = chance.choice(["", '"'])
        lines = [
            separator.join(quote + cell.replace(".", mark) + quote for cell in row)
            for row in cells[not has_header :]
        ]
        text = chance.choice(["\n", "\r\n", "\r", "\n\n"]).join(
            [chance.choice(["", "Maps"]), *lines]
        )
        content = text.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))
        assert rows_of(ifsrender.load(write(content, "a.tsv"))).tolist() == rows.tolist(), text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("− 1/3", -1 / 3), ("–0,5", -0.5), ("½", 0.5), ("-1½", -1.5), ("1 1/4", 1.25)],
        *[("1⁄3", 1 / 3), ("=1/3", 1 / 3), ("'1/3", 1 / 3), ('="0.5"', 0.5), ("7%", 0.07)],
        *[("√3/4", 3**0.5 / 4), ("-2√3", -2 * 3**0.5), (r"$-\frac{1}{2}$", -0.5), ("0·85", 0.85)],
        *[("1,5E-01", 0.15), ("1.5D-1", 0.15), ("2×10⁻¹", 0.2), ("30°", 30), ("2π", 2 * math.pi)],
    ],
)
def test_spellings_of_numbers(text, value):
    assert number_of(text).value == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["3-Jan", "01-Feb", "02. Mrz", "Jan-03", "1/3/2024", "2024-01-03", "01.03.24", "01/03"]
)
def test_a_fraction_that_became_a_date(write, text):
    content = f"{text},0,0,.5,0,0,.5\n{text},0,0,.5,1,0,.5\n"
    assert f"a.csv:1:1: '{text}' is a date" in refusal(ifsrender.load, write(content, "a.csv"))


@pytest.mark.parametrize(
    ("header", "angle"), [("r,s,θ,φ,e,f", "90"), ("r,s,theta (rad),phi,h,k", "1.5707963267949")]
)
def test_scales_and_angles(header, angle):
    scene = ifsrender.loads(f"{header}\n.5,.25,{angle},0,1,2\n.5,.25,0,{angle},0,0")
    expected = [[0, 0, 0.5, 0.25, 1, 2], [0.5, -0.25, 0, 0, 0, 0]]
    assert rows_of(scene) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("", "1:1: has no rows of numbers"),
        (HALVES + ".5,0,O,.5,0,1", "3:6: 'O' is not a number"),
        (HALVES + "#REF!,0,0,.5,0,1", "3:1: '#REF!' is a spreadsheet's error"),
        (HALVES + ".5,0,(0.1),.5,0,1", "3:6: '(0.1)' may be negative"),
        (HALVES + ".5,0,0,.5,45294,1", "3:11: '45294' may be a date"),
        (HALVES + '.5,0,0,.5,"1,000",1', "3:11: '1,000' may have a decimal mark or"),
        (HALVES + ".5,0,,.5,0,1", "3:1: has 5 numbers, and line 1 has 6"),
        (HALVES + ".5", "3:1: '.5' starts a map that lacks numbers"),
        (HALVES + "Another\n" + HALVES, "3:1: 'Another' stands among the maps"),
        ("".join(f"{n},.5,0,0,.5,0,0\n" for n in "xxyy"), "3:1: 'y' seems to start a second"),
        ("0,.5,0,0,.5,0,.5\n1,.5,0,0,.5,1,.5", "1:1: '0' may be a label, or else it is a"),
        (table("{n},{a},{b},{c},{d},{e}"), "1:1: has 5 numbers beside its label"),
        (table("{p},{a},{b},{c},{d},{e},{f}"), "1:1: '0.01' may be a or p"),
        ("0,5,0,0,0,0,0,5,0,0,0,0\n" * 2, "1:1: has only whole numbers"),
        (".5,.5,45,45,0,0", "1:10: '45' is large for d, and may be an angle"),
        ("r,s,theta,phi,e,f\n.5,.5,2,2,0,0", "1:5: 'theta' may be in degrees or radians"),
        ("scale,angle,x,y\n.5,π/3,0,0\n.5,60,1,0", "3:4: '60' seems to be in degrees"),
        (HALVES + ".5,1/2√3,0,.5,0,1", "3:4: '1/2√3' may divide by its root"),
        ("a,b,c,d,e,p\n" + HALVES, "1:1: the header lacks f"),
        ("a,b,c,d,e,f,b\n" + HALVES, "1:13: 'b' is a second column for b"),
        ("xx,xy,yx,yy,u,v\n" + HALVES, "1:1: 'xx' starts a header that names no coefficients"),
        (table(above="a,b,c,d,e,f\n"), "2:16: '0.01' is in a column that has no heading"),
        (table("{a},{b},{c},{d},{e},{f},{n}", "a,b,c,d,e,f,w\n"), "1:13: 'w' may head labels"),
        ("a,b,c,d,e,f,p\n.5,0,0,.5,0,0,1\n.5,0,0,.5,1,0,", "3:13: this row has no p"),
        ("".join(f"{n},0,0,0,0,0,0\n" for n in "abcdef"), "1:1: 'a' to 'f' label rows"),
        (".4,0,0,.5,0,0,2\n.5,0,0,.5,1,0,-1", "2:15: system.maps[1].weight"),
        ("1\n" * 50_000, "40001:1: is too large"),
    ],
    ids=count(),
)
def test_refusals_say_where_and_why(write, text, start):
    assert refusal(ifsrender.load, write(text, "a.csv")).startswith(f"a.csv:{start}")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("{a},{b},{e},{c},{d},{f},{p}"), "look like a b e c d f"),
        (".5,0,0,0,0,.5,0,0,0,0,.5,1", "look like a b c j d e f k g h i l"),
        (".5,.5,0,0,0,0\n.5,.5,0,0,1,0", "look like r s theta phi e f"),
        (table() + table(), "add up to 2,"),
        (table(above="a,b,c,d,e,f,rho\n"), "the column 'rho' is left out"),
    ],
    ids=range(5),
)
def test_doubts_are_told(text, words):
    with pytest.warns(ifsrender.RenderWarning, match=words):
        ifsrender.loads(text)


def test_a_label_and_six_numbers_have_no_weights():
    assert rows_of(ifsrender.loads(table("{n},{a},{b},{c},{d},{e},{f}"))).tolist() == FERN_ROWS


def test_damaged_tables_never_crash(write):
    chance = random.Random(2)
    for _ in range(600):
        letters = list(chance.choice(list(FERNS.values())))
        for _ in range(chance.randrange(1, 6)):
            start = chance.randrange(len(letters) + 1)
            letters[start : start + chance.choice([0, 1, 40])] = chance.choice('",;\n\t #%/(-e09w')
        is_scene_file(Path(write("".join(letters), "a.csv")))
        with warnings.catch_warnings(action="ignore"), suppress(ifsrender.SceneError):
            ifsrender.load("a.csv")


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\x00\x01" * 50,
        "name,x,y,z,r\nball,0,0,0,1\n",
        "day,low,high,rain,wind,sun,snow\n1,.2,.3,.4,.5,.6,.7\n",
        "1,12.5,30,7,0.2,19,4\n2,11.5,31,7,0.3,18,4\n",
        ".1,.2,.3,.4,.5,.6,.7\n" * 5000,
    ],
    ids=range(6),
)
def test_other_data_is_no_scene_file(write, content):
    assert not is_scene_file(Path(write(content, "a.csv")))


def test_a_table_with_a_fault_is_still_a_scene_file(write):
    assert is_scene_file(Path(write("a,b,c,d,e,f\n.5,0,?,.5,0,0", "a.csv")))
    assert is_scene_file(Path("gasket.yaml"))


def test_other_formats_are_not_taken_for_tables(write):
    assert ifsrender.load(write(GASKET_YAML, "a.csv")) == ifsrender.load("gasket.yaml")
    assert ifsrender.loads("halves {\n" + HALVES + "}").title == "halves"


def test_a_workbook_is_named(write):
    content = b"PK\x03\x04" + bytes(26) + b"xl/workbook.xml"
    assert "save its table of maps as CSV" in refusal(ifsrender.load, write(content, "a.xlsx"))


def test_from_stdin_to_a_scene(run, monkeypatch):
    text = "Cantor\n1/3;0;0;1/3;0;0\n1/3;0;0;1/3;2/3;0\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    status, out, _ = run("convert", "-")
    assert (status, b"0.6666666666666666, 0]" in out) == (0, True)


@pytest.mark.parametrize("label", ["Total", "Average", "mean", "Max"])
def test_a_row_that_sums_the_others_up_is_no_map(label):
    text = f"map,a,b,c,d,e,f\nw1,.5,0,0,.5,0,0\nw2,.5,0,0,.5,.5,0\n{label},.5,0,0,.5,.25,0"
    assert len(ifsrender.loads(text).system.maps) == 2
