"""PDF."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from tests.output.test_figures import figure

TRIANGLES = {"depth": 3, "initiator": {"polygon": [[0, 0], [1, 0], [0, 1]]}}


def page_of(result):
    result.save("a.pdf")
    (page,) = PdfReader("a.pdf").pages
    return page


@pytest.mark.parametrize("axes", [True, False])
def test_8_cm_are_8_cm_and_the_pixels_are_the_pictures(write, axes):
    result = figure(figure={"width": "8cm", "axes": axes, "dpi": 100})
    page = page_of(result)
    assert float(page.mediabox.width) / 72 * 2.54 == pytest.approx(8, abs=1e-4)
    (embedded,) = page.images
    rows = np.asarray(embedded.image.convert("RGB"))  # Matplotlib may store them from the bottom
    assert any(np.array_equal(each, result.pixels) for each in (rows, rows[::-1]))


def test_shapes_and_text_stay_vectors_and_a_title_stays_text(write):
    title = r"$x^2$ \frac{ <b> 5%"
    page = page_of(figure(title=title, draw=TRIANGLES))
    fills = [operator for _, operator in page.get_contents().operations if operator == b"f"]
    assert (len(page.images), len(fills)) == (0, 1 + 27)
    assert title in page.extract_text()
    assert "0.4" in page.extract_text()
    assert PdfReader("a.pdf").metadata.title == title


def test_a_staircase_is_a_curve(write):
    cantor = {"maps": [{"scale": "1/3"}, {"scale": "1/3", "center": 1}]}
    assert not len(page_of(figure(cantor, style="distribution")).images)


def test_the_bytes_repeat_in_another_process_at_another_time(run):
    command = ["gasket.yaml", "--set", "figure={axes: true, title: Gasket}", "-o"]
    run(*command, "a.pdf")
    Path("matplotlibrc").write_text("font.size: 30\naxes.grid: True")
    variables = os.environ | {"SOURCE_DATE_EPOCH": "1000000000"}
    subprocess.run(
        [sys.executable, "-m", "ifsrender", *command, "b.pdf"], env=variables, check=True
    )
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes()


def test_without_matplotlib_a_pdf_is_refused_before_sampling(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    outcome = run("gasket.yaml", "-o", "a.pdf", "--samples", "1e15")
    assert outcome == (1, b"", "a.pdf: a PDF needs Matplotlib; run pip install matplotlib\n")
