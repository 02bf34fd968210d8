"""A flame's maps: an affine map, then a sum of variations, then another affine map.

Each is a family of its own, whose constants are the table that `variations/codegen.py` reads.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, compress
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from ifsrender.arrays import Floats
from ifsrender.errors import Problem
from ifsrender.jit.declarations import Routine
from ifsrender.maps import affine
from ifsrender.maps.families.affine import AffineForm, of_affine
from ifsrender.maps.family import Family
from ifsrender.maps.maps import Maps
from ifsrender.maps.variations.catalog import Settings, Variations, built_in, find
from ifsrender.maps.variations.variation import Variation
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.validation import keys_of


class _Term(NamedTuple):
    """One variation of a map, with its weight and the values of all its parameters."""

    variation: Variation
    phase: int  # before the sum (−1), in it (0) or after it (1)
    weight: float
    parameters: tuple[float, ...]


class Varied(Family):
    """The family of one map: the affine map `before` (2, 3), the terms, and then `after`."""

    has_basin = True
    needs_restarts = True

    def __init__(self, before: Floats, terms: list[_Term], after: Floats) -> None:
        self.before, self.terms, self.after = before, terms, after

    @property
    def apply(self) -> Routine:  # type: ignore[override]
        from ifsrender.maps.variations.codegen import apply_varied  # Numba is slow to import

        return apply_varied

    @cached_property
    def constants(self) -> tuple[float, ...]:  # type: ignore[override]
        """The table for `apply_varied`. It has addresses in it, so is for this process only."""
        earlier, summed, later = (
            [each for each in self.terms if each.phase == n] for n in (-1, 0, 1)
        )
        # `linear` needs no routine: its weight is the multiple of the point that the sum keeps.
        is_linear = [each.variation.function is built_in()["linear"] for each in summed]
        kept = sum(each.weight for each in compress(summed, is_linear))
        others = [each for each, is_kept in zip(summed, is_linear, strict=True) if not is_kept]
        # On its own, one that ignores the point is added to it, and any other replaces it.
        phases = [
            *(self._phase(each.variation.ignores_point, [each]) for each in earlier),
            self._phase(kept, others),
            *(self._phase(each.variation.ignores_point, [each]) for each in later),
        ]
        return (*self.before.flat, *self.after.flat, len(phases), *chain(*phases))

    def _phase(self, kept: float, terms: list[_Term]) -> list[float]:
        """The part of the table that makes `kept` times a point, plus the sum of these terms."""
        from ifsrender.maps.variations.codegen import address_for

        (_, b, e), (_, d, f) = self.before
        table = [kept, len(terms)]
        for each in terms:
            numbers = [each.weight, b, d, e, f, *each.parameters]
            table += [address_for(each.variation), len(numbers), *numbers]
        return table


class Post(AffineForm):
    """An affine map of the plane."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        given = data.keys() & set(keys_of(cls))
        if not any(given <= set(keys) for keys in cls.key_sets):
            yield Problem((), f"mixes forms ({', '.join(sorted(given))}); keep to one")


class VariedForm(AffineForm):
    key_sets = tuple((*keys, "variations", "post") for keys in AffineForm.key_sets)

    variations: Deferred[Variations] | None = None
    """Each name has its weight, or that and its parameters. Their sum follows the affine map."""
    post: Deferred[Post] | None = None
    """An affine map that follows the variations."""

    @model_validator(mode="after")
    def _in_the_plane(self) -> Self:
        if not (self.variations or self.post):
            return self
        parts: list[AffineForm] = [self, self.post] if self.post else [self]
        if 3 in map(AffineForm.written_dimension, parts):
            raise ValueError("has variations or post, which are for the plane; write it in 2-D")
        return self

    def written_dimension(self) -> int:
        return 2

    def build(self, dimension: int) -> Maps:
        before = AffineForm.build(self, 2).affine[0]
        after = self.post.build(2).affine[0] if self.post else np.eye(2, 3)
        if not self.variations:
            return of_affine(affine.compose(after, before)[None])
        terms = [_term(name, written) for name, written in self.variations.items()]
        family = Varied(before, [each for each in terms if each.weight], after)
        return Maps.of(family, np.zeros((1, 3, 4)))


def _term(name: str, written: float | Settings) -> _Term:
    found = find(name)
    assert found
    given = written if isinstance(written, dict) else {"weight": written}
    parameters = tuple(given.get(key, default) for key, default in found.variation.defaults)
    return _Term(found.variation, found.phase, given.get("weight", 1.0), parameters)
