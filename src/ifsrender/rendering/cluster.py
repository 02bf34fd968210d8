"""A renderer on dask.distributed. Workers get a scene as text, and make the same units from it."""

import logging
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from importlib.metadata import version
from typing import Any, NamedTuple

from ifsrender.errors import Problem, RenderError, SceneError
from ifsrender.film.deposits import Deposit
from ifsrender.film.film import Film
from ifsrender.jit.compiler import CACHE_FOLDER
from ifsrender.rendering.checkpoint import Checkpoint
from ifsrender.rendering.picture import Picture
from ifsrender.rendering.plan import Plan, plan
from ifsrender.rendering.renderer import Renderer, Watcher
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.rendering.workers import Workers
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.scene.loading import load_document
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import located, warn, warnings_of
from ifsrender.scene.writing import as_yaml, data_of
from ifsrender.scene.yaml_reader import read_yaml

_PATIENCE = 20  # seconds, for the scheduler and then for a first worker
_LONGEST_INLINE = 2**16


class _Order(NamedTuple):
    """All that a worker needs: the scene holds its own pictures and palettes."""

    text: str
    build: str


class ClusterRenderer(Renderer):
    def __init__(self, address: str, threads: int | None, watcher: Watcher) -> None:
        super().__init__(threads, watcher)
        try:
            from distributed import Client
        except ImportError:
            raise RenderError("--scheduler needs Dask; install ifsrender[cluster]") from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # failures are reported here
        self.address = address
        with self._reporting():
            self.client = Client(address, timeout=_PATIENCE, set_as_default=False)
        try:
            self.client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            self.close()
            raise RenderError(f"{address}: has no workers; start some with dask worker") from None
        self.lookahead = sum(self.client.nthreads().values())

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
        future = self.client.submit(_do_scene, self._send(scene), pure=False)

        def result() -> Picture:
            try:
                with self._reporting():
                    film, settled, cautions = future.result()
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

        def submit(pass_: Pass, number: int, _: Unit) -> Callable[[], Deposit]:
            return self.client.submit(_do_unit, order, tuple(pass_), number, pure=False).result

        with self._reporting():
            yield Workers(submit, 2 * self.lookahead)  # one to work on, and one on its way

    def close(self) -> None:
        self.client.close()

    def _send(self, scene: Scene) -> Any:
        """A short scene goes with each task, which leaves the scheduler free to place them.

        A long one is a task of its own: unlike scattered data, that outlives any worker.
        """
        data = data_of(scene)
        del data["tonemap"]  # workers need no plug-ins
        if "supersample" not in scene.image.model_fields_set:  # planning may choose another
            del data["image"]["supersample"]
        fields = as_yaml(data), _build()
        if len(fields[0]) < _LONGEST_INLINE:
            return _Order(*fields)
        with warnings.catch_warnings(action="ignore"):  # of the size of a scene with a picture
            return self.client.submit(_Order, *fields, key=f"scene-{uuid.uuid4()}")

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (SceneError, RenderError):
            raise
        except (Exception, CancelledError) as error:
            reason = str(error).partition("\n")[0][:200] or type(error).__name__
            advice = "check the address, and that the scheduler and workers are up with ifsrender"
            raise RenderError(f"{self.address}: the cluster failed ({reason}); {advice}") from error


def _build() -> str:
    return f"{version('ifsrender')} ({CACHE_FOLDER.name})"


def _scene_of(order: _Order) -> Scene:
    if order.build != _build():
        raise RenderError(f"a worker has ifsrender {_build()}; install {order.build} on every one")
    return load_document(read_yaml(order.text, "scene"), {}, {})


def _do_scene(order: _Order) -> tuple[Film, dict[str, Any], list[Problem]]:
    """The film, the sections that planning filled in, and the warnings."""
    result = Renderer(threads=1).render(_scene_of(order))
    scene = result.scene
    return (
        result.film,
        {key: getattr(scene, key) for key in ("view", "image", "render")},
        warnings_of(scene),
    )


_preparing = threading.Lock()


def _do_unit(order: _Order, pass_: tuple[int, ...], number: int) -> Deposit:
    with _preparing:
        unit = _units(order, Pass(*pass_))[number]
    return unit.work()


@lru_cache(maxsize=2)
def _sampler(order: _Order) -> Sampler:
    return plan(_scene_of(order)).work.sampler()


@lru_cache(maxsize=2)
def _units(order: _Order, pass_: Pass) -> list[Unit]:
    return list(_sampler(order).units(pass_))
