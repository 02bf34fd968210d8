"""Writes the sheets of variations, and their table in variations.md."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from ifsrender.arrays import Floats
from ifsrender.jit.compiler import kernel
from ifsrender.maps.application import PackedMaps, transform
from ifsrender.maps.families.varied import VariedForm
from ifsrender.maps.variations.catalog import built_in, find
from ifsrender.maps.variations.variation import Gives
from ifsrender.scene.maps import Form
from tests.flames import VARIATIONS as OF_FLAM3

DOCS = Path(__file__).parent
SIDE, LABEL, COLUMNS, REACH = 120, 14, 10, 2.0
HEADING = "| Variation | Parameters and defaults |\n| --- | --- |\n"
AFFINE = {"matrix": [[1, 0.2], [-0.2, 1]], "translate": [0.2, 0.3]}  # some variations read it
PITCH, YAW, HEIGHT = np.radians(60), np.radians(25), 0.3  # of the camera, and of the grid in space
RAMP = np.array([[0.2, 0.3, 1], [0.1, 0.8, 1], [0.5, 1, 0.5], [1, 0.85, 0.2], [1, 0.3, 0.3]])

# Most of flam3's defaults do nothing, so its parameters get other values, except for the switches
# that choose another program's formula.
WHOLE = {"power", "sides", "slices", "petals", "m", "waves", "count"}
SWITCHES = {"signed", "squared", "mirror", "swap", "weighted", "branches", "far_side", "base"}
SWITCHES |= {"scale", "lshear", "rshear", "ushear", "dshear"}
# The others keep their defaults, but for these.
SHOWN = {
    "affine3D": {"rotatex": 30, "rotatey": 20, "shearxy": 0.5},
    "axis_symmetry_wf": {"weight": 2, "x2colorshift": 0.5},
    "barycentroid": {"b": 0.4},
    "blur_linear": {"length": 0.2},
    "blur_pixelize": {"size": 0.3, "scale": 0.6},
    "bTransform": {"rotate": 0.5, "power": 2, "split": 0.2},
    "bubble2": {"z": 0.6},
    "bwraps": {"cellsize": 0.7, "inner_twist": 1},
    "checks": {"x": 0.15, "y": 0.15, "size": 0.4, "rnd": 0},
    "circlecrop": {"radius": 0.9, "zero": 0, "scatter_area": 0.6},
    "crop": {"left": -0.7, "right": 0.7, "top": -0.5, "bottom": 0.9, "scatter_area": 0.2},
    "crop_hide": {"left": -0.7, "right": 0.7, "top": -0.5},
    "curl3D": {"cx": 0.2, "cz": 0.5},
    "curl3D_skew": {"cy": 0.3, "cz": 0.5},
    "falloff2": {"scatter": 10, "mul_z": 1},
    "falloff3": {"blur_strength": 15, "blur_type": 1},
    "farblur": {"weight": 0.3},
    "mirror_wf": {"zaxis": 1, "zshift": 0.6, "zcolorshift": 0.5},
    "point_symmetry_wf": {"weight": 0.5, "centre_x": 1, "centre_y": 0.8, "colorshift": 0.3},
    "poincare3D": {"r": 0.4, "b": 0.6},
    "rblur": {"strength": 0.2, "offset": 0.7},
    "smartcrop": {"power": 5, "radius": 0.7, "scatter": 0.2},
    "spherical3D_wf": {"exponent": 1},
    "spirograph": {
        "weight": 0.22,
        "c1": 3,
        "c2": 3,
        "tmin": -6.3,
        "tmax": 6.3,
        "ymin": 0,
        "ymax": 0,
    },
    "synth": {"mode": 5, "b": 0.2, "b_frq": 5},
    "stwin": {"distort": 12},
    "taurus": {"weight": 0.5, "r": 2, "inv": 0.8},
    "waves2_radial": {"null": 0.3, "distance": 1.2},
    "waves22": {"scalex": 0.15, "scaley": 0.15, "powerx": 6},
    "eScale": {"scale": 0.7},
    "cardioid": {"a": 3},
    "target": {"even": 0.4, "odd": -0.4, "size": 0.8},
    "unpolar": {"weight": 3},
    "waffle": {"weight": 1.8, "slices": 4, "xthickness": 0.2, "ythickness": 0.2},
    "zscale": {"weight": 2},
    "zwaves2": {"weight": 0.4, "freq": 6},
    **{f"rotate_{axis}": {"weight": -0.3} for axis in "xyz"},
}


def defaults(name: str) -> dict[str, float]:
    return dict(find(name).variation.defaults)


def settings(name: str) -> dict[str, float]:
    if name not in OF_FLAM3:
        return SHOWN.get(name, {})
    keys = (key for key in defaults(name) if key not in SWITCHES)
    return {key: 3 if key in WHOLE else 0.4 + 0.1 * n for n, key in enumerate(keys)}


def grid() -> Floats:
    """Random points on the lines of a grid, on the square from −1 to 1."""
    random = np.random.default_rng(0)
    points = random.uniform(-1, 1, (400_000, 2))
    for axis in (0, 1):
        points[axis::2, axis] = random.integers(-5, 6, len(points) // 2) / 5
    return points


GRID = grid()


def flat_tile(name: str) -> Image.Image:
    maps = Form.model_validate({"variations": {name: settings(name)}, **AFFINE}).geometry()
    start = (GRID - AFFINE["translate"]) @ np.linalg.inv(AFFINE["matrix"]).T
    red, green = 0.55 + 0.45 * GRID.T
    return tile(name, maps.apply(np.zeros(len(GRID)), start), [red, green, 1.5 - red - green / 2])


@kernel
def _map_with_colors(maps: PackedMaps, state: Floats) -> None:
    zero = np.int64(0)
    transform(maps, zero, state, (zero, np.int64(3)), (zero, state.shape[1]), np.uint64(0))


def tile_in_space(name: str) -> Image.Image:
    """The grid from above and aside, in the colours of its depths or those that it is given."""
    gives = find(name).variation.gives
    is_added = gives is Gives.DEPTH or name == "farblur"
    variations = ({"linear3D": 1} if is_added else {}) | {name: settings(name)}
    maps = VariedForm.build(VariedForm.model_validate({"variations": variations}), 3)
    state = np.vstack([*GRID.T, np.full((2, len(GRID)), [[HEIGHT], [0.25]])])
    _map_with_colors(maps.packed, state)
    x, y, depth, place = state
    turned = (x + 1j * y) * np.exp(1j * YAW)
    seen = np.column_stack([turned.real, turned.imag * np.cos(PITCH) + depth * np.sin(PITCH)])
    place = place if gives is Gives.COLOR else np.nan_to_num(depth + 1) / 2
    return tile(name, 1.2 * seen, [np.interp(place, np.linspace(0, 1, 5), each) for each in RAMP.T])


def tile(name: str, points: Floats, channels: list[Floats]) -> Image.Image:
    """Points (count, 2) with these reds, greens and blues, under the name."""
    is_seen = (np.abs(points) < REACH).all(axis=1)
    columns, rows = ((1 + points[is_seen] * [1, -1] / REACH) * SIDE / 2).astype(int).T
    cells = np.ravel_multi_index((rows, columns), (SIDE, SIDE), mode="clip")
    hits, *sums = (
        np.bincount(cells, each[is_seen], SIDE**2).reshape(SIDE, SIDE)
        for each in (np.ones(len(points)), *channels)
    )
    color = np.dstack(sums) / np.maximum(hits, 1)[..., None]
    pixels = np.clip(color, 0, 1) * np.minimum(hits / 120, 1)[..., None] ** 0.6
    picture = Image.new("RGB", (SIDE, SIDE + LABEL))
    picture.paste(Image.fromarray((255 * pixels).astype(np.uint8)), (0, LABEL))
    ImageDraw.Draw(picture).text((SIDE / 2, 2), name, "white", anchor="mt")
    return picture


def write_sheet(file_name: str, tiles: list[Image.Image]) -> None:
    sheet = Image.new("RGB", (COLUMNS * SIDE, -(-len(tiles) // COLUMNS) * (SIDE + LABEL)))
    for number, each in enumerate(tiles):
        sheet.paste(each, (number % COLUMNS * SIDE, number // COLUMNS * (SIDE + LABEL)))
    sheet.quantize(128, dither=Image.Dither.NONE).save(DOCS / "images" / file_name, optimize=True)


names = sorted(built_in(), key=str.lower)
in_space = [name for name in names if find(name).variation.needs_space and name != "flatten"]
flat = [name for name in names if not find(name).variation.needs_space]
write_sheet("variations.png", [flat_tile(name) for name in flat if name in OF_FLAM3])
write_sheet("variations-flat.png", [flat_tile(name) for name in flat if name not in OF_FLAM3])
write_sheet("variations-space.png", [tile_in_space(name) for name in in_space])

rows = (
    f"| `{name}` | {', '.join(f'`{key}` {value:g}' for key, value in own.items())} |\n"
    for name in names
    if (own := defaults(name))
)
page = DOCS / "variations.md"
page.write_text(page.read_text("utf-8").partition(HEADING)[0] + HEADING + "".join(rows), "utf-8")
