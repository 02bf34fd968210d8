"""What the types of system share."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    Field,
)

from ifsrender.errors import KeyPath, Problem
from ifsrender.notation.validation import Model
from ifsrender.scene.maps import Map

Probabilities = Literal["auto", "uniform", "walk", "balanced", "balanced-transitions"]
Weighted = TypeVar("Weighted", bound=Sequence[Any])


def some_weight(items: Weighted) -> Weighted:
    if all(item.weight == 0 for item in items):
        raise ValueError("every weight is 0; make at least one positive")
    return items


def all_or_no_weights(lists: dict[KeyPath, Any], scope: str = "this list") -> Iterator[Problem]:
    has_weight = {
        (*path, index): "weight" in item
        for path, items in lists.items()
        if isinstance(items, list)
        for index, item in enumerate(items)
        if isinstance(item, dict)
    }
    if any(has_weight.values()) and not all(has_weight.values()):
        first = next(path for path, given in has_weight.items() if not given)
        yield Problem(first, f"has no weight, but others in {scope} do; give all or none")


class MapList(Model):
    maps: Annotated[list[Map], Field(min_length=1), AfterValidator(some_weight)]
    """The maps."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("maps",): data.get("maps")})
