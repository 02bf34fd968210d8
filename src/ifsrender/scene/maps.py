"""One map of a system, in any of its written forms."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from pydantic import create_model

from ifsrender.errors import Problem
from ifsrender.maps.families import FORMS
from ifsrender.maps.families.affine import AffineForm
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.validation import keys_of
from ifsrender.notation.values import (
    Fraction,
    Text,
    Weight,
)
from ifsrender.scene.colors import MapColor
from ifsrender.scene.other_notations import rewritten

_FORMS = list(FORMS.values())
_FORM_OF_KEYS = {keys: form for form in _FORMS for keys in form.key_sets}
# The last first, since a form may build on an earlier one.
_FORM_OF_FIELD = {
    field: form
    for form in reversed(_FORMS)
    for field in form.__annotations__
    if field in form.model_fields
}


class _Named(WrittenForm):
    name: Text | None = None
    """What messages call this map."""


if TYPE_CHECKING:
    _EveryForm = _Named
else:
    _EveryForm = create_model("_EveryForm", __base__=(*reversed(_FORMS), _Named))


class Form(_EveryForm):
    """A map, in one of its forms."""

    @classmethod
    def in_own_keys(cls, raw: Any) -> str | None:
        return rewritten(raw)

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        given = [key for key in data if any(key in keys for keys in _FORM_OF_KEYS)]
        fitting = [form for keys, form in _FORM_OF_KEYS.items() if set(given) <= set(keys)]
        if not given and data.keys() <= set(keys_of(cls)) - {"of"}:  # a bare `of` is the identity
            yield Problem((), "is not a map yet; give a form such as affine, scale or mobius")
        elif not fitting:
            own = next(keys for keys in _FORM_OF_KEYS if given[0] in keys)
            yield Problem((), f"mixes forms ({', '.join(given)}); keep to one: {', '.join(own)}")
        elif advice := fitting[0].lacking(given):
            yield Problem((), advice)

    @property
    def dimension(self) -> int | None:
        """2 or 3, or None for a bare scaling or rotation, which suits both."""
        return self._form().written_dimension(self)

    def geometry(self, dimension: int = 2) -> Maps:
        """A list of this one map."""
        form, dimension = self._form(), self.dimension or dimension
        return form.build(self, dimension).made_by(partial(form.build_precisely, self, dimension))

    def _form(self) -> type[WrittenForm]:
        given = (form for field, form in _FORM_OF_FIELD.items() if getattr(self, field) is not None)
        return next(given, AffineForm)


class Tinted(Form):
    """A map that also moves colours."""

    color: MapColor | None = None
    """A place on the palette from 0 to 1, or a colour."""
    mix: Fraction | None = None
    """How far this map pulls the colour to its own. Default: color.mix."""


class Final(Tinted):
    """The map that a set goes through to be drawn."""

    opacity: Fraction | None = None
    """The share of the mass that takes it; the rest is drawn where it is. Default: 1."""


class Map(Tinted):
    """One of a system's maps."""

    weight: Weight | None = None
    """This piece's share of its set's mass. Give all or none in a list."""


class IfsMap(Map):
    """One of a plain IFS's maps."""

    opacity: Weight | None = None
    """Scales the mass that is drawn for this piece, but not that of its copies. Default: 1."""


class Piece(Map):
    """A map applied to one of a digraph's sets."""

    of: Text
    """The set that this piece is a copy of."""
