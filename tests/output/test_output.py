import errno
from importlib.metadata import version
from pathlib import Path

import numpy as np
import OpenEXR
import png
import pytest
from PIL import Image

import ifsrender
from tests.oracles import distance
from tests.support import FERN, FIXTURES, GASKET, SQUARE, UNIT_VIEW, render, with_maps


def read_exr(path):
    with OpenEXR.File(str(path), separate_channels=True) as file:
        return dict(file.header()), {k: v.pixels.copy() for k, v in file.channels().items()}


def metadata(path):
    if Path(path).suffix == ".exr":
        return read_exr(path)[0]
    with Image.open(path) as image:
        return image.info


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize(("background", "planes"), [("navy", 3), ("transparent", 4)])
def test_png_holds_the_pixels(write, depth, background, planes):
    result = render(FERN, "40x30", image={"depth": depth, "background": background})
    result.save("out.png")
    width, height, rows, info = png.Reader(bytes=Path("out.png").read_bytes()).read()
    assert (width, height, info["bitdepth"], info["planes"]) == (40, 30, depth, planes)
    assert np.array_equal(np.reshape(list(rows), (30, 40, planes)), result.pixels)
    assert "srgb" in metadata("out.png")


def test_sixteen_bits_refine_eight():
    deep, shallow = (render(FERN, image={"depth": depth}).pixels for depth in (16, 8))
    assert np.abs(deep / 257 - shallow).max() < 0.51
    assert len(np.unique(deep)) > 256


def test_exr_holds_linear_premultiplied_colour_and_the_density(write):
    system = with_maps(SQUARE, weight=[1, 2, 3, 4], color=["#800000", "lime", "blue", "white"])
    keywords = {"view": UNIT_VIEW, "color": {"mix": 1}, "tonemap": ["flat"]}
    render(system, 2, image={"supersample": 3}, **keywords).save("out.exr")
    header, channels = read_exr("out.exr")
    assert {name: plane.dtype for name, plane in channels.items()} == dict.fromkeys(
        ["R", "G", "B", "A", "density"], np.float32
    )
    assert channels["density"] == pytest.approx(np.array([[0.3, 0.4], [0.1, 0.2]]))
    assert distance(channels["A"], channels["density"]) < 1e-6
    assert channels["R"] / channels["A"] == pytest.approx(
        np.array([[0, 1], [0.21586, 0]]), abs=1e-5
    )
    assert header["ifsrender:samples"] == "200000"
    assert float(header["ifsrender:mass_in_view"]) == pytest.approx(1)


@pytest.mark.parametrize("suffix", [".png", ".exr"])
def test_the_embedded_scene_reproduces_the_file(write, suffix):
    scene = ifsrender.load("gasket.yaml", overrides={"title": "∞ é", "view.rotate": 10})
    ifsrender.render(scene).save("first" + suffix)
    embedded = write(metadata("first" + suffix)["ifsrender:scene"])
    ifsrender.render(ifsrender.load(embedded)).save("second" + suffix)
    assert Path("first" + suffix).read_bytes() == Path("second" + suffix).read_bytes()


@pytest.mark.parametrize("name", ["version-1.png", "version-1.exr"])
def test_files_of_version_1_still_name_the_same_fractal(write, name):
    stored = metadata(FIXTURES / name)
    assert stored["ifsrender:format"] == "1"
    result = ifsrender.render(ifsrender.load(write(stored["ifsrender:scene"])))
    assert distance(result.density, read_exr(FIXTURES / "version-1.exr")[1]["density"]) < 0.02


def test_an_exr_of_version_1_develops_to_its_png(run):
    assert run("tonemap", FIXTURES / "version-1.exr", "-o", "a.png").status == 0
    with Image.open("a.png") as new, Image.open(FIXTURES / "version-1.png") as old:
        assert np.abs(np.asarray(new, int) - np.asarray(old)).max() <= 1


def test_a_failed_write_leaves_the_old_file_whole(write, monkeypatch):
    def fill_the_disk(file, *_):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    write("old", "out/a.png")
    monkeypatch.setattr(png, "write_chunks", fill_the_disk)
    with pytest.raises(ifsrender.RenderError, match="free some space"):
        render(GASKET).save("out/a.png")
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {"a.png": "old"}


def test_saving_follows_a_link_and_keeps_permissions(write):
    Path(write("old", "real.png")).chmod(0o640)
    Path("link.png").symlink_to("real.png")
    render(GASKET).save("link.png")
    assert Path("real.png").read_bytes().startswith(b"\x89PNG")
    assert Path("real.png").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("suffix", [".png", ".exr"])
def test_a_picture_from_another_version_is_said_to_be(run, suffix):
    run("gasket.yaml", "-o", "a" + suffix)
    assert metadata("a" + suffix)["ifsrender:version"] == version("ifsrender")
    assert run("a" + suffix, "-o", "b.png") == (0, b"", "")
    outcome = run(FIXTURES / f"version-1{suffix}", "-o", "b.png")
    assert outcome.status == 0
    assert f"was written by ifsrender 0.1.0, and this is {version('ifsrender')};" in outcome.err
