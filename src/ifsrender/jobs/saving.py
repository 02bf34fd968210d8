"""Writing several outputs, so that one that fails loses no other."""

from collections.abc import Callable

from ifsrender.errors import OUT_OF_MEMORY, Problem, RenderError, SceneError


class Saving:
    def __init__(self, written: list[str]) -> None:
        self.written = written
        self.errors: list[SceneError | RenderError] = []

    def attempt(self, name: str, write: Callable[[str], None]) -> bool:
        try:
            write(name)
        except (SceneError, RenderError) as error:
            self.errors.append(error)
        except MemoryError:
            self.errors.append(RenderError(f"{name}: {OUT_OF_MEMORY}"))
        else:
            self.written.append(name)
            return True
        return False

    def raise_errors(self) -> None:
        if len(self.errors) > 1:
            is_bad_input = any(isinstance(error, SceneError) for error in self.errors)
            message = "\n".join(dict.fromkeys(map(str, self.errors)))
            raise SceneError(Problem((), message)) if is_bad_input else RenderError(message)
        if self.errors:
            raise self.errors[0]
