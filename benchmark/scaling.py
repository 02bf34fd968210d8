"""Ten times the maps, entries or pixels, as whole processes."""

import math
import random
from functools import partial
from itertools import product
from pathlib import Path

from benchmark.measure import IFSRENDER, SCENES, Cost, best, cost, render_command, report, written

ENTRY = (
    "entry{} {{ ; a comment\n" + "  .512345 -.212345 .212345 .512345 1.234567 .1 .25\n" * 4 + "}}\n"
)


def with_maps(count: int, folder: Path) -> Cost:
    side = math.ceil(math.sqrt(count))
    maps = [
        {"affine": [0.9 / side, 0, 0, 0.8 / side, number % side / side, number // side / side]}
        for number in range(count)
    ]
    return cost(render_command(written(folder, "maps", {"system": {"maps": maps}}), folder))


def with_entries(count: int, folder: Path) -> Cost:
    """The listing; 22,000 entries are 5 MB."""
    (folder / "many.ifs").write_text("".join(map(ENTRY.format, range(count))))
    return cost([*IFSRENDER, folder / "many.ifs", "-o", folder / "none.png"], status=2)


def with_flame_maps(count: int, folder: Path) -> Cost:
    maps = [
        {"scale": 0.6, "rotate": 137.5 * number, "translate": [0.5, 0], "variations": "spherical"}
        for number in range(count)
    ]
    scene = {"system": {"maps": maps}, "view": {"center": 0, "width": 6}, "tonemap": ["flame"]}
    return cost(render_command(written(folder, "flame", scene), folder))


def with_generators(count: int, folder: Path) -> Cost:
    """A ring of mirrors that nearly touch."""
    radius = 0.98 * math.sin(math.pi / count)
    circles = [{"center": f"exp(2i*pi*{n}/{count})", "radius": radius} for n in range(count)]
    system = {"type": "group", "generators": [{"inversion": each} for each in circles]}
    return cost(render_command(written(folder, "group", {"system": system}), folder))


def with_solid_maps(count: int, folder: Path) -> Cost:
    """Cubes of a grid, chosen by chance."""
    side = math.ceil((1.5 * count) ** (1 / 3))
    cells = random.Random(0).sample(list(product(range(side), repeat=3)), count)
    maps = [{"scale": 1 / side, "translate": cell} for cell in cells]
    scene = {"system": {"maps": maps}, "style": "solid"}
    return cost(render_command(written(folder, "solid", scene), folder))


def with_pixels(name: str, count: int, folder: Path) -> Cost:
    size = f"image.size={round(math.sqrt(count))}"
    return cost(render_command(SCENES / f"{name}.yaml", folder, size))


def run(folder: Path) -> None:
    for things, measure, count in [
        ("maps", with_maps, 1000),
        ("maps of a flame", with_flame_maps, 10),
        ("generators", with_generators, 6),
        ("maps of a solid", with_solid_maps, 100),
        ("entries", with_entries, 2200),
        ("pixels", partial(with_pixels, "fern"), 2_000_000),
        ("pixels of a flame", partial(with_pixels, "flame-nautilus"), 500_000),
        ("pixels of a group", partial(with_pixels, "kleinian-spirals"), 500_000),
        ("pixels of a solid", partial(with_pixels, "menger-sponge"), 500_000),
    ]:
        few, many = best(*(partial(measure, n, folder) for n in (count, 10 * count)), rounds=2)
        label = f"{10 * count:,} {things} against {count:,}"
        times = f"{many.seconds:.2f} s against {few.seconds:.2f} s"
        sizes = f"{many.megabytes:.0f} MB against {few.megabytes:.0f} MB"
        report(f"Time for {label}", f"{many.seconds / few.seconds:.1f}x", times)
        report(f"Memory for {label}", f"{many.megabytes / few.megabytes:.1f}x", sizes)
