"""MP4 and WebM, which PyAV encodes. That is an extra, so it is imported only when it is needed."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from PIL import Image

from ifsrender.arrays import Pixels
from ifsrender.errors import Problem, RenderError, SceneError
from ifsrender.output.atomic import replacing
from ifsrender.output.format import AddFrame, Format, Movie, Name

_INSTALL = "run pip install av, which is ifsrender's extra 'video'"

# The pixels stay sRGB, and are stored by BT.601's matrix in the limited range. With BT.709's,
# Chromium's conversion without a graphics card is up to 12 levels out in blue.
_COLOR_TAGS = {"color_primaries": 1, "color_trc": 13, "colorspace": 6, "color_range": 1}  # FFmpeg's
_LUMA = np.array([0.299, 0.587, 0.114])
_BLUENESS = (np.array([0, 0, 1]) - _LUMA) / (2 - 2 * _LUMA[2])
_REDNESS = (np.array([1, 0, 0]) - _LUMA) / (2 - 2 * _LUMA[0])
_TO_Y = (*(_LUMA * 219 / 255).tolist(), 16)
_TO_CB, _TO_CR = ((*(row * 224 / 255).tolist(), 128) for row in (_BLUENESS, _REDNESS))

_THREADS = 4  # an encoder's bytes depend on its count of threads, so that never varies
_KEY_FRAME_SECONDS = 4  # the most between frames that a player can jump to


class Video(Format):
    """A lossy movie, with colour at half the resolution of brightness."""

    longest_side = 16_384
    fastest = math.inf
    bytes_a_pixel = 200  # the frames that an encoder looks ahead at, and back to

    container: str  # this and the rest are in FFmpeg's terms
    encoder: str
    container_options: ClassVar[dict[str, str]] = {}
    encoder_options: ClassVar[dict[str, str]]

    def check_tools(self, name: Name) -> None:
        try:
            av = import_module("av")
        except ImportError:
            raise RenderError(f"{name}: a video needs PyAV; {_INSTALL}, or use .webp") from None
        if self.encoder not in av.codecs_available:
            advice = "run pip install --force-reinstall --only-binary av av, or use .webp"
            raise RenderError(f"{name}: this PyAV was built without {self.encoder}; {advice}")

    @contextmanager
    def recording(self, name: Name, movie: Movie) -> Iterator[AddFrame]:
        av = import_module("av")
        rate = Fraction(movie.fps).limit_denominator(1001)
        options = {"fflags": "+bitexact", **self.container_options}  # no random identifiers
        count = 0

        def add(frame: Pixels) -> None:
            nonlocal count
            picture = _video_frame(self._padded(frame))
            if count == 0:
                _describe(stream.codec_context, picture, movie)
            picture.pts, picture.time_base, count = count, 1 / rate, count + 1
            store(stream.encode(picture))

        def store(packets: list[Any]) -> None:
            for packet in packets:
                packet.duration = 1  # or the last frame would have none
                file.mux(packet)

        with replacing(Path(name)) as draft, _refusals_told(name):
            file = av.open(str(draft), "w", format=self.container, container_options=options)
            try:
                file.metadata.update(movie.text)
                stream = file.add_stream(self.encoder, rate, options=dict(self.encoder_options))
                yield add
                store(stream.encode(None))  # the frames that the encoder still holds
            except BaseException:
                with suppress(av.FFmpegError):
                    file.close()
                raise
            file.close()

    def _padded(self, frame: Pixels) -> Pixels:
        """With its last row and column repeated, if the format needs that."""
        height, width = frame.shape[:2]
        full_width, full_height = self.stored_size((width, height))
        return np.pad(frame, [(0, full_height - height), (0, full_width - width), (0, 0)], "edge")


class Mp4(Video):
    """H.264."""

    holds_transparency = False
    container, encoder = "mp4", "libx264"
    container_options: ClassVar = {"movflags": "+faststart+use_metadata_tags+write_colr"}
    encoder_options: ClassVar = {
        "preset": "veryfast",
        "crf": "14",
        # Thin lines are to keep their colour and stay sharp. Colour is sampled amid its pixels.
        "x264-params": "chroma-qp-offset=-3:deblock=-2,-2:chromaloc=1",
    }

    def stored_size(self, size: tuple[int, int]) -> tuple[int, int]:
        width, height = size
        return width + width % 2, height + height % 2


class Webm(Video):
    """VP9, which may have transparency and odd sides."""

    container, encoder = "webm", "libvpx-vp9"
    encoder_options: ClassVar = {
        "crf": "14",
        "b": "0",  # no limit on the bits, so the quality is constant
        "deadline": "realtime",
        "cpu-used": "6",
        "lag-in-frames": "0",
        "row-mt": "1",
        "chroma_sample_location": "center",
    }


MP4, WEBM = Mp4(), Webm()


@contextmanager
def _refusals_told(name: Name) -> Iterator[None]:
    """FFmpeg's errors as ours. Those of the disk are left to `replacing`."""
    try:
        yield
    except (OSError, MemoryError):
        raise
    except import_module("av").FFmpegError as error:
        reason = error.strerror
        raise RenderError(f"{name}: cannot be encoded ({reason}); use another format") from error


def _describe(encoder: Any, first: Any, movie: Movie) -> None:
    """Tell an encoder what its frames will be like."""
    encoder.width, encoder.height, encoder.pix_fmt = first.width, first.height, first.format.name
    encoder.gop_size = math.ceil(_KEY_FRAME_SECONDS * movie.fps)
    encoder.thread_count, encoder.thread_type = _THREADS, "FRAME"  # x264 then works while we render
    for tag, value in _COLOR_TAGS.items():
        setattr(encoder, tag, value)


def _video_frame(frame: Pixels) -> Any:
    """PyAV's frame, with planes of Y, Cb, Cr and any alpha. Cb and Cr are means of 2×2 pixels."""
    picture = Image.fromarray(frame)
    whole, half = picture.convert("RGB"), _halved(picture)
    planes = [whole.convert("L", _TO_Y), half.convert("L", _TO_CB), half.convert("L", _TO_CR)]
    if has_alpha := picture.mode == "RGBA":
        planes.append(picture.getchannel("A"))
    result = import_module("av").VideoFrame(*picture.size, "yuva420p" if has_alpha else "yuv420p")
    for target, plane in zip(result.planes, planes, strict=True):
        spare = target.line_size - plane.width
        target.update(np.pad(np.asarray(plane), [(0, 0), (0, spare)], "edge"))
    return result


def _halved(picture: Image.Image) -> Image.Image:
    """The colour of each 2×2 pixels. A mean of their light fades a thin, bright line the least."""
    if picture.mode == "RGBA":
        return picture.reduce(2).convert("RGB")  # weighted by alpha
    # Squares are about in proportion to light.
    squares = (Image.fromarray(np.asarray(band, np.float32) ** 2) for band in picture.split())
    means = np.dstack([np.asarray(each.reduce(2)) for each in squares])
    return Image.fromarray(np.rint(np.sqrt(means)).astype(np.uint8))


def read_video_text(path: Path) -> dict[str, Any]:
    """The texts that an MP4 or a WebM carries, by key. A damaged one has none."""
    try:
        av = import_module("av")
    except ImportError:
        message = f"is a video, and reading its scene needs PyAV; {_INSTALL}"
        raise SceneError(Problem((), message, str(path))) from None
    try:
        options = {"format_whitelist": "mp4,webm"}
        with av.open(str(path.resolve()), options=options, metadata_errors="replace") as file:
            return {key.lower(): text for key, text in file.metadata.items()}  # WebM's are capitals
    except av.FFmpegError:
        return {}
