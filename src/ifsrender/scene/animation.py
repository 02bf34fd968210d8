"""The `animate` section: an animation's frames, and its params at any moment.

A *moment* is a frame's number that may have a fraction, as the sub-frames of motion blur need.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ifsrender.documents.limits import MAX_FRAMES
from ifsrender.errors import Problem, suggest
from ifsrender.notation.expressions import Value
from ifsrender.notation.validation import MISSING, Model, fail
from ifsrender.notation.values import NUMBER_SCHEMA, Complex, Integer, Number
from ifsrender.scene.easing import Ease, can_scale, eased
from ifsrender.scene.morph import KeyScene, Morph

STEP = "step"  # as a param, it animates a superIFS's step

_USUAL_FRAMES = 60
_OF_ONE_PARAM = ("param", "from", "to", "scale")  # the keys that `keys` takes the place of
_ROUNDING = 1e-9  # of a frame


class Key(Model):
    """A key frame: the params, and perhaps a whole scene, at one time."""

    time: Number
    """In seconds."""
    params: dict[str, Complex] = Field(default_factory=dict)
    """Their values at that time. A param that is left out stays as it was."""
    ease: Ease = "linear"
    """How they come from the key before: evenly, from rest to rest, or by one factor a frame."""
    scene: KeyScene | None = None
    """Its own system, view, color, tonemap and so on. Default: those of the key before."""
    spin: Annotated[Integer, Field(ge=-1000, le=1000), NUMBER_SCHEMA] = 0
    """The whole turns that the maps make on the way here, at an even pace."""
    morph: Morph | None = None
    """How the scene before becomes this one, where that differs from `animate.morph`."""


class Animate(Model):
    """Frames that pass through `keys`, or in which one `param` runs from `from` to `to`."""

    param: str | None = None
    """One of the params, or step for a superIFS's."""
    start: Number = Field(0.0, alias="from")
    """The first frame's value."""
    end: Number = Field(0.0, alias="to")
    """The last frame's value, unless the animation loops."""
    keys: list[Key] = Field(default_factory=list)
    """Key frames, in order of time, for any number of params."""
    morph: Morph | None = None
    """How each key's scene becomes the next."""
    frames: Annotated[Integer, Field(ge=1, le=MAX_FRAMES), NUMBER_SCHEMA] | None = None
    """Default: as many as the keys' times take; without keys 60, or one for each step."""
    first_frame: Annotated[Integer, Field(ge=-(10**9), le=10**9), NUMBER_SCHEMA] = 0
    """The number of the first frame."""
    margins: tuple[Number, Number] = (0.0, 0.0)
    """By how many frames' time the keys reach beyond the first frame, and beyond the last."""
    extrapolate: bool = False
    """Motion blur sees the first and last stretch go on beyond the keys, and not end there."""
    fps: Annotated[Number, Field(ge=0.1, le=240), NUMBER_SCHEMA] = 30.0
    """Frames a second."""
    loop: bool = False
    """Play for ever, and leave out the end value, which would repeat the first frame."""
    scale: Literal["linear", "log"] = "linear"
    """With log, each frame changes the value by the same factor, as a steady zoom needs."""
    blur: Annotated[Number, Field(ge=0, le=1000), NUMBER_SCHEMA] = 0.0
    """The share of a frame's time that the shutter is open. Above 1, frames overlap."""
    shutter: Literal["box", "gaussian", "exp"] = "box"
    """How the moments of a blurred frame are weighted: evenly, by a bell, or by a power of time."""
    shutter_power: Annotated[Number, Field(ge=-100, le=100), NUMBER_SCHEMA] = 1.0
    """Of exp. A streak fades towards its past, or with a negative power towards its future."""
    sub_frames: Annotated[Integer, Field(ge=1, le=100_000), NUMBER_SCHEMA] = 1000
    """The most moments in a blurred frame. Fewer are drawn where things move less."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        for key in ("margins", "extrapolate"):
            if key in data and ("keys" not in data or data.get("loop") is True):
                yield Problem((key,), "is only for keys that do not loop; remove it")
        if "keys" in data:
            for key in (each for each in _OF_ONE_PARAM if each in data):
                yield Problem((key,), "cannot go with keys; remove it, and move the param by keys")
            if data["keys"] == []:
                yield Problem(("keys",), "is empty; give keys such as {time: 0, params: {t: 0}}")
        elif "param" not in data:
            yield Problem(("param",), f"{MISSING}, or give keys")
        elif "to" not in data:
            yield Problem(("to",), MISSING)

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        if self.scale == "log" and not can_scale(self.start, self.end):
            fail([Problem(("scale",), "log cannot reach or cross 0; give from and to one sign")])
        for number, (earlier, later) in enumerate(pairwise(self.keys), 1):
            if later.time <= earlier.time:
                message = (
                    f"is {later.time:g}; make it later than the key before, at {earlier.time:g}"
                )
                fail([Problem(("keys", number, "time"), message)])
        if any(self.margins) and self._steps <= 0:
            fail([Problem(("margins",), "leave the keys no time; raise them, or add frames")])
        if self.frame_count > MAX_FRAMES:
            path = ("keys", len(self.keys) - 1, "time") if self.keys else ("to",)
            fail([Problem(path, f"makes over {MAX_FRAMES:,} frames; lower it, or set frames")])
        return self

    @property
    def frame_count(self) -> int:
        if self.frames:
            return self.frames
        if self.keys:
            length = (self.keys[-1].time - self.keys[0].time) * self.fps
            steps = max(round(length - sum(self.margins)), 1)
            return steps if self.loop or len(self.keys) == 1 else steps + 1
        span = round(abs(self.end - self.start))
        return max(1, span if self.loop else span + 1) if self.param == STEP else _USUAL_FRAMES

    @property
    def numbers(self) -> range:
        """The frames' numbers, as `{frame}` shows them."""
        return range(self.first_frame, self.first_frame + self.frame_count)

    @property
    def reach(self) -> tuple[float, float]:
        """The moments between which it moves."""
        if self.loop or self.extrapolate:
            return -math.inf, math.inf
        return self.numbers[0] - self.margins[0], self.numbers[-1] + self.margins[1]

    @property
    def moving(self) -> list[str]:
        """The names of the params that it sets."""
        named = [self.param] if self.param else [name for key in self.keys for name in key.params]
        return list(dict.fromkeys(named))

    @property
    def is_morph(self) -> bool:
        """Whether more than params change: its keys have scenes, or spin."""
        return any(key.scene is not None or key.spin for key in self.keys)

    @property
    def always_set(self) -> list[str]:
        """Those of them whose own values count in no frame."""
        return list(self.keys[0].params) if self.keys else self.moving

    def faults(self, own: Mapping[str, Value]) -> Iterator[Problem]:
        """What only the scene's `own` values of the params can show: a log that cannot be taken."""
        for name in self.moving if self.keys else ():
            for number, ends in enumerate(pairwise(self.course(name, own)), 1):
                if self.keys[number].ease == "log" and ends[0] != ends[1] and not can_scale(*ends):
                    message = (
                        f"goes from {ends[0]:g} to {ends[1]:g}, and log cannot reach or cross 0; "
                        "give both one sign, or use another ease"
                    )
                    yield Problem(("keys", number, "params", name), message)

    def course(self, name: str, own: Mapping[str, Value]) -> list[Value]:
        """A moving param's value at each key, or at both ends. At first it is the scene's `own`."""
        if not self.keys:
            return [self.start, self.end]
        values = [own[name]]
        for key in self.keys:
            values.append(key.params.get(name, values[-1]))
        return values[1:]

    def params_at(self, moment: float, own: Mapping[str, Value]) -> dict[str, Value]:
        """The moving params' values. `own` are the scene's."""
        if self.param:
            return {self.param: self._value_at(self._elapsed(moment))}
        earlier, share = self.between_keys(moment)
        later = min(earlier + 1, len(self.keys) - 1)
        courses = {name: self.course(name, own) for name in self.moving}
        return {
            name: eased(values[earlier], values[later], share, self.keys[later].ease)
            for name, values in courses.items()
        }

    def between_keys(self, moment: float) -> tuple[int, float]:
        """The index of the last key that is reached, and the share of the way to the next.

        With `extrapolate`, the share is below 0 before the first key, and above 1 after the last.
        """
        first, last = self.keys[0].time, self.keys[-1].time
        if first == last or not self._steps:
            return 0, 0.0
        steps, elapsed = self._steps, self._elapsed(moment)

        def place(key: Key) -> float:
            """In frames since the start."""
            return _snapped((key.time - first) / (last - first) * steps)

        index = max(bisect_right(self.keys, elapsed, key=place) - 1, 0)
        if elapsed == place(self.keys[index]):
            return index, 0.0
        index = min(index, len(self.keys) - 2)
        start, end = map(place, self.keys[index : index + 2])
        return index, (elapsed - start) / (end - start)

    @property
    def _steps(self) -> float:
        """How many frames' time it takes from the start to the end."""
        return self.frame_count if self.loop else self.frame_count - 1 + sum(self.margins)

    def _elapsed(self, moment: float) -> float:
        """Frames since the start. Beyond its ends a loop goes round, and any other stands still."""
        elapsed = moment - self.first_frame + self.margins[0]
        if self.loop:
            return elapsed % self._steps
        return elapsed if self.extrapolate else min(max(elapsed, 0), self._steps)

    def _value_at(self, elapsed: float) -> Value:
        """The one param's value. At whole frames it is NumPy's, which stored frames have."""
        spaced = np.geomspace if self.scale == "log" else np.linspace
        steps = round(self._steps)
        values = spaced(self.start, self.end, steps + 1)
        whole = math.floor(elapsed)
        earlier, later = values[[whole, min(whole + 1, steps)]].tolist()
        return eased(earlier, later, elapsed - whole, self.scale)


def _snapped(frames: float) -> float:
    """So that a key which falls on a frame gives that frame its very values."""
    return round(frames) if abs(frames - round(frames)) < _ROUNDING else frames


def unknown_params(written: Any, known: list[str]) -> Iterator[Problem]:
    """A problem for each name in an `animate` section, as written, that is not among `known`."""
    match written:
        case {"keys": list(keys)}:
            for number, key in enumerate(keys):
                params = key.get("params") if isinstance(key, dict) else None
                for name in map(str, params if isinstance(params, dict) else ()):
                    if name not in known:
                        advice = suggest(name, known, "declare it under params")
                        path = ("animate", "keys", number, "params", name)
                        yield Problem(path, f"is not a param; {advice}")
        case {"param": str(name)} if name not in known:
            advice = suggest(name, known, "declare it under params")
            yield Problem(("animate", "param"), f"{name!r} is not a param; {advice}")
