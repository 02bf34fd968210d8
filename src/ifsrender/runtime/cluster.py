"""Rendering on a Dask cluster. Workers get a scene as text, and make the same units from it."""

import logging
import math
import threading
import time
import uuid
import warnings
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from ifsrender.documents.yaml import read_yaml
from ifsrender.errors import Problem, RenderError, RenderWarning, SceneError
from ifsrender.film.deposits import Deposit
from ifsrender.film.film import Film
from ifsrender.picture.picture import Picture
from ifsrender.planning.blur import blurred
from ifsrender.planning.plan import Plan, plan
from ifsrender.projections.camera import Rectangle
from ifsrender.runtime.build import own_build
from ifsrender.runtime.checkpoints.checkpoint import Checkpoint
from ifsrender.runtime.renderer import Renderer, Watcher
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.samplers.workers import Workers
from ifsrender.scene.loader import load_document
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import located, warn, warnings_of
from ifsrender.scene.shutter import Shutter, shutter_of, with_shutter
from ifsrender.scene.writer import as_yaml, data_of, moving_data
from ifsrender.subjects.subject import Subject

_PATIENCE = 20  # seconds for the scheduler to answer
_WORKER_WAIT = 20  # and for there to be a worker
_POLL = 0.5  # seconds between checks of the cluster

_LONGEST_INLINE = 2**16  # characters of a scene that is sent with each task


class Connection:
    """A connection to a Dask scheduler, on which no wait lasts for ever.

    It connects when first used. After it has failed, every use raises that same error.
    """

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise RenderError("--scheduler needs Dask; run pip install distributed") from None
        _silence_dask()
        self.address = address
        self._connect = partial(Client, address, set_as_default=False)
        self._client: Any = None
        self._failure: RenderError | None = None
        self._threads = 0
        self._counted_at = -math.inf

    def threads(self) -> int:
        """How many threads all the workers have now. If none, it waits a while for one."""
        with self._reporting():
            if self._client is None:
                self._client = self._connect(timeout=_PATIENCE)
            if time.monotonic() - self._counted_at > _POLL:
                self._threads = self._count_threads() or self._await_worker()
                self._counted_at = time.monotonic()
        return self._threads

    def submit(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Start a call on a worker, and return the Dask future to give to `result`."""
        self.threads()
        with self._reporting():
            return self._client.submit(function, *arguments, pure=False, **options)

    def result(self, future: Any) -> Any:
        """Wait for a future's result, checking meanwhile that the cluster is still there.

        Dask's own wait has no end if the workers are gone, so another thread does that one.
        """
        fetched: Future[Any] = Future()

        def fetch() -> None:
            try:
                fetched.set_result(future.result())
            except BaseException as error:
                fetched.set_exception(error)

        threading.Thread(target=fetch, daemon=True).start()
        while not wait([fetched], _POLL).done:
            self.threads()
        if error := fetched.exception():
            self._counted_at = -math.inf
            self.threads()  # if the cluster is gone, that is the thing to tell
            raise error if isinstance(error, SceneError | RenderError) else self._failed(error)
        return fetched.result()

    def close(self) -> None:
        if self._client is not None:
            with suppress(Exception):  # of a scheduler that is gone
                self._client.close(timeout=_POLL if self._failure else _PATIENCE)

    def _count_threads(self) -> int:
        if self._client.status != "running":
            raise ConnectionError("the scheduler is gone")
        return sum(self._client.nthreads(callback_timeout=_PATIENCE).values())

    def _await_worker(self) -> int:
        state = "lost its last worker" if self._threads else "has no workers"
        if self._threads:
            message = f"{self.address}: {state}; waiting {_WORKER_WAIT:g} s for another"
            warnings.warn(message, RenderWarning, stacklevel=1)
        deadline = time.monotonic() + _WORKER_WAIT
        while time.monotonic() < deadline:
            time.sleep(_POLL / 5)
            if count := self._count_threads():
                return count
        self._failure = RenderError(f"{self.address}: {state}; start some with dask worker")
        raise self._failure

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Turn any error of Dask's into a `RenderError`, which every later use raises too."""
        if self._failure:
            raise self._failure
        try:
            yield
        except RenderError:
            raise
        except (Exception, CancelledError) as error:
            self._failure = self._failed(error)
            raise self._failure from error

    def _failed(self, error: BaseException) -> RenderError:
        reason = str(error).partition("\n")[0][:200] or type(error).__name__
        advice = "check the address, and that the scheduler and workers are up with ifsrender"
        return RenderError(f"{self.address}: the cluster failed ({reason}); {advice}")


def _silence_dask() -> None:
    """Mute each of Dask's loggers, as some have their own handlers. Failures are told here."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] == "distributed":
            logger = logging.getLogger(name)
            logger.handlers = [logging.NullHandler()]
            logger.propagate = False


class _Order(NamedTuple):
    """All that a worker needs: the scene holds its own pictures and palettes."""

    text: str
    build: str
    blur: tuple[str, int, Rectangle | None] | None = None  # a `Shutter`, with its animation as text


class ClusterRenderer(Renderer):
    """A renderer whose sampling is done by a cluster. Films are developed here."""

    is_local = False

    def __init__(self, address: str, threads: int | None, watcher: Watcher) -> None:
        super().__init__(threads, watcher)
        self.cluster = Connection(address)

    def lookahead(self) -> int:
        try:
            return self.cluster.threads()
        except RenderError:  # each scene that is left is told of it
            return 0

    def start(
        self,
        scene: Scene,
        subject: Subject | None,
        checkpoint: Checkpoint | None,
        is_one_of_many: bool,
    ) -> Callable[[], Picture]:
        """Of many scenes, each goes whole to one worker; a single one is spread by its units."""
        if checkpoint or not is_one_of_many:
            return super().start(scene, subject, checkpoint, is_one_of_many)
        future = self.cluster.submit(_do_scene, self._send(scene))

        def result() -> Picture:
            try:
                film, settled, cautions = self.cluster.result(future)
            except SceneError as error:  # only here is the scene's file known
                raise located(
                    scene, *(replace(each, where="") for each in error.problems)
                ) from None
            for problem in cautions:
                warn(scene, problem)
            return Picture(scene.model_copy(update=settled), film)

        return result

    @contextmanager
    def workers(self, job: Plan) -> Iterator[Workers]:
        order = self._send(job.scene)

        def submit(pass_: Pass, number: int, unit: Unit) -> Callable[[], Deposit]:
            future = self.cluster.submit(_do_unit, order, tuple(pass_), number, unit.fingerprint())
            return partial(result, future, unit)

        def result(future: Any, unit: Unit) -> Deposit:
            if (deposit := self.cluster.result(future)) is not None:
                return deposit
            message = (
                "a worker cuts this scene into other units, as another kind of processor may, so "
                "its share is drawn here; for full speed, use machines of this one's kind"
            )
            warn(job.scene, Problem((), message, self.cluster.address))
            return unit.work()

        yield Workers(submit, lambda: 2 * self.cluster.threads())  # one at work, one on its way

    def close(self) -> None:
        self.cluster.close()

    def _send(self, scene: Scene) -> Any:
        """The scene as a task's argument: an `_Order`, or a future of one.

        A short scene goes with each task, which leaves the scheduler free to place them. A long one
        is a task of its own: unlike scattered data, that outlives any worker.
        """
        if scene.sequence_file:
            message = "is read on this machine, by one orbit in turn; render it without --scheduler"
            raise located(scene, Problem(("chaos_game", "sequence", "file"), message))
        data = data_of(scene)
        del data["tonemap"]  # workers need no plug-ins
        if "supersample" not in scene.image.model_fields_set:  # planning may choose another
            del data["image"]["supersample"]
        blur = None
        if shutter := shutter_of(scene):
            moving = moving_data(shutter.animation)
            moving.pop("tonemap", None)
            blur = as_yaml(moving), shutter.number, shutter.extent
        fields = as_yaml(data), own_build(), blur
        if len(fields[0]) + len(blur[0] if blur else "") < _LONGEST_INLINE:
            return _Order(*fields)
        with warnings.catch_warnings(action="ignore"):  # of the size of a scene with a picture
            return self.cluster.submit(_Order, *fields, key=f"scene-{uuid.uuid4()}")


# What runs on a worker.


def _scene_of(order: _Order) -> Scene:
    if order.build != own_build():
        raise RenderError(
            f"a worker has ifsrender {own_build()}; install {order.build} on every one"
        )
    scene = load_document(read_yaml(order.text, "scene"), {}, {})
    if not order.blur:
        return scene
    text, number, extent = order.blur
    animation = load_document(read_yaml(text, "scene"), {}, {})
    return with_shutter(scene, Shutter(animation, number, extent), scene.render.motion)


def _do_scene(order: _Order) -> tuple[Film, dict[str, Any], list[Problem]]:
    """Render a whole scene, to its film, the sections that planning filled in, and warnings."""
    given = _scene_of(order)
    result = Renderer(threads=1).render(given)
    settled = {key: value for key, value in result.scene if value is not getattr(given, key)}
    return result.film, settled, warnings_of(result.scene)


_preparing = threading.Lock()  # so that a worker's threads plan a scene only once


def _do_unit(
    order: _Order, pass_: tuple[int, ...], number: int, fingerprint: int
) -> Deposit | None:
    """The deposit of a pass's unit `number`, or None if this machine's has another fingerprint."""
    with _preparing:
        units = _units(order, Pass(*pass_))
    is_meant = number < len(units) and units[number].fingerprint() == fingerprint
    return units[number].work() if is_meant else None


@lru_cache(maxsize=2)
def _sampler(order: _Order) -> Sampler:
    return blurred(plan(_scene_of(order))).work.sampler()


@lru_cache(maxsize=2)
def _units(order: _Order, pass_: Pass) -> list[Unit]:
    return list(_sampler(order).units(pass_))
