"""Ways in which a known mask may reach us.

Each takes the mask and a generator. It gives a picture, the options to save it with, and where
the mask's top left corner went.
"""

from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter
from scipy import ndimage


class Disguise(NamedTuple):
    picture: Image.Image
    corner: tuple = (0, 0)
    zoom: float = 1
    saving: tuple = (("format", "PNG"),)


def _inks(random):
    """A ground and an ink, one of them dark and the other light."""
    pair = [random.integers(0, 70, 3), random.integers(180, 256, 3)]
    return [tuple(each.tolist()) for each in random.permutation(pair)]


def _painted(cover, ground, ink):
    mixed = np.add(ground, cover[..., None] * np.subtract(ink, ground))
    return Image.fromarray(mixed.round().clip(0, 255).astype(np.uint8))


def _jpeg(quality):
    return ("format", "JPEG"), ("quality", int(quality))


def plain(mask, random):
    return Disguise(_painted(mask, *_inks(random)).convert(random.choice(["RGB", "L", "P"])))


def fading(mask, random):
    """From full strength at one side to a twentieth at the other."""
    return Disguise(_painted(mask * np.geomspace(0.05, 1, mask.shape[1]), *_inks(random)))


def gradient(mask, random):
    shades = np.linspace(random.integers(0, 30, 3), random.integers(30, 110, 3), len(mask))
    return Disguise(_painted(mask, shades[:, None], (255, 240, 200)))


def transparent(mask, random):
    hidden = random.integers(0, 256, (*mask.shape, 3)) * ~mask[..., None]
    return Disguise(Image.fromarray(np.dstack([hidden, 255 * mask]).astype(np.uint8)))


def sixteen_bits(mask, random):
    return Disguise(Image.fromarray(np.where(mask, 50_000, 3_000).astype(np.uint16)))


def jpeg(mask, random):
    inks = _inks(random) if random.random() < 0.5 else [(255, 255, 255), (0, 0, 0)]
    return Disguise(_painted(mask, *inks), saving=_jpeg(random.integers(50, 95)))


def cmyk(mask, random):
    return Disguise(_painted(mask, *_inks(random)).convert("CMYK"), saving=_jpeg(90))


def on_its_side(mask, random):
    exif = Image.Exif()
    exif[0x0112] = 6  # the orientation: turn it clockwise to show it
    return Disguise(_painted(np.rot90(mask), *_inks(random)), saving=(*_jpeg(90), ("exif", exif)))


def antialiased(mask, random):
    zoom = random.choice([0.5, 0.75, 2])
    size = [round(zoom * side) for side in mask.shape[::-1]]
    return Disguise(_painted(mask, *_inks(random)).resize(size, Image.BICUBIC), zoom=zoom)


def cropped(mask, random):
    rows, columns = ndimage.find_objects(mask.astype(int))[0]
    return Disguise(_painted(mask[rows, columns], *_inks(random)), (-columns.start, -rows.start))


def bordered(mask, random):
    width = int(random.integers(1, 40))
    return Disguise(_painted(np.pad(mask, width, constant_values=1), *_inks(random)), (width,) * 2)


def window(mask, random):
    height, width = mask.shape
    picture = Image.new("RGB", (width + 190, height + 130), (90, 120, 160))
    pen = ImageDraw.Draw(picture)
    pen.rounded_rectangle((30, 20, width + 150, height + 100), 8, (140, 140, 140), "black")
    pen.text((60, 30), "File   Edit   View   Help", "black")
    pen.multiline_text((40, 80), "Layers\nBrushes\nHistory", "white")
    rounded = Image.new("1", (width, height))
    ImageDraw.Draw(rounded).rounded_rectangle((0, 0, width - 1, height - 1), 6, 1)
    picture.paste(_painted(mask, *_inks(random)), (130, 70), rounded)
    disguise = Disguise(picture, (130, 70))
    return disguise._replace(saving=_jpeg(85)) if random.random() < 0.5 else disguise


def plot(mask, random):
    """With two axes or four, ticks, labels, a title, and perhaps a grid."""
    height, width = mask.shape
    picture = Image.new("RGB", (width + 90, height + 80), "white")
    pen = ImageDraw.Draw(picture)
    left, top, right, bottom = 60, 40, 60 + width, 40 + height
    has_grid = random.random() < 0.5
    for step in range(1, 5):
        x, y = left + step * width // 5, top + step * height // 5
        if has_grid:
            pen.line((x, top, x, bottom), "silver")
            pen.line((left, y, right, y), "silver")
        pen.line((x, bottom, x, bottom + 4), "black")
        pen.line((left - 4, y, left, y), "black")
        pen.text((x - 8, bottom + 8), f"0.{step}", "black")
        pen.text((left - 28, y - 5), f"0.{step}", "black")
    pen.text((width // 2, 15), "An attractor", "black")
    pen.line((left, top, left, bottom, right, bottom), "black")
    if random.random() < 0.5:
        pen.line((left, top, right, top, right, bottom), "black")
    picture.paste((30, 120, 180), (left, top), Image.fromarray(mask))
    return Disguise(picture, (left, top))


def photograph(mask, random):
    """Green on unevenly lit paper, with a shadow, blur and grain."""
    y, x = np.mgrid[-1 : 1 : mask.shape[0] * 1j, -1 : 1 : mask.shape[1] * 1j]
    slopes = random.uniform(-0.1, 0.1, 2)
    light = 0.85 + slopes[0] * x + slopes[1] * y - 0.08 * (x * x + y * y)
    shadow = 1 - 0.2 * ndimage.gaussian_filter(np.roll(mask, (4, 3), (0, 1)) * 1.0, 3)
    colours = np.where(mask[..., None], (60, 110, 40), shadow[..., None] * (245, 240, 225))
    colours = colours * light[..., None] + random.normal(0, 4, colours.shape)
    picture = Image.fromarray(colours.clip(0, 255).astype(np.uint8))
    return Disguise(picture.filter(ImageFilter.GaussianBlur(0.5)), saving=_jpeg(85))


def points(mask, random):
    return Disguise(_painted(mask & (random.random(mask.shape) < 0.08), *_inks(random)))


def dots(mask, random):
    centres = np.zeros(np.multiply(mask.shape, 3), bool)
    centres[1::3, 1::3] = mask & (random.random(mask.shape) < 0.06)
    cover = ndimage.binary_dilation(
        centres, np.hypot(*np.mgrid[-2:3, -2:3]) < random.uniform(1.1, 2.5)
    )
    return Disguise(_painted(cover, *_inks(random)), zoom=3)


WHOLE = (
    *(plain, fading, gradient, transparent, sixteen_bits, jpeg, cmyk, on_its_side, antialiased),
    *(cropped, bordered, window, plot, photograph),
)
CLOUDS = points, dots


def saved(disguise, path):
    disguise.picture.save(path, **dict(disguise.saving))
    return path


def agreement(target, mask, disguise):
    """The lesser of two shares: of the target's pixels that are within one of the true mask's,
    and the other way about."""
    parts = np.array([(a, b) for a in (0.25, 0.75) for b in (0.25, 0.75)])
    places = (np.argwhere(mask)[:, None] + parts).reshape(-1, 2) * disguise.zoom
    places += np.subtract(disguise.corner, target.corner)[::-1]
    cells = np.floor(places / target.pitch).astype(int) + mask.shape[0]
    found = np.pad(target.mask, mask.shape[0])
    true = np.zeros_like(found)
    true[tuple(np.clip(cells, 0, np.subtract(found.shape, 1)).T)] = True
    return min(ndimage.maximum_filter(a, 3)[b].mean() for a, b in [(found, true), (true, found)])
