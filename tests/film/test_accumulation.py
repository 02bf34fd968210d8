"""Points are binned as NumPy bins them, whether they are counted together or added one by one."""

import numpy as np
import pytest

from ifsrender.engine.splitter import PIECE, matrices
from ifsrender.film.color_channels import BLENDED
from ifsrender.film.deposits import Unbinned
from ifsrender.film.splats import ColorRows, Splats, consecutive_runs, palette_rows
from ifsrender.maps.families.affine import OfPlane
from ifsrender.projections.camera import Window

PALETTE = palette_rows(np.random.default_rng(0).random((11, 3)))
WINDOW, FILM = Window(3, 2, 40, 30), Window(0, 0, 50, 35)


@pytest.mark.parametrize("gain", [0, 0.01, 0.2])
@pytest.mark.parametrize("count", [5, 700, 3000])
@pytest.mark.parametrize(
    ("corner", "size"),
    [
        ((7.3, 9.6), 3),
        ((0, 0), 1),
        ((36, 26), 4),
        ((-2, 4), 4),
        ((5, 28), 4),
        ((2, 2), 11),
        ((1, 1), 25),
    ],
)
@pytest.mark.parametrize("lost", [0, 1])
def test_a_run_is_its_histogram(corner, size, count, gain, lost):
    points = np.random.default_rng(count).random((4, count), np.float32)
    points[:2] = (np.floor(points[:2] * size * 8) + 0.5) / 8 + np.array(corner)[:, None]
    points[1, :lost] = np.nan
    pieces = np.zeros(1, PIECE)
    matrices(pieces, "transform")[:] = np.eye(3, 4)
    pieces["color_transform"][0, [0, 3]] = gain, 0.42
    splats = Splats(
        points,
        ColorRows(2, PALETTE),
        pieces,
        consecutive_runs(np.array([count]), 0.5),
        np.array([[0.0, 0, 0, 1]]),
        np.eye(2, 3),
        WINDOW,
    )
    found = BLENDED.binned(Unbinned(OfPlane.project, [splats]), FILM).cells.view((float, 4))

    colors = PALETTE[np.rint((gain * points[2] + 0.42) * 10).astype(int)].astype(float)
    expected = np.zeros_like(found)
    for channel in range(4):
        expected[(*WINDOW.slices, channel)] = np.histogram2d(
            points[1], points[0], (np.arange(31), np.arange(41)), weights=colors[:, channel] / 2
        )[0]
    assert np.allclose(found, expected, rtol=1e-12)
