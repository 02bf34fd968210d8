"""The simplest rival: `python -m benchmark.plain_game FOLDER TABLE...` draws each table's IFS."""

import sys
from pathlib import Path

import numba
import numpy as np
from PIL import Image

SIDE, POINTS = 256, 100_000


@numba.njit(cache=True)
def chaos_game(maps, chances):
    points, x, y = np.empty((POINTS, 2)), 0.0, 0.0
    for step in range(-100, POINTS):
        chance, k = np.random.random(), 0  # noqa: NPY002
        while k < len(chances) - 1 and chances[k] < chance:
            k += 1
        m = maps[k]
        x, y = m[0] * x + m[1] * y + m[4], m[2] * x + m[3] * y + m[5]
        points[max(step, 0), 0], points[max(step, 0), 1] = x, y
    xs, ys = points[:, 0] - points[:, 0].min(), points[:, 1].max() - points[:, 1]
    scale, counts = (SIDE - 0.01) / max(xs.max(), ys.max()), np.zeros((SIDE, SIDE), np.float32)
    for k in range(POINTS):
        counts[int(ys[k] * scale), int(xs[k] * scale)] += 1
    return counts


if __name__ == "__main__":
    for name in sys.argv[2:]:
        rows = np.loadtxt(name, delimiter=",")
        level = np.log1p(chaos_game(rows[:, :6].copy(), rows[:, 6].cumsum() / rows[:, 6].sum()))
        picture = Image.fromarray((255 * level / level.max()).astype(np.uint8))
        picture.save(Path(sys.argv[1], f"{Path(name).stem}.png"))
