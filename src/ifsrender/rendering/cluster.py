"""Rendering on a Dask cluster. Workers get a scene as text, and make the same units from it."""

import threading
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from ifsrender.errors import Problem, RenderError, SceneError
from ifsrender.film.deposits import Deposit
from ifsrender.film.film import Film
from ifsrender.rendering.build import own_build
from ifsrender.rendering.checkpoints.keeping import Checkpoint
from ifsrender.rendering.connection import Connection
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

_LONGEST_INLINE = 2**16


class _Order(NamedTuple):
    """All that a worker needs: the scene holds its own pictures and palettes."""

    text: str
    build: str


class ClusterRenderer(Renderer):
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
        """A short scene goes with each task, which leaves the scheduler free to place them.

        A long one is a task of its own: unlike scattered data, that outlives any worker.
        """
        data = data_of(scene)
        del data["tonemap"]  # workers need no plug-ins
        if "supersample" not in scene.image.model_fields_set:  # planning may choose another
            del data["image"]["supersample"]
        fields = as_yaml(data), own_build()
        if len(fields[0]) < _LONGEST_INLINE:
            return _Order(*fields)
        with warnings.catch_warnings(action="ignore"):  # of the size of a scene with a picture
            return self.cluster.submit(_Order, *fields, key=f"scene-{uuid.uuid4()}")


def _scene_of(order: _Order) -> Scene:
    if order.build != own_build():
        raise RenderError(
            f"a worker has ifsrender {own_build()}; install {order.build} on every one"
        )
    return load_document(read_yaml(order.text, "scene"), {}, {})


def _do_scene(order: _Order) -> tuple[Film, dict[str, Any], list[Problem]]:
    """The film, the sections that planning filled in, and the warnings."""
    given = _scene_of(order)
    result = Renderer(threads=1).render(given)
    settled = {key: value for key, value in result.scene if value is not getattr(given, key)}
    return result.film, settled, warnings_of(result.scene)


_preparing = threading.Lock()


def _do_unit(
    order: _Order, pass_: tuple[int, ...], number: int, fingerprint: int
) -> Deposit | None:
    """None if this machine's unit is not the one that is meant."""
    with _preparing:
        units = _units(order, Pass(*pass_))
    is_meant = number < len(units) and units[number].fingerprint() == fingerprint
    return units[number].work() if is_meant else None


@lru_cache(maxsize=2)
def _sampler(order: _Order) -> Sampler:
    return plan(_scene_of(order)).work.sampler()


@lru_cache(maxsize=2)
def _units(order: _Order, pass_: Pass) -> list[Unit]:
    return list(_sampler(order).units(pass_))
