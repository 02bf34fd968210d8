"""Reflections in a circle or a line, which are Möbius maps of the conjugate of z."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import model_validator

from ifsrender.errors import Problem
from ifsrender.maps.families.mobius import mobius
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.validation import Model, fail
from ifsrender.notation.values import ListOf, Point, Positive


class Mirror(Model):
    """A circle, or a line."""

    center: Point | None = None
    """The circle's centre. Default: the origin."""
    radius: Positive | None = None
    """The circle's radius."""
    line: Annotated[tuple[Point, Point], ListOf((2,), "two points: [[0, 0], [1, 0]]")] | None = None
    """Two points of the line."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if "line" in data and data.keys() & {"center", "radius"}:
            yield Problem((), "is given in two ways; keep either line, or center and radius")
        elif not data.keys() & {"line", "radius"}:
            yield Problem((), "is no mirror yet; give center and radius, or line")

    @model_validator(mode="after")
    def _has_a_direction(self) -> Self:
        if self.line and self.line[0] == self.line[1]:
            fail([Problem(("line",), "has one point twice; move one of them")])
        return self


class InversionForm(WrittenForm):
    key_sets = (("inversion",),)

    inversion: Mirror | None = None
    """Reflection in a circle, {center, radius}, or in a line, {line: [p, q]}."""

    def build(self, dimension: int) -> Maps:
        assert self.inversion
        if line := self.inversion.line:
            start, end = (complex(*each) for each in line)
            turn = (end - start) / (end - start).conjugate()
            return mobius([turn, start - turn * start.conjugate(), 0, 1], conjugate=True)
        center, radius = complex(*self.inversion.center or ()), self.inversion.radius or 0.0
        return mobius([center, radius**2 - abs(center) ** 2, 1, -center.conjugate()], True)
