"""An accumulator in a file, so that a render can go on where it stopped.

The file is a zip archive, whose checksums tell if it is damaged. `header.json` has the scene and
the place in the units; each strip of rows has a bit for each cell, and the sums of the lit ones.
"""

import json
import signal
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.film.sums import Sums
from ifsrender.output.atomic import replacing
from ifsrender.rendering.accumulator import Accumulator
from ifsrender.rendering.plan import Plan
from ifsrender.rendering.redeveloping import differences, film_settings
from ifsrender.scene.loading import load_document
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.writing import dump
from ifsrender.scene.yaml_reader import read_yaml

# A place in the units means something only while the samplers cut their work the same way. To
# change that, raise this, and keep the old way as a `render.method`: for 1, that is auto-0.1.
VERSION = 2

_STRIP_ROWS = 256
# The header's keys, and what the accumulator calls them.
_PLACE = {"legs": "requests", **{name: name for name in ("passes_done", "units_done", "samples")}}
_DAMAGE = (zipfile.BadZipFile, OSError, LookupError, ValueError, TypeError, EOFError, RuntimeError)
_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@dataclass(frozen=True)
class Checkpoint:
    path: Path
    interval: float  # seconds

    @contextmanager
    def keeping(
        self, job: Plan, blank: Accumulator
    ) -> Iterator[tuple[Accumulator, Callable[[], None]]]:
        """What to go on with, and what to call after each unit. It is saved at any stop."""
        accumulator = self._load(job, blank.sums) if self.path.exists() else blank
        saved_at, saved_samples = time.monotonic(), accumulator.samples

        def save() -> None:
            nonlocal saved_at, saved_samples
            if accumulator.samples != saved_samples and accumulator.is_whole:
                self.save(job, accumulator)
                saved_at, saved_samples = time.monotonic(), accumulator.samples

        with _stopping_between_units(accumulator) as stop_if_asked:

            def after_unit() -> None:
                stop_if_asked()
                if time.monotonic() - saved_at >= self.interval:
                    save()

            try:
                yield accumulator, after_unit
            finally:
                save()

    def stored(self) -> tuple[int, Scene] | None:
        """Its version and scene, if it is sound."""
        try:
            with zipfile.ZipFile(self.path) as archive:
                header = json.loads(archive.read("header.json"))
            document = read_yaml(header["scene"], str(self.path))
            return header["version"], load_document(document, {}, {})
        except (*_DAMAGE, SceneError):
            return None

    def save(self, job: Plan, accumulator: Accumulator) -> None:
        header = {"version": VERSION, "scene": dump(job.scene)}
        header |= {key: getattr(accumulator, name) for key, name in _PLACE.items()}
        with replacing(self.path) as draft, zipfile.ZipFile(draft, "w") as archive:
            archive.writestr(zipfile.ZipInfo("header.json"), json.dumps(header))
            for top, strip in _strips(accumulator):
                lit = strip[:, 3] > 0
                archive.writestr(zipfile.ZipInfo(f"{top}.lit"), np.packbits(lit).tobytes())
                sums = strip.compress(lit, axis=0).astype("<f8", copy=False)
                archive.writestr(zipfile.ZipInfo(f"{top}.sums"), sums.tobytes())

    def _load(self, job: Plan, sums: Sums) -> Accumulator:
        try:
            with zipfile.ZipFile(self.path) as archive:
                header = json.loads(archive.read("header.json"))
                self._check(header["version"], header["scene"], sum(header["legs"]), job)
                accumulator = Accumulator(sums, *(header[key] for key in _PLACE))
                for top, strip in _strips(accumulator):
                    bits = np.frombuffer(archive.read(f"{top}.lit"), np.uint8)
                    cells = np.frombuffer(archive.read(f"{top}.sums"), "<f8").reshape(-1, 4)
                    strip[np.unpackbits(bits, count=len(strip)).astype(bool)] = cells
        except _DAMAGE:
            message = (
                "is damaged, or is no checkpoint; remove it to start again, or name another file"
            )
            raise SceneError(Problem((), message, str(self.path))) from None
        if more := job.work.samples - sum(accumulator.requests):
            accumulator.requests.append(more)
        return accumulator

    def _check(self, version: int, text: str, samples: int, job: Plan) -> None:
        def refusal(message: str) -> SceneError:
            return SceneError(Problem((), message, str(self.path)))

        if version not in (1, VERSION):
            raise refusal(f"is a checkpoint of version {version}; go on with a newer ifsrender")
        stored = load_document(read_yaml(text, str(self.path)), {"tonemap": None}, {})
        if version == 1 and job.scene.render.is_as_released and stored.render.method == "auto":
            stored = with_keys(stored, "render", method=job.scene.render.method)
        changed = differences(film_settings(stored), film_settings(job.scene))
        if changed := [key for key in changed if key not in ("render.samples", "render.quality")]:
            advice = "change it back, or remove the checkpoint to start again"
            raise refusal(f"was made with a different {', '.join(changed)}; {advice}")
        if job.work.samples < samples:
            advice = "ask for at least as many, or remove the checkpoint to start again"
            raise refusal(f"is a render of {samples:,} samples; {advice}")


def _strips(accumulator: Accumulator) -> Iterator[tuple[int, np.ndarray]]:
    for top in range(0, len(accumulator.sums.numbers), _STRIP_ROWS):
        yield top, accumulator.sums.numbers[top : top + _STRIP_ROWS].reshape(-1, 4)


@contextmanager
def _stopping_between_units(accumulator: Accumulator) -> Iterator[Callable[[], None]]:
    """Ctrl-C and SIGTERM wait while a deposit is half added, and leave the last save in peace."""
    asked = raised = False

    def stop_if_asked() -> None:
        nonlocal raised
        if asked:
            raised = True
            raise KeyboardInterrupt

    def on_signal(*_: object) -> None:
        nonlocal asked
        asked = True
        if accumulator.is_whole and not raised:
            stop_if_asked()

    is_main = threading.current_thread() is threading.main_thread()
    usual = {number: signal.signal(number, on_signal) for number in _SIGNALS if is_main}
    try:
        yield stop_if_asked
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
    stop_if_asked()
