"""Writes the sheet of variations, and their table in variations.md."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from ifsrender.maps.variations.catalog import built_in, find
from ifsrender.scene.maps import Form

DOCS = Path(__file__).parent
SIDE, LABEL, COLUMNS, REACH = 120, 14, 10, 2.0
HEADING = "| Variation | Parameters and defaults |\n| --- | --- |\n"
WHOLE = {"power", "sides", "slices", "petals", "m", "waves", "count"}


def defaults(name: str) -> dict[str, float]:
    return dict(find(name).variation.defaults)


def tile(name: str) -> Image.Image:
    """A grid on the square from −1 to 1, through the variation."""
    random = np.random.default_rng(0)
    points = random.uniform(-1, 1, (400_000, 2))
    for axis in (0, 1):
        points[axis::2, axis] = random.integers(-5, 6, len(points) // 2) / 5
    # Many defaults do nothing.
    keys = (key for key in defaults(name) if key not in find(name).variation.extra)
    given = {key: 3 if key in WHOLE else 0.4 + 0.1 * n for n, key in enumerate(keys)}
    maps = Form.model_validate(
        {"variations": {name: given}, "matrix": [[1, 0.2], [-0.2, 1]], "translate": [0.2, 0.3]}
    ).geometry()
    start = (points - [0.2, 0.3]) @ np.linalg.inv([[1, 0.2], [-0.2, 1]]).T
    x, y = np.nan_to_num(maps.apply(np.zeros(len(points)), start), nan=9).T
    ink = [np.ones(len(x)), *(0.55 + 0.45 * points.T)]
    hits, red, green = (
        np.histogram2d(-y, x, SIDE, [[-REACH, REACH]] * 2, weights=each)[0] for each in ink
    )
    color = np.dstack([red, green, 1.5 * hits - red - green / 2]) / np.maximum(hits, 1)[..., None]
    pixels = np.clip(color, 0, 1) * np.minimum(hits / 120, 1)[..., None] ** 0.6
    picture = Image.new("RGB", (SIDE, SIDE + LABEL))
    picture.paste(Image.fromarray((255 * pixels).astype(np.uint8)), (0, LABEL))
    ImageDraw.Draw(picture).text((SIDE / 2, 2), name, "white", anchor="mt")
    return picture


names = sorted(built_in().keys() - {"flatten"})
sheet = Image.new("RGB", (COLUMNS * SIDE, -(-len(names) // COLUMNS) * (SIDE + LABEL)))
for number, name in enumerate(names):
    sheet.paste(tile(name), (number % COLUMNS * SIDE, number // COLUMNS * (SIDE + LABEL)))
sheet.quantize(128, dither=Image.Dither.NONE).save(DOCS / "images/variations.png", optimize=True)

rows = (
    f"| `{name}` | {', '.join(f'`{key}` {value:g}' for key, value in own.items())} |\n"
    for name in names
    if (own := defaults(name))
)
page = DOCS / "variations.md"
page.write_text(page.read_text("utf-8").partition(HEADING)[0] + HEADING + "".join(rows), "utf-8")
