"""What the types of system share."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import (
    AfterValidator,
    Field,
)

from ifsrender.errors import KeyPath, Problem
from ifsrender.notation.validation import Model, words_for
from ifsrender.scene.maps import Map, or_expression

Probabilities = Literal["auto", "uniform", "walk", "balanced", "balanced-transitions"]
_WEIGHT_WORDS = words_for("weight")  # a misnamed weight has a message of its own

Weighted = TypeVar("Weighted", bound=Sequence[Any])


def some_weight(items: Weighted) -> Weighted:
    """Validate that not every item of a list has the weight 0."""
    if items and all(item.weight == 0 for item in items):
        raise ValueError("every weight is 0; make at least one positive")
    return items


def all_or_no_weights(lists: dict[KeyPath, Any], scope: str = "this list") -> Iterator[Problem]:
    """A problem if some items of these lists have a weight and others have none.

    The lists are as written, by their paths. `scope` is what the message calls them.
    """
    written = {
        (*path, index): item if isinstance(item, dict) else {}
        for path, items in lists.items()
        if isinstance(items, list)
        for index, item in enumerate(items)
        if isinstance(item, dict | str)
    }
    has_weight = {path: not _WEIGHT_WORDS.isdisjoint(item) for path, item in written.items()}
    is_named = any("weight" in item for item in written.values())
    if is_named and not all(has_weight.values()):
        first = next(path for path, given in has_weight.items() if not given)
        yield Problem(first, f"has no weight, but others in {scope} do; give all or none")


class System(Model):
    """A subclass has the field `type`, and says here what can be done with it."""

    subject: ClassVar[str] = "attractor"  # what is drawn of it, as in `Scene.subject`
    telltale_key: ClassVar[str | None] = None  # shows that this type is meant, if none is given
    has_maps: ClassVar[bool] = True  # so systems/types.py defines its equations
    has_attractor: ClassVar[bool] = True
    has_shapes: ClassVar[bool] = False
    is_silhouette: ClassVar[bool] = False  # its film has how far cells are covered, not a density

    if TYPE_CHECKING:
        type: str


class MapList(Model):
    maps: Annotated[
        list[Annotated[Map, or_expression(Map)]], Field(min_length=1), AfterValidator(some_weight)
    ]
    """The maps."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("maps",): data.get("maps")})
