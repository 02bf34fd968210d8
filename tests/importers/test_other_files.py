"""A file that is no scene is named for what it is."""

import gzip
import io
import shutil
import zipfile
from pathlib import Path

import pytest
from PIL import Image

import ifsrender
from ifsrender.importers import formats
from tests.conftest import GASKET_YAML
from tests.support import FIXTURES, refusal

CHAOS = '<?xml version="1.0"?>\n<world name="World">\n<IFS name="a"></IFS></world>'
IFSJSON = '{"Title":"a","Iterators":[{"Id":1,"BaseWeight":0.5}]}'
GRADIENT = 'dusk {\ngradient:\n title="dusk" smooth=no\n index=0 color=255\n}\n'


def picture(format_):
    Image.new("RGB", (2, 2)).save(file := io.BytesIO(), format_)
    return file.getvalue()


def archive():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as flames:
        flames.writestr("a.flame", "<flame/>")
    return file.getvalue()


KNOWN_BY_CONTENT = {
    "a checkpoint": (FIXTURES / "version-2.ckpt").read_bytes(),
    "an archive": archive(),
    "a GIF picture": picture("GIF"),
    "a WebP picture": picture("WEBP"),
    "a PDF": picture("PDF"),
    "a video": b"\0\0\0\x20ftypisom\0\0\2\0",
    "an SVG picture": '<svg xmlns="http://www.w3.org/2000/svg"></svg>',
    "a web page": '<!doctype html>\n<html lang="en"><pre>system: {}</pre>',
    "a Chaotica world": CHAOS,
    "a file of the program IFS Renderer": IFSJSON,
    "a gallery's record": (FIXTURES / "version-1-gallery.json").read_bytes(),
    "a report that --json printed": (FIXTURES / "version-1-report.json").read_bytes(),
    "a GIMP palette": "GIMP Palette\n0 0 0\n",
    "a palette of Ultra Fractal": GRADIENT,
}


@pytest.mark.parametrize("name", ["work", "work.yaml"])
@pytest.mark.parametrize("what", KNOWN_BY_CONTENT)
def test_under_any_name(write, what, name):
    message = refusal(ifsrender.load, write(KNOWN_BY_CONTENT[what], name))
    assert message.startswith(f"{name}: is {what}")


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.chaos", "<unheard-of/>", "give the .flame that it came from"),
        ("a.ifsjson", "{}", "write its maps as a scene"),
        ("my reds.MAP", "0 0 0\n255 0 0\n", "add --set color.palette='my reds.MAP'"),
        ("a.gradient", "; empty", "add --set color.palette=a.gradient"),
        ("a.l", "Koch {\nAngle 6\n}", "reads only .ifs files"),
        ("a.flame.gz", gzip.compress(b"<flame/>", mtime=0), "unpack it"),
    ],
)
def test_what_to_do(write, name, content, words):
    assert words in refusal(ifsrender.load, write(content, name))


def test_a_fresh_checkpoint_of_any_size(run, monkeypatch):
    assert run("gasket.yaml", "-o", "a.png", "--checkpoint", "work").status == 0
    monkeypatch.setattr(formats, "MAX_COLLECTION_BYTES", 100)
    status, _, err = run("work", "-o", "b.png")
    assert (status, err.endswith("made from, and add --checkpoint work\n")) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "what"),
    [("schema", "a JSON Schema"), ("info gasket.yaml --json", "a report that info printed")],
)
def test_what_the_commands_print(run, write, arguments, what):
    assert f"is {what}" in run("check", write(run(*arguments.split()).out, "a.json")).err


@pytest.mark.parametrize("name", ["a.map", "a.chaos", "a.ifsjson", "a.ckpt", "a.pdf"])
def test_a_scene_may_have_any_name(write, name):
    assert ifsrender.load(write(GASKET_YAML, name)) == ifsrender.load("gasket.yaml")


def test_a_picture_of_ours_is_a_scene_under_any_name(write):
    shutil.copy(FIXTURES / "version-1.png", "a.map")
    with pytest.warns(ifsrender.RenderWarning, match="was written by"):
        assert ifsrender.load(Path("a.map")).system
