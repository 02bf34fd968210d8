"""One map of a system: in any of its forms, as a bare expression, or in a book's notation."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    ValidationInfo,
    create_model,
    model_validator,
)

from ifsrender.errors import Problem
from ifsrender.maps.families import FORMS
from ifsrender.maps.families.affine import AffineForm
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.expressions import (
    CONSTANTS,
    NAME,
    ExpressionError,
    Unknown,
    Value,
    work_out,
)
from ifsrender.notation.validation import Model, WithParams, context_of, keys_of, words_for
from ifsrender.notation.values import (
    NUMBER_SCHEMA,
    Fraction,
    Number,
    Text,
    Weight,
)
from ifsrender.scene.colors import MapColor

_LETTERS = "abcdef"  # an affine map's coefficients, as books name them
_OFFSETS = [("e", "f"), ("tx", "ty"), ("dx", "dy"), ("x", "y")]  # names for a translation
_LONGEST_QUOTED = 30  # characters of a number that advice repeats

_FORMS = list(FORMS.values())
_FORM_OF_KEYS = {keys: form for form in _FORMS for keys in form.key_sets}
# The last first, since a form may build on an earlier one.
_FORM_OF_FIELD = {
    field: form
    for form in reversed(_FORMS)
    for field in form.__annotations__
    if field in form.model_fields
}


# Maps as books and other programs write them, and what to write here instead.


def _rewritten(raw: Any) -> str | None:
    """The map in our own keys, if it is a bare list of numbers or has lettered coefficients."""
    if isinstance(raw, dict):
        return _of_letters({str(key).lower(): value for key, value in raw.items()})
    if not isinstance(raw, list | tuple):
        return None
    if any(isinstance(row, list | tuple) for row in raw):
        return _of_rows(raw)
    if len(raw) in (6, 12):
        return f"{{affine: {_listed(raw)}}}"
    if len(raw) in (7, 13):  # as in Barnsley's tables, and Fractint's
        return f"{{affine: {_listed(raw[:-1])}, weight: {_quoted(raw[-1])}}}"
    if len(raw) == 4:
        return f"{{mobius: {_listed(raw)}}}, or {{matrix: {_listed([raw[:2], raw[2:]])}}}"
    return None


def _of_letters(given: dict[str, Any]) -> str | None:
    """What to write for a map whose keys are letters, such as a to f, or x and y."""
    letters = given.keys() & set(_LETTERS)
    if given.keys() >= {"x", "y"} and any(map(str.isalpha, f"{given['x']}{given['y']}")):
        return f"{{formula: {_listed([given['x'], given['y']])}}}"
    if letters == {"a", "b"} and isinstance(given["a"], list):  # x goes to Ax + b
        return _of_rows([given["a"], given["b"]])
    if len(letters & set("abcd")) < 2:
        return _of_offsets(given)
    offsets = [given.get(letter, given.get(f"t{axis}", 0)) for letter, axis in ("ex", "fy")]
    numbers = [*(given.get(letter, 0) for letter in "abcd"), *offsets]
    weights = [f", weight: {_quoted(given[word])}" for word in given.keys() & words_for("weight")]
    affine = f"{{affine: {_listed(numbers)}{''.join(weights[:1])}}}"
    if letters == set("abcd") and given.keys().isdisjoint({"tx", "ty"}):
        return f"{affine}, or {{mobius: {_listed(numbers[:4])}}}"
    return affine


def _of_offsets(given: dict[str, Any]) -> str | None:
    """What to write for a translation in two keys, perhaps with r, s, theta and phi."""
    for pair in _OFFSETS:
        if given.keys() >= set(pair):
            offset = f"translate: {_listed([given[key] for key in pair])}"
            if given.keys() >= {"r", "s", "theta", "phi"}:  # as in Barnsley's other tables
                r, s = (f"({_quoted(given[key])})" for key in "rs")
                theta, phi = (f"(({_quoted(given[key])})*pi/180)" for key in ("theta", "phi"))
                rows = f"[{r}*cos{theta}, -{s}*sin{phi}], [{r}*sin{theta}, {s}*cos{phi}]"
                return f"{{matrix: [{rows}], {offset}}}"
            return f"{offset} in place of {' and '.join(pair)}"
    return None


def _of_rows(rows: Any) -> str | None:
    """What to write for a map that is given as a matrix's rows."""
    match rows:
        case [[[_, _], [_, _]] as matrix, [_, _] as offset]:
            return f"{{matrix: {_listed(matrix)}, translate: {_listed(offset)}}}"
        case [[_, _], [_, _]]:
            return f"{{matrix: {_listed(rows)}}}"
        case [[a, b, e], [c, d, f], *last] if _listed(last) in ("[]", "[[0, 0, 1]]"):
            return f"{{affine: {_listed([a, b, c, d, e, f])}}}"
        case [[_, _, _], [_, _, _], [_, _, _]]:
            return f"{{matrix: {_listed(rows)}}} in 3-D, or {{projective: {_listed(rows)}}}"
    return None


def _listed(items: Any, depth: int = 2) -> str:
    if depth == 0 or not isinstance(items, list | tuple) or len(items) > 12:
        return _quoted(items)
    return f"[{', '.join(_listed(item, depth - 1) for item in items)}]"


def _quoted(number: Any) -> str:
    is_short = isinstance(number, str | int | float) and len(str(number)) <= _LONGEST_QUOTED
    return str(number) if is_short and str(number).isprintable() else "…"


# One map of a system, in any of its written forms.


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
        return _rewritten(raw)

    @model_validator(mode="wrap")
    @classmethod
    def _with_own_params(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        """One of the maps of an `each` has its values beside the scene's params."""
        if not isinstance(data, WithParams):
            return handler(data)
        context = context_of(info)
        of_scene, context.params = context.params, data.params
        try:
            return handler(data)
        finally:
            context.params = of_scene

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        given = [key for key in data if any(key in keys for keys in _FORM_OF_KEYS)]
        fitting = [form for keys, form in _FORM_OF_KEYS.items() if set(given) <= set(keys)]
        if not given and data.keys() <= set(keys_of(cls)) - {"of"}:  # a bare `of` is the identity
            yield Problem((), "is not a map yet; give a form such as affine, scale or mobius")
        elif not fitting:
            first_form = next(keys for keys in _FORM_OF_KEYS if given[0] in keys)
            yield Problem(
                (), f"mixes forms ({', '.join(given)}); keep to one: {', '.join(first_form)}"
            )
        elif advice := fitting[0].lacking(given):
            yield Problem((), advice)

    @property
    def dimension(self) -> int | None:
        """2 or 3, or None for a bare scaling or rotation, which suits both."""
        return self._form().written_dimension(self)

    @property
    def has_variations(self) -> bool:
        return bool(getattr(self, "variations", None))

    def geometry(self, dimension: int = 2) -> Maps:
        """This map as `Maps` of length 1. `dimension` is for a form that suits both 2 and 3.

        Flat variations do, for they add nothing to a sum's depth.
        """
        form = self._form()
        own = self.dimension or dimension
        dimension = max(own, dimension) if self.has_variations else own
        return form.build(self, dimension).made_by(partial(form.build_precisely, self, dimension))

    def _form(self) -> type[WrittenForm]:
        given = (form for field, form in _FORM_OF_FIELD.items() if getattr(self, field) is not None)
        return next(given, AffineForm)


class Tinted(Form):
    """A map that also moves colours."""

    color: MapColor | None = None
    """A place on the palette from 0 to 1, or a colour."""
    mix: Annotated[Number, Field(ge=-1, le=1), NUMBER_SCHEMA] | None = None
    """How far it pulls the colour to its own. Default: color.mix. In a flame, below 0 it pushes."""


class Final(Tinted):
    """The map that a set goes through to be drawn."""

    opacity: Fraction | None = None
    """The share of the mass that takes it; the rest is drawn where it is. Default: 1."""
    reveals: bool | None = None
    """true brings back the points that a variation has hidden."""


class Map(Tinted):
    """One of a system's maps."""

    weight: Weight | None = None
    """This piece's share of its set's mass. Give all or none in a list."""


class IfsMap(Map):
    """One of a plain IFS's maps."""

    opacity: Weight | None = None
    """Scales the mass that is drawn for this piece, but not that of its copies. Default: 1."""
    reveals: bool | None = None
    """false leaves hidden the points that a variation has hidden. Default: true."""
    spin: bool | None = None
    """false keeps it still while an animation's `spin` turns the others."""


class Piece(Map):
    """A map applied to one of a digraph's sets."""

    of: Text
    """The set that this piece is a copy of."""


# A map written as a bare expression, such as x/3 + 2/3.


def _degree(term: Value | Unknown) -> float:
    """A term's degree as a polynomial in the unknown, or infinity if it is no polynomial."""
    if not isinstance(term, Unknown):
        return 0
    degrees = [_degree(each) for each in term.operands]
    match term.name, degrees:
        case _, []:
            return 1
        case "+" | "-" | "negative", _:
            return max(degrees)
        case "*", _:
            return sum(degrees)
        case "/", [above, 0]:
            return above
    return float("inf")


def _to_map(raw: Any, info: ValidationInfo) -> Any:
    return keys_of_expression(raw, context_of(info).params) if isinstance(raw, str) else raw


def keys_of_expression(raw: str, params: Mapping[str, Value]) -> Any:
    """A bare expression as a map's keys. A text that has no variable is returned as it is.

    One that is affine in x or in z is a similarity, so it keeps its digits and zooms.
    """
    variables = {name for name in NAME.findall(raw) if name in ("x", "y", "z")}
    if len(variables) == 1 and variables != {"y"} and not variables & params.keys():
        (variable,) = variables

        def at(value: int) -> str:
            return NAME.sub(lambda name: f"({value})" if name[0] == variable else name[0], raw)

        with suppress(ExpressionError, RecursionError):  # as a formula, it gets its message
            term = work_out(raw, {**CONSTANTS, **params, variable: Unknown(variable, ())})
            if _degree(term) == 1:
                return {"scale": f"({at(1)}) - ({at(0)})", "translate": at(0)}
    return {"formula": raw} if variables else raw


def or_expression(model: type[Model]) -> Any:
    """The annotation that lets a map of this model also be written as a bare expression."""
    return BeforeValidator(_to_map, json_schema_input_type=model | str)
