"""Where still scenes get rendered: on this machine's threads."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial

from ifsrender.rendering.checkpoints.keeping import Checkpoint
from ifsrender.rendering.checkpoints.resuming import OtherPicture, OtherUnits
from ifsrender.rendering.memory import check_memory
from ifsrender.rendering.picture import Picture
from ifsrender.rendering.plan import Plan, plan
from ifsrender.rendering.running import Progress, carry_out
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.rendering.workers import Workers, local_workers
from ifsrender.scene.model import Scene

Watcher = Callable[[], AbstractContextManager[Progress | None]]


class Renderer:
    def __init__(self, threads: int | None, watcher: Watcher = nullcontext) -> None:
        self.threads, self.watcher = threads, watcher

    def lookahead(self) -> int:
        """Scenes that are worth starting before the first is asked for."""
        return 0

    def start(
        self,
        scene: Scene,
        subject: Subject | None,
        checkpoint: Checkpoint | None,
        is_one_of_many: bool,
    ) -> Callable[[], Picture]:
        """Returns what to call for the result."""
        return partial(self.render, scene, subject, checkpoint)

    def workers(self, job: Plan) -> AbstractContextManager[Workers]:
        return local_workers(self.threads)

    def close(self) -> None:
        """Let go of whatever does the work."""

    def render(
        self, scene: Scene, subject: Subject | None = None, checkpoint: Checkpoint | None = None
    ) -> Picture:
        check_memory(scene.image)
        if checkpoint:
            try:
                return self.carry_out(checkpoint.plan(scene, subject), checkpoint)
            except (OtherUnits, OtherPicture) as reason:
                checkpoint.give_up(reason)
        return self.carry_out(plan(scene, subject), checkpoint)

    def carry_out(self, job: Plan, checkpoint: Checkpoint | None = None) -> Picture:
        check_memory(job.scene.image)  # a figure or a style may have asked for more
        with self.workers(job) as workers, self.watcher() as progress:
            return carry_out(job, workers, progress, checkpoint)
