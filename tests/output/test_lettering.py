"""Mathematics, fonts and the labels of panels."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pypdf import PdfReader

import ifsrender
from tests.output.test_figures import FIGURE, figure
from tests.output.test_pdf import TRIANGLES, page_of
from tests.support import refusal

STEPS = TRIANGLES | {"depth": [0, 1, 2, 3]}
SVG = "{http://www.w3.org/2000/svg}"


def fonts_of(page):
    fonts = [each.get_object() for each in page["/Resources"]["/Font"].values()]
    assert {each["/Subtype"] for each in fonts} == {"/Type0"}
    descriptors = [each["/DescendantFonts"][0]["/FontDescriptor"] for each in fonts]
    assert all("/FontFile2" in each for each in descriptors)  # which is TrueType
    return [each["/BaseFont"] for each in fonts]


@pytest.mark.parametrize(("font", "name"), [("serif", "DejaVuSerif"), ("stix", "STIXGeneral")])
def test_mathematics_ticks_and_powers_are_in_the_one_font(write, font, name):
    keys = {"math": True, "font": font, "title": r"\$5 for $\lambda^2$", "xlabel": r"$\xi$"}
    page = page_of(figure(figure=FIGURE | keys, view={"bounds": [0, 0, 1e-4, 1e-4]}))
    text = page.extract_text()
    assert "λ" in text and "ξ" in text and text.count("$") == 1 and "lambda" not in text
    assert all(name in each for each in fonts_of(page))
    assert "/CreationDate" not in PdfReader("a.pdf").metadata


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"$\foo$", r"Unknown symbol: \foo"),
        (r"$a \tfrac{1}{2}$", "write \\frac"),
        ("$x^$", "not complete"),
        ("costs $5", "not closed"),
        (r"$\input{a.tex}$", "Unknown symbol"),
        ("$" + "x+" * 5000 + "x$", "keep it to 500"),
        ("$" + "{" * 50 + "x" + "}" * 50 + "$", "groups deep"),
        ("$" + r"\hat" * 100 + " x$", "too deeply"),
        (r"$\hspace{99999999}x$", "far beyond"),
    ],
    ids=range(9),
)
def test_bad_mathematics_is_refused_before_sampling(text, words):
    keys = FIGURE | {"math": True, "xlabel": text}
    message = refusal(figure, figure=keys, render={"samples": 1e15})
    assert "figure.xlabel: " in message and words in message


@pytest.mark.parametrize("key", ["title: %s", "xlabel: %s", "panel_labels: [%s]"])
@pytest.mark.parametrize(
    "command", [r"\tau", r"\nu", r"\rho", r"\alpha", r"\Lambda", r"\mu", r"\xi"]
)
def test_double_quotes_do_not_silently_spoil_a_command(run, write, key, command):
    scene = f"system: {{maps: [x/3, x/3 + 1]}}\nfigure: {{axes: true, math: true, {key}}}"
    assert run("check", write(scene % f"'${command}$'")).status == 0
    outcome = run("check", write(scene % f'"${command}$"'))
    assert outcome.status and "single quotes" in outcome.err


@pytest.mark.parametrize("command", [r"\tau", r"\mu", r"\upsilon"])
def test_nor_do_they_in_toml(run, write, command):
    scene = f'system.maps = ["x/3", "x/3 + 1"]\nfigure = {{math = true, title = "${command}$"}}'
    outcome = run("check", write(scene, "scene.toml"))
    assert outcome.status and "single quotes" in outcome.err


def test_check_finds_bad_mathematics_at_its_line(run, write):
    scene = "system: {maps: [x/3, x/3 + 1]}\ntitle: $x^$\nfigure: {axes: true, math: true}"
    outcome = run("check", write(scene))
    assert outcome.status and re.search(r":2:\d+: title: has bad mathematics", outcome.err)


def test_an_unknown_font_is_told_of_with_those_that_there_are():
    with pytest.warns(ifsrender.RenderWarning, match="figure.font: .*serif, monospace, stix"):
        figure(figure=FIGURE | {"font": "Nonesuch"})


def test_lacking_letters_are_told_of_once(run):
    keys = "figure={axes: true, math: true, title: 分, xlabel: $形$, width: 4cm, dpi: 60}"
    outcome = run("gasket.yaml", "-o", "a.png", "-o", "a.pdf", "--set", keys)
    assert (outcome.status, outcome.err.count("lacks"), outcome.err.count("分形")) == (0, 1, 1)
    assert "dummy" not in outcome.err


def test_letters_go_on_past_z(write):
    steps = TRIANGLES | {"depth": [1] * 28}
    text = page_of(figure(draw=steps, figure={"panel_labels": True, "dpi": 100})).extract_text()
    assert re.findall(r"\((\w+)\)", text) == [*"abcdefghijklmnopqrstuvwxyz", "aa", "ab"]


def test_a_wrong_count_of_labels():
    message = refusal(figure, draw=STEPS, figure={"panel_labels": ["a", "b"]})
    assert "figure.panel_labels: has 2, and there are 4 panels" in message


def test_labels_come_between_the_rows_and_cover_nothing(run):
    result = figure(draw=STEPS, figure={"panel_labels": True, "width": "4cm", "dpi": 100})
    printed = result._picture.printed.astype(int)
    is_text = (np.ptp(printed, axis=2) == 0) & (printed[..., 0] < 255)
    is_red = printed[..., 0] > printed[..., 1]
    assert is_text.any() and not (is_text.any(axis=1) & is_red.any(axis=1)).any()
    assert np.array_equal(printed[is_red], result.pixels[result.pixels[..., 1] < 255])
    result.save("a.png")
    assert run("a.png", "-o", "-").out == Path("a.png").read_bytes()


def test_an_svg_has_its_labels_and_their_text_stays_text(write):
    labels = ["<b>", "a & b", r"$\alpha$", 4]
    figure(draw=STEPS, figure={"panel_labels": labels, "math": True}).save("a.svg")
    root = ElementTree.parse("a.svg").getroot()
    assert [each.text for each in root.iter(f"{SVG}text")] == ["<b>", "a & b", "4"]
    assert root.find(f".//{SVG}path[@aria-label]").get("d").startswith("M")
