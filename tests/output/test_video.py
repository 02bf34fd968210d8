"""MP4 and WebM, and what all movies share: they are streamed, and are whole or absent."""

import json
import sys
import weakref
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image

import ifsrender
from ifsrender.errors import RenderError
from ifsrender.film.sums import Sums
from ifsrender.jobs import rendering
from ifsrender.output.format import Movie
from ifsrender.output.formats import format_of
from tests.jobs.test_animation import GROWING

VIDEOS = ["a.mp4", "a.webm"]
MOVIES = [*VIDEOS, "a.apng", "a.webp", "a.gif"]


def record(name, frames, fps=30.0):
    with format_of(name).recording(name, Movie(len(frames), fps)) as add:
        for frame in frames:
            add(frame)


def decoded(name):
    with av.open(name) as file:
        return [frame.to_ndarray(format="rgb24").astype(int) for frame in file.decode(video=0)]


def files():
    return {path.name for path in Path().iterdir()} - {"gasket.yaml", "scene.yaml"}


@pytest.fixture
def no_sampling(monkeypatch):
    monkeypatch.setattr(Sums, "add", lambda *_: pytest.fail("sampled"))


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "h264"), ("a.webm", "vp9")])
def test_a_video_holds_the_frames_and_the_scene(run, write, name, codec):
    settings = ["--set", "animate.fps=29.97", "--set", "image.depth=16", "--set", "title=Été"]
    outcome = run(write(GROWING), "-o", name, "-o", "a.apng", "--json", *settings)
    assert json.loads(outcome.out)["scenes"][0]["outputs"] == [name, "a.apng"]
    with av.open(name) as file:
        stream = file.streams.video[0]
        tags = stream.codec_context
        assert (tags.name, tags.pix_fmt) == (codec, "yuv420p")
        assert stream.average_rate == Fraction(2997, 100)
        assert (tags.color_primaries, tags.color_trc, tags.colorspace) == (1, 13, 6)
        assert file.duration / av.time_base == pytest.approx(4 / 29.97, abs=1e-3)
        lumas = [frame.to_ndarray()[:32] for frame in file.decode(stream)]
    for luma, meant in zip(lumas, decoded("a.apng"), strict=True):
        assert np.abs(16 + meant @ [0.299, 0.587, 0.114] * 219 / 255 - luma).mean() < 3
    assert run(name, "-o", f"again-{name}", "--threads", "1").err == ""
    assert Path(f"again-{name}").read_bytes() == Path(name).read_bytes()


def test_an_mp4_can_play_before_it_has_all_arrived(run):
    record("a.mp4", np.zeros((2, 16, 16, 3), np.uint8))
    content = Path("a.mp4").read_bytes()
    assert content.index(b"moov") < content.index(b"mdat")
    assert "is a video, not a scene" in run("a.mp4", "-o", "a.png").err


@pytest.mark.parametrize("name", VIDEOS)
def test_thin_lines_keep_most_of_their_colour(run, name):
    frames = np.zeros((1, 32, 32, 3), np.uint8)
    frames[:, ::2] = [200, 0, 0]
    record(name, frames)
    red, green, _ = decoded(name)[0][::2].mean(axis=(0, 1))
    assert red - green > 130  # a plain mean with the black rows would leave half of 200


def test_only_an_mp4_is_padded_to_even_sides(run, write):
    outcome = run(write(GROWING), "--size", "33x31", "-oa.mp4", "-oa.webm")
    (line,) = outcome.err.splitlines()
    assert "a.mp4 needs even sides" in line and "34x32" in line
    assert [decoded(name)[0].shape[:2] for name in VIDEOS] == [(32, 34), (31, 33)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-oa.mp4 --set image.background=transparent", "has no transparency"),
        ("-oa.mp4 --size 16386x2", "at most 16,384 pixels"),
        ("-oa.webm --set animate=null", "add an animate section"),
        ("-o{frame}.mp4", "a name without {frame}"),
    ],
)
def test_what_is_refused_before_sampling(run, write, no_sampling, arguments, words):
    outcome = run(write(GROWING), *arguments.split())
    assert outcome.status and words in outcome.err and not files()


def test_a_missing_encoder_or_extra_is_told_before_sampling(run, write, no_sampling, monkeypatch):
    monkeypatch.setattr(av, "codecs_available", set())
    assert "built without libx264" in run(write(GROWING), "-oa.mp4").err
    monkeypatch.setitem(sys.modules, "av", None)
    assert "pip install av" in run("scene.yaml", "-oa.webm").err


def test_one_picture_is_no_video(run):
    run("gasket.yaml", "-oa.exr")
    assert "a.mp4 is a video" in run("tonemap", "a.exr", "-oa.mp4").err
    with pytest.raises(ifsrender.SceneError, match="is a video"):
        ifsrender.render(ifsrender.load("gasket.yaml")).save("a.mp4")


@pytest.mark.parametrize("error", [RenderError("it broke"), KeyboardInterrupt()])
def test_a_movie_that_is_cut_short_leaves_the_older_file(run, write, monkeypatch, error):
    def saved(picture, order, usual=rendering._saved):
        if order.number == 2:
            assert len(files()) == 2 * len(MOVIES)  # each has its draft by now
            raise error
        return usual(picture, order)

    monkeypatch.setattr(rendering, "_saved", saved)
    outputs = [f"-o{write('older', name)}" for name in MOVIES]
    outcome = run(write(GROWING), *outputs, "-o-")
    assert outcome.status in (1, 130) and not outcome.out
    assert {name: Path(name).read_text() for name in files()} == dict.fromkeys(MOVIES, "older")


@pytest.mark.parametrize("name", MOVIES)
@pytest.mark.parametrize("count", [2, 40])
def test_a_full_disk_leaves_nothing(run, name, count):
    resource = pytest.importorskip("resource")
    noise = np.random.default_rng(0).integers(256, size=(count, 64, 64, 3), dtype=np.uint8)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(RenderError, match=f"{name}: cannot be written"):
        try:
            resource.setrlimit(resource.RLIMIT_FSIZE, (2000, usual[1]))
            record(name, noise)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert not files()


def test_frames_are_not_kept(run, write, monkeypatch):
    frames = []

    def saved(picture, order, usual=rendering._saved):
        assert sum(each() is not None for each in frames) <= 2
        frame = usual(picture, order)
        frames.append(weakref.ref(frame.for_movie))
        return frame

    monkeypatch.setattr(rendering, "_saved", saved)
    run(write(GROWING), *(f"-o{name}" for name in MOVIES), "--set", "animate.frames=6")
    assert (len(frames), files()) == (6, set(MOVIES))


@pytest.mark.parametrize("name", ["a.apng", "a.webp", "a.gif"])
def test_frames_that_are_alike_still_count(run, name):
    record(name, np.zeros((3, 5, 5, 3), np.uint8))
    with Image.open(name) as movie:
        assert movie.n_frames == 3
