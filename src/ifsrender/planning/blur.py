"""Planning motion blur: whether a frame has any, its sub-frames, and the sampler that adds them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from itertools import pairwise
from threading import Lock
from typing import Any

from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.errors import SceneError
from ifsrender.film.film import Film
from ifsrender.planning.plan import Plan, plan
from ifsrender.planning.stills import still_at
from ifsrender.planning.travel import Pose, travel, travel_of_view
from ifsrender.projections.camera import Rectangle
from ifsrender.samplers.blur import BlurSampler, SubFrame
from ifsrender.samplers.chaos_game import ChaosGameSampler
from ifsrender.samplers.long_walk import LongWalk
from ifsrender.samplers.moving_flame import MovingFlameSampler, Piloted, knots_of
from ifsrender.samplers.sampler import Sampler, channels_for
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import locating, quietly
from ifsrender.scene.shutter import Shutter, shutter_of, with_shutter
from ifsrender.scene.styles import Style
from ifsrender.scene.writer import data_of
from ifsrender.styles import style_of
from ifsrender.subjects.attractor import as_drawn
from ifsrender.subjects.shapes import Shapes
from ifsrender.subjects.view import camera_for
from ifsrender.systems.compiler import colored, compile_system

_PROBES = 0.0, 0.382, 1.0  # parts of the span; uneven, so that no whole count of turns can hide
_NOT_BLURRED = ("title", "description", "image", "tonemap", "render", "figure")  # are the frame's
_FEWEST = 3  # sub-frames, where anything changes
_UNKNOWN_TRAVEL = 32  # pixels, of a subject whose points cannot be followed
_CHEAP = 64  # sub-frames: up to so many, a streak has several to each cell
_CHEAP_IN_A_FLAME = 320
_MOST_A_CELL = 4
_SMALL_FILM = 2**20  # cells; in a larger one, a sub-frame's own patches are costly
_FRAMES_A_PILOT = 16
_SAMPLES_A_LIT_CELL = 4  # that a sub-frame needs, if a single point decides what a cell shows

_planning = Lock()  # units plan their sub-frames, on any thread
_last_pilot: dict[tuple[Any, ...], Piloted | None] = {}


def framed(still: Scene, extent: Rectangle | None) -> Scene:
    """A still, with what its view leaves open taken from the whole animation's extent."""
    if not extent or still.view.address or still.view.snap:  # each frame finds its own centre
        return still
    view = still.view
    if view.seen_through.hidden_set:  # the default orbit follows the set, and must not move
        view = view.model_copy(update={"orbit": view.orbit or extent.orbit})
    return still.model_copy(update={"view": style_of(still).completed(view, extent)})


def exposed(still: Scene, shutter: Shutter) -> Scene:
    """A frame's still with its shutter, if anything changes while that is open."""
    animate = shutter.animate
    if not animate.blur or animate.sub_frames == 1:
        return still
    with quietly():
        stills = {each: still_at(shutter.animation, each) for each in map(shutter.moment, _PROBES)}
    seen = [_what_blurs(each) for each in stills.values()]
    if all(each == seen[0] for each in seen):
        return still
    keys = animate.blur, animate.shutter, animate.shutter_power, animate.sub_frames
    motion = sha256(repr((keys, seen)).encode()).hexdigest()[:16]
    return with_shutter(still, shutter._replace(stills=stills), motion)


def _what_blurs(still: Scene) -> dict[str, Any]:
    return {key: value for key, value in data_of(still).items() if key not in _NOT_BLURRED}


def blurred(job: Plan) -> Plan:
    """The plan with its frame's motion blur, if that has a shutter."""
    if not (shutter := shutter_of(job.scene)):
        return job
    sampler = _Moments(job, shutter).sampler
    return replace(job, work=job.work._replace(sampler=sampler, check=None, misses_view=bool))


def sub_frame_of(job: Plan) -> SubFrame:
    """A plan without blur, as a sampler and what is shown of its film."""
    scene = job.scene

    def shown(film: Film) -> Film:
        with locating(scene):
            return style_of(scene).shown(film).film

    is_plain = scene.style_name == "density"
    return SubFrame(job.work.sampler(), job.work.samples, None if is_plain else shown)


class _NoFlame(Exception):
    """At some moment a flame is not one that a `MovingFlameSampler` can walk."""


class _Moments:
    """The moments of one frame, each named by its part of the way through the shutter's span."""

    def __init__(self, job: Plan, shutter: Shutter) -> None:
        self.job, self.shutter = job, shutter

    def sampler(self) -> Sampler:
        scene, own = self.job.scene, sub_frame_of(self.job)
        with quietly():
            if flame := self._moving_flame(own):
                return flame
            cells = self._travel(self._pose)
        if own.is_a_sum:  # with a whole number to each cell, a streak has no ripple
            cheap = _CHEAP if scene.image.cell_count <= _SMALL_FILM else _CHEAP // 4
            count = self._count(cells * min(max(cheap // (cells + 1), 1), _MOST_A_CELL))
        else:  # each has a whole film to make, and its pen or edges are a pixel wide
            count = self._count(cells / scene.image.supersample)
        is_coverage = own.sampler.is_coverage or not style_of(scene).is_toned
        weights = self.shutter.weights(count)
        return BlurSampler(own, weights, self._sub_frame, scene.render.seed, is_coverage)

    def _still(self, part: float) -> Scene:
        """The scene at a moment, in the frame's own image and the animation's framing."""
        frame, moment = self.job.scene, self.shutter.moment(part)
        still = self.shutter.stills.get(moment) or still_at(self.shutter.animation, moment)
        own = {key: getattr(frame, key) for key in _NOT_BLURRED}
        style = still.style or frame.style or Style.named("density")
        still = with_shutter(still.model_copy(update=own | {"style": style}), None, None)
        still = with_keys(still, "image", supersample=frame.image.supersample)
        still = with_keys(still, "view", orbit=still.view.orbit or frame.view.orbit)
        return framed(still, self.shutter.extent)

    def _sub_frame(self, part: float, samples: int, seed: int) -> SubFrame:
        scene, graph = self.job.scene, self.job.work.graph
        if style_of(scene).has_edges or (graph and graph.coloring and graph.coloring.lowest_wins):
            needed = _SAMPLES_A_LIT_CELL * self.job.camera.cell_count
            samples = max(samples, min(needed, self.job.work.samples))
        if scene.chaos_game or scene.is_silhouette:  # their seeds choose what is drawn
            seed = scene.render.seed
        with _planning, quietly():
            still = with_keys(self._still(part), "render", samples=samples, seed=seed)
            return sub_frame_of(plan(still))

    def _pose(self, part: float) -> Pose:
        job = plan(self._still(part))
        if isinstance(job.subject, Shapes):
            return Pose(job.camera, layers=job.subject.layers)
        return Pose(job.camera, job.work.graph)

    def _travel(self, pose_at: Callable[[float], Pose]) -> float:
        """How many cells the fastest thing would move in the whole span."""
        fastest = 0.0
        for (start, first), (end, second) in pairwise((each, pose_at(each)) for each in _PROBES):
            of_subject = travel(first, second)
            if of_subject is None:
                of_subject = _UNKNOWN_TRAVEL * first.camera.supersample * (end - start)
            cells = of_subject + travel_of_view(first.camera, second.camera)
            fastest = max(fastest, cells / (end - start))
        return fastest

    def _count(self, wanted: float) -> int:
        """Of sub-frames, within the limits. Mere rounding must not add one."""
        return math.ceil(min(max(wanted - 0.01, _FEWEST), self.shutter.animate.sub_frames))

    def _moving_flame(self, own: SubFrame) -> MovingFlameSampler | None:
        """The quick sampler, if the frame is a flame's at every moment."""
        sampler, scene = own.sampler, self.job.scene
        if not (
            type(sampler) is ChaosGameSampler and own.is_a_sum and scene.subject == "attractor"
        ):
            return None
        if not LongWalk.suits(sampler.packed):
            return None
        compiled_at = cache(partial(self._flame, sampler))
        try:
            # A flame's filter smooths it over a pixel, but its faint parts may be far the fastest.
            cells = self._travel(lambda part: compiled_at(part)[0])
            pixels = cells / scene.image.supersample
            count = self._count(pixels * max(_CHEAP_IN_A_FLAME // (pixels + 1), 1))
            knots = knots_of(lambda part: compiled_at(part)[1], 1 / count)
        except _NoFlame:
            return None
        nearby = partial(self._nearby, sampler)
        return MovingFlameSampler(sampler, knots, self.shutter.weights(count), nearby)

    def _nearby(self, own: ChaosGameSampler) -> Piloted | None:
        """The pilot of the first of a few frames. It is the same whichever of them asks."""
        shutter, image = self.shutter, self.job.scene.image
        number = shutter.number - (shutter.number - shutter.animate.first_frame) % _FRAMES_A_PILOT
        key = shutter.token, number, image.size, image.supersample, own.channels
        with _planning, quietly():
            if not (shutter.token and key in _last_pilot):
                _last_pilot.clear()
                first = _Moments(self.job, shutter._replace(number=number))
                try:
                    _last_pilot[key] = Piloted.of(first._flame(own, 0.5)[1])
                except (_NoFlame, SceneError):  # that frame's own render tells of a fault
                    _last_pilot[key] = None
            return _last_pilot[key]

    def _flame(self, own: ChaosGameSampler, part: float) -> tuple[Pose, LongWalk]:
        """A flame at a moment, without the survey of its extent that a whole plan takes."""
        still = self._still(part)
        if not still.view.is_complete or still.view.address or still.view.snap:
            raise _NoFlame
        with locating(still):
            graphs = colored(still, as_drawn(still, compile_system(still)))
            camera = camera_for(still.view, still.image, 1)
        packed = PackedGraphs(graphs).chaos
        if not LongWalk.suits(packed) or channels_for(packed.coloring) is not own.channels:
            raise _NoFlame
        return Pose(camera, graphs.plain), LongWalk(packed, camera)
