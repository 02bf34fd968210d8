"""What the styles of a set on a line share."""

from ifsrender.arrays import Plane
from ifsrender.errors import Problem, SceneError
from ifsrender.film.profiles import Profile, profile_of
from ifsrender.rendering.styles.look import Look
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.scene.model import Scene


class OnALine(Look):
    def with_defaults(self, subject: Subject) -> Scene:
        if subject.line is None:
            raise self.refusal()
        return self.scene

    def profile(self, density: Plane, color: Plane) -> Profile:
        if not (profile := profile_of(density, color)):
            raise self.refusal()
        return profile

    def refusal(self) -> SceneError:
        message = (
            f"{self.scene.look} is for a set on a line, and this is not one; use ink or density"
        )
        return SceneError(Problem(("style",), message))
