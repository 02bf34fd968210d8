"""How the maps of a family are written in a scene."""

from typing import Annotated, ClassVar

from pydantic import AfterValidator

from ifsrender.maps.maps import Maps
from ifsrender.notation.validation import Model
from ifsrender.notation.values import ListOf, Number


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

    def build(self, dimension: int) -> Maps:
        """A list of this one map."""
        raise NotImplementedError


def checked_square(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if any(len(row) != len(rows) for row in rows):
        raise ValueError(f"is not square; give {len(rows)} numbers in each row")
    return rows


Row = Annotated[tuple[Number, ...], ListOf((2, 3), "a row of two numbers, or three")]
Matrix = Annotated[
    tuple[Row, ...], ListOf((2, 3), "[[a, b], [c, d]]"), AfterValidator(checked_square)
]
