"""A directed-graph IFS."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from ifsrender.errors import KeyPath, Problem, suggest
from ifsrender.notation.validation import describe
from ifsrender.notation.values import Text, one_or_many, to_text
from ifsrender.scene.maps import Piece
from ifsrender.scene.systems.base import Probabilities, System, all_or_no_weights, some_weight


class Digraph(System):
    """Several sets, each a union of images of the others."""

    telltale_key = "sets"

    type: Literal["digraph"]
    sets: Annotated[
        dict[Text, Annotated[list[Piece], Field(min_length=1), AfterValidator(some_weight)]],
        Field(min_length=1),
    ]
    """Each set's name, with the pieces that it is the union of."""
    show: Annotated[list[Text], Field(min_length=1), one_or_many(Text)] | None = None
    """The set to draw, or a list of them. Default: all."""
    layout: Literal["overlay", "grid"] = "overlay"
    """One picture of all shown sets, or a panel for each."""
    probabilities: Probabilities = "auto"
    """How to weigh pieces that have no weight; `walk` reads weights as a forward walk's."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        sets = data.get("sets")
        if not isinstance(sets, dict):
            return
        lists: dict[KeyPath, Any] = {("sets", name): pieces for name, pieces in sets.items()}
        if data.get("probabilities") == "walk":
            yield from all_or_no_weights(lists, "this walk")
        else:
            for path, pieces in lists.items():
                yield from all_or_no_weights({path: pieces})

        names = dict.fromkeys(str(to_text(name)) for name in sets)
        shown = data["show"] if isinstance(data.get("show"), list) else []
        uses: dict[KeyPath, Any] = {("show", index): name for index, name in enumerate(shown)}
        for path, name in uses.items():
            if shown.index(name) != path[1]:
                yield Problem(path, f"{describe(name)} is shown twice; remove one")
        if "show" in data and not shown:
            uses["show",] = data["show"]
        for path, pieces in lists.items():
            for index, piece in enumerate(pieces if isinstance(pieces, list) else []):
                if isinstance(piece, dict):
                    uses[(*path, index, "of")] = piece.get("of")
        for path, name in uses.items():
            if isinstance(text := to_text(name), str) and text not in names:
                yield Problem(path, f"{text!r} is not a set; {suggest(text, names)}")
