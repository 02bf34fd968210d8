"""A group of maps, given by its generators."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from ifsrender.errors import Problem
from ifsrender.scene.limits import MAX_CHAINED_MAPS
from ifsrender.scene.maps import Final, Map
from ifsrender.scene.systems.base import Probabilities, System, all_or_no_weights, some_weight


class Group(System):
    """The limit set of a group. Inverses are added, and no word undoes its last letter."""

    telltale_key = "generators"

    type: Literal["group"]
    generators: Annotated[
        list[Map],
        Field(min_length=1, max_length=MAX_CHAINED_MAPS // 2),
        AfterValidator(some_weight),
    ]
    """The maps. Each one's inverse has its weight and colour."""
    probabilities: Probabilities = "auto"
    """How to weigh generators that have no weight."""
    final: Final | None = None
    """A map that the set goes through once, to be drawn."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        return all_or_no_weights({("generators",): data.get("generators")})
