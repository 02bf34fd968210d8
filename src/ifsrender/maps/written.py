"""The interface of a form: one way in which a scene writes a map.

A form declares its keys, and builds a map of some family from their values. This one lets a scene
write `{bent: [0.5, 0.25]}` for the example in `maps/family.py`:

    class BentForm(WrittenForm):
        key_sets = (("bent",),)

        bent: Point | None = None
        '''[a, b] for (ax, by + x²).'''

        def build(self, dimension: int) -> Maps:
            return Maps.of(BENT, np.array([[self.bent]]))

List it in `FORMS`, in `maps/families/__init__.py`, as `"bent": "bent:BentForm"`. Loading, messages,
the JSON Schema and writing scenes out all follow from that. The types in `notation/values.py`, such
as `Point`, accept expressions and params.
"""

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
    """One way of writing a map. Its fields are scene keys, and the string under each is its help.

    `scene/maps.py` makes one model that inherits from every form in `FORMS`. It checks that the
    keys given fit one of the `key_sets`. It then takes the last form that declares one of them, and
    calls that form's methods with the combined model as `self`. So:

    - Every field defaults to None, and a validator must pass a map that has none of its keys.
    - The names of fields, validators and private methods must differ from every other form's.
    - A form that extends another calls it by name, as in `AffineForm.build(self, 2)`, and comes
        after it in `FORMS`.

    A subclass must set `key_sets` and define `build`. The other methods are optional.
    """

    key_sets: ClassVar[tuple[tuple[str, ...], ...]] = ()  # each lists keys that may go together

    @staticmethod
    def lacking(given: list[str]) -> str | None:
        """A message if these keys, which fit one of `key_sets`, are too few to make a map."""
        return None

    def written_dimension(self) -> int | None:
        """The dimension that the values imply: 2 or 3, or None if they suit both."""
        return 2

    def build_precisely(self, dimension: int) -> Digits | None:
        """The map (dimension, dimension + 1) in mpmath's numbers, for a zoom past float64.

        It is asked only of a map that was built as an affine one. With None, its floats serve if
        they are all short decimals.
        """
        return None

    def with_digits(self, *fields: str) -> Self | None:
        """A copy in which these fields hold mpmath's numbers, or None if any lacks its digits."""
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
        """The map, as a `Maps` of length 1. `Maps.of` makes one from a family and a matrix.

        `dimension` is `written_dimension()`, or the system's if that is None. Where the values make
        the map affine, return `of_affine(...)` instead, so that it gets all that affine maps can
        do.
        """
        raise NotImplementedError


def _as_tuples(items: Any) -> Any:
    return tuple(map(_as_tuples, items)) if isinstance(items, list) else items


def checked_square(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    """Pass the rows of a square matrix, and raise `ValueError` for any other."""
    if any(len(row) != len(rows) for row in rows):
        raise ValueError(f"is not square; give {len(rows)} numbers in each row")
    return rows


Row = Annotated[tuple[Precise, ...], ListOf((2, 3), "a row of two numbers, or three")]
Matrix = Annotated[
    tuple[Row, ...], ListOf((2, 3), "[[a, b], [c, d]]"), AfterValidator(checked_square)
]
