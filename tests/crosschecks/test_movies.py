"""Movies of random frames come back from other programs' decoders as they went in."""

import base64
import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.crosschecks.seeds import members
from tests.output.test_video import decoded, record
from tests.preview.browser import CHROMIUM, chromium

BLOCK = 16  # pixels along a square of one colour

# Plays the video to its end, and gives its last frame as a PNG.
SHOWN = """async () => {
    const video = document.querySelector("video");
    video.src = video.dataset.source;
    await new Promise((resolve, reject) => {
        video.onended = resolve;
        video.onerror = () => reject(video.error.message);
        video.play().catch(reject);
    });
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [video.videoWidth, video.videoHeight];
    canvas.getContext("2d").drawImage(video, 0, 0);
    return canvas.toDataURL().split(",")[1];
}"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with chromium() as browser:
        yield browser


def played(browser, name):
    """What Chromium shows once it has played the video."""
    page = browser.new_page()
    source = f"data:video/{Path(name).suffix[1:]};base64,"
    source += base64.b64encode(Path(name).read_bytes()).decode()
    page.set_content(f'<video muted data-source="{source}"></video>')
    shown = base64.b64decode(page.evaluate(SHOWN))
    page.close()
    return np.asarray(Image.open(io.BytesIO(shown)), int)


def squares(random, channels=3):
    """Three frames of coloured squares, with sides that may be odd."""
    colors = random.integers(256, size=(3, *random.integers(2, 7, 2), channels), dtype=np.uint8)
    if channels == 4:
        colors[..., 3] = 128 + colors[..., 3] // 2
    frames = colors.repeat(BLOCK, axis=1).repeat(BLOCK, axis=2)
    return frames[:, random.integers(2) :, random.integers(2) :].copy()


def middles(frame):
    return frame[BLOCK // 2 :: BLOCK, BLOCK // 2 :: BLOCK].astype(int)


@members(2)
@pytest.mark.parametrize(("name", "channels"), [("a.mp4", 3), ("a.webm", 3), ("a.webm", 4)])
def test_a_video_keeps_its_colours(browser, random, name, channels):
    frames = squares(random, channels)
    record(name, frames, fps=random.uniform(1, 60))
    # The wrong matrix or range would be about 8 levels out. PyAV itself rounds down by one.
    for shown, meant in zip(decoded(name), frames, strict=True):
        assert np.abs(middles(shown) - middles(meant)[..., :3]).mean() < 4
    record(name, frames[[0, 0, 0]])  # all alike, since a busy player may drop a frame
    errors = np.abs(middles(played(browser, name))[..., :channels] - middles(frames[0]))
    assert errors.mean() < 3


@pytest.mark.parametrize("name", ["a.mp4", "a.webm"])
def test_a_video_of_one_pixel_plays(browser, name):
    record(name, np.full((3, 1, 1, 3), [200, 90, 30], np.uint8))
    assert played(browser, name)[0, 0] == pytest.approx([200, 90, 30, 255], abs=3)


@members(6)
@pytest.mark.parametrize("name", ["a.apng", "a.webp", "a.gif"])
def test_frames_that_change_in_part_come_back_exactly(random, name):
    channels, (height, width) = random.integers(3, 5), random.integers(1, 40, 2)
    colors = np.array([[0, 0, 0, 0], [255, 0, 0, 255], [0, 90, 255, 255]], np.uint8)[:, :channels]
    indices = np.zeros((6, height, width), int)
    for number in range(6):
        top, bottom = np.sort(random.integers(height + 1, size=2))
        left, right = np.sort(random.integers(width + 1, size=2))
        indices[number:, top:bottom, left:right] = random.integers(3)
    indices[:, 0, 0], indices[0, -1, :], indices[1, -1, :] = 0, 1, 2  # for a GIF's palette to find
    fps = random.uniform(1, 50)
    record(name, colors[indices], fps)
    with Image.open(name) as movie:
        milliseconds = 0
        for frame, meant in zip(ImageSequence.Iterator(movie), colors[indices], strict=True):
            shown = np.array(frame.convert("RGBA"))
            shown[shown[..., 3] == 0] = 0
            assert np.array_equal(shown[..., :channels], meant)
            milliseconds += frame.info["duration"]
    assert milliseconds == pytest.approx(6000 / fps, abs=5)
