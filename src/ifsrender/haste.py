"""Working in haste, for a picture that is seen for a moment: searches and warm-ups are cut short.

What is proven stays true, but less is proven. Nothing made in haste may reach a file.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_hasty: ContextVar[bool] = ContextVar("is_hasty", default=False)


@contextmanager
def haste(is_on: bool = True) -> Iterator[None]:
    """Within this, `effort` gives the lesser of its limits."""
    token = _is_hasty.set(is_on)
    try:
        yield
    finally:
        _is_hasty.reset(token)


def effort(usual: int, *, in_haste: int) -> int:
    """A limit on some work."""
    return min(usual, in_haste) if _is_hasty.get() else usual
