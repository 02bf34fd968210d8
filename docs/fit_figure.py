"""Makes the figure of a fit: a small picture, the scene found for it, and a zoom into that."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import ifsrender

SMALL, PANEL, GAP, CAPTION = 200, 400, 12, 40  # pixels
ZOOM = 1000
GREENS, PAPER, MARK = ["#14532d", "#3f8a22"], "white", "#e66100"
LOOK = {"image.size": [PANEL, PANEL], "image.background": PAPER, "color.palette": GREENS}


def rendered(scene):
    return Image.fromarray(ifsrender.render(scene).pixels).convert("RGB")


def small_picture():
    """The fern in plain black and white."""
    fern = ifsrender.example("fern", overrides={"image.size": [SMALL, SMALL]})
    return Image.fromarray(ifsrender.render(fern).density == 0)


def fitted(picture):
    """The text of the scene that `fit` writes."""
    with tempfile.TemporaryDirectory() as folder:
        picture.save(path := Path(folder, "picture.png"))
        command = [sys.executable, "-m", "ifsrender", "fit", path, "-o", "-"]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def panels():
    """Each with its caption."""
    picture = small_picture()
    text = fitted(picture)
    scene = ifsrender.loads(text, overrides=LOOK)
    whole = rendered(scene)

    # Aim at the point of the set that is furthest left: the tip of a leaflet.
    points = ifsrender.points(scene, 100_000)
    aim = points[np.argmin(points[:, 0])]
    view = {"center": aim.tolist(), "width": scene.view.width / ZOOM, "snap": True}
    zoom = rendered(ifsrender.loads(text, overrides=LOOK | {"view": view}))
    x, y = PANEL * (0.5 + (aim - scene.view.center) * [1, -1] / scene.view.width)
    ImageDraw.Draw(whole).ellipse([x - 8, y - 8, x + 8, y + 8], outline=MARK, width=2)

    enlarged = picture.resize((PANEL, PANEL), Image.Resampling.NEAREST)
    return [
        (enlarged, f"A picture of {SMALL} x {SMALL} pixels"),
        (whole, f"Its fit, of {len(scene.system.maps)} maps"),
        (zoom, f"Zoomed {ZOOM:,} times, within one of those pixels"),
    ]


figure = Image.new("RGB", (3 * PANEL + 4 * GAP, GAP + PANEL + CAPTION), PAPER)
pen, font = ImageDraw.Draw(figure), ImageFont.load_default(17)
for number, (panel, caption) in enumerate(panels()):
    left = GAP + number * (PANEL + GAP)
    figure.paste(panel, (left, GAP))
    pen.rectangle([left - 1, GAP - 1, left + PANEL, GAP + PANEL], outline="#cccccc")
    pen.text((left + PANEL / 2, GAP + PANEL + CAPTION / 2), caption, "#333333", font, "mm")
figure.save("docs/images/fit.png", optimize=True)
