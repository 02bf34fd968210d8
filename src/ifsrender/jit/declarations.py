"""Declaring loops. This does not import Numba, which is slow, so a scene loads without it.

A routine is a plain function that kernels call by its address, so one cached kernel serves every
family of maps, and only what a scene uses is ever compiled. Its annotations are its signature: it
takes pointers, counts and named tuples of those, and returns nothing.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Annotated, Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Routine = Callable[..., None]

# Pointers, for routines' signatures. They are indexed as flat arrays, but have no length.
Doubles = Annotated[Any, "float64"]
Singles = Annotated[Any, "float32"]
Longs = Annotated[Any, "int64"]


def helper(function: Function) -> Function:
    """A function that is compiled into the loops that call it. From Python it runs as it is."""
    return cast(Function, Helper(function, forceinline=True))


def fused(function: Function) -> Function:
    """A helper in which a product and a sum may be rounded once, which is twice as fast."""
    return cast(Function, Helper(function, forceinline=True, fastmath={"contract"}))


def summing(function: Function) -> Function:
    """A helper whose sums may be taken in any order, so its loop adds several terms at once."""
    liberties = {"contract", "reassoc", "nsz", "arcp"}
    return cast(Function, Helper(function, forceinline=True, fastmath=liberties))


def subroutine(function: Function) -> Function:
    """A helper that is too long to copy to each place that calls it."""
    return cast(Function, Helper(function))


class Helper:
    """A function that Python calls as it is, and that is handed to Numba once a loop names it."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.function, self.options = function, options
        self._rewrite: Callable[[Any], Any] = lambda function: function

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def rewritten(self, rewrite: Callable[[Any], Any]) -> "Helper":
        """A helper that is compiled from `rewrite(function)`. A loop from the cache never asks."""
        other = Helper(self.function, **self.options)
        other._rewrite = rewrite
        return other

    @cached_property
    def _numba_type_(self) -> Any:
        """Numba asks this of any global that a loop names."""
        from ifsrender.jit.compiler import compile_helper

        # It is kept, as its type is a weak link.
        self._compiled = compile_helper(self._rewrite(self.function), self.options)
        return self._compiled._numba_type_
