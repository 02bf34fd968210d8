"""How the maps of a family are written in a scene."""

from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import AfterValidator

from ifsrender.arrays import Digits
from ifsrender.maps.maps import Maps
from ifsrender.maps.precise import precise_array
from ifsrender.notation.digits import is_known
from ifsrender.notation.validation import Model
from ifsrender.notation.values import ListOf, Precise


class WrittenForm(Model):
    """A subclass's fields are its keys. All are optional, as a scene's map has every form's."""

    key_sets: ClassVar[tuple[tuple[str, ...], ...]] = ()  # the keys that may go together

    @staticmethod
    def lacking(given: list[str]) -> str | None:
        """What to tell of keys that go together, but are not yet a map."""
        return None

    def written_dimension(self) -> int | None:
        """2 or 3, or None if it suits both."""
        return 2

    def build_precisely(self, dimension: int) -> Digits | None:
        """An affine map as (dimension, dimension + 1), if the form can give all its digits."""
        return None

    def with_digits(self, *fields: str) -> Self | None:
        """A copy in which these fields hold mpmath's numbers, if their digits are known."""
        given = {
            name: np.array(getattr(self, name), object)
            for name in fields
            if getattr(self, name) is not None
        }
        if not all(is_known(each) for values in given.values() for each in values.flat):
            return None
        return self.model_copy(
            update={
                name: _as_tuples(precise_array(values).tolist()) for name, values in given.items()
            }
        )

    def build(self, dimension: int) -> Maps:
        """A list of this one map."""
        raise NotImplementedError


def _as_tuples(items: Any) -> Any:
    return tuple(map(_as_tuples, items)) if isinstance(items, list) else items


def checked_square(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if any(len(row) != len(rows) for row in rows):
        raise ValueError(f"is not square; give {len(rows)} numbers in each row")
    return rows


Row = Annotated[tuple[Precise, ...], ListOf((2, 3), "a row of two numbers, or three")]
Matrix = Annotated[
    tuple[Row, ...], ListOf((2, 3), "[[a, b], [c, d]]"), AfterValidator(checked_square)
]
