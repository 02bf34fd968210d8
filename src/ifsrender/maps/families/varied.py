"""A flame's maps: an affine map, then a sum of variations, then another affine map.

Each is a family of its own, whose constants are the table that `variations/codegen.py` reads.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem
from ifsrender.jit.declarations import Routine
from ifsrender.maps import affine
from ifsrender.maps.families.affine import AffineForm, of_affine
from ifsrender.maps.family import Family
from ifsrender.maps.maps import Maps
from ifsrender.maps.variations.catalog import Settings, Variations, built_in, find
from ifsrender.maps.variations.variation import Gives, Variation
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.validation import keys_of
from ifsrender.notation.values import Fraction

# The multiples of a point's x and y, and of its depth, that the linear variations keep.
_KEPT_BY = {"linear": (1, 0), "linear3D": (1, 1), "zscale": (0, 1)}
_IDLE_IN_PLANE = ("linear3D", "flatten")  # they give no depth to points that have none


class _Term(NamedTuple):
    """One variation of a map, with its weight and the values of all its parameters."""

    variation: Variation
    phase: int  # before the sum (−1), in it (0) or after it (1)
    weight: float
    parameters: tuple[float, ...]
    keep: float = 0.0  # before the sum or after it: the multiple of the point to which it is added

    @property
    def name(self) -> str:
        """The name of one of our own variations, without pre_ or post_; empty for a plug-in's."""
        function = self.variation.function
        return function.__name__ if built_in().get(function.__name__) is function else ""


_Phase = tuple[list[float], list[_Term]]  # the multiples of a point that it keeps, and its terms


class Varied(Family):
    """The family of one map: the affine map `before` (3, 4), the terms, and then `after`.

    In the plane, of `dimension` 2, depth is left out. `direct_color` is how far a colour that a
    variation gives replaces the point's own.
    """

    has_basin = True
    needs_restarts = True
    can_narrow = True

    def __init__(
        self, before: Floats, terms: list[_Term], after: Floats, dimension: int, direct_color: float
    ) -> None:
        self.before, self.terms, self.after = before, terms, after
        self.dimension, self.direct_color = dimension, direct_color
        has_colors = any(each.variation.gives is Gives.COLOR for each in terms)
        self.gives_color = has_colors and direct_color > 0

    @property
    def apply(self) -> Routine:  # type: ignore[override]
        from ifsrender.maps.variations import codegen  # Numba is slow to import

        return codegen.apply_in_space if self.dimension == 3 else codegen.apply_in_plane

    @cached_property
    def constants(self) -> tuple[float, ...]:  # type: ignore[override]
        """The table for `apply`. It has addresses in it, so is for this process only."""
        return self._table(is_single=False)

    @cached_property
    def single_constants(self) -> tuple[float, ...]:  # type: ignore[override]
        return self._table(is_single=True)

    def _table(self, is_single: bool) -> tuple[float, ...]:
        terms = self.terms
        if self.dimension == 2:
            terms = [each for each in terms if each.variation.gives is not Gives.DEPTH]
        earlier, summed, later = ([each for each in terms if each.phase == n] for n in (-1, 0, 1))
        phases = [*map(self._alone, earlier), self._sum(summed), *map(self._alone, later)]
        affine_maps = *self.before.flat, *self.after.flat
        tables = (self._phase_table(*each, is_single) for each in phases)
        return (*affine_maps, self.direct_color, len(phases), *chain(*tables))

    def _sum(self, terms: list[_Term]) -> _Phase:
        """The phase that sums these terms.

        Linear ones need no routine, as they keep the point; unless an earlier term reads the sum.
        """
        kept = np.zeros(2)
        others: list[_Term] = []
        for each in terms:
            is_sum_read = any(other.variation.reads_sum for other in others)
            if (multiples := _KEPT_BY.get(each.name)) and not is_sum_read:
                kept += each.weight * np.array(multiples)
            else:
                others.append(each)
        return kept.tolist(), others

    def _alone(self, term: _Term) -> _Phase:
        """The phase of a term before the sum or after it.

        It replaces the coordinates that it gives; but if it ignores the point, it is added to it.
        """
        if term.name in _KEPT_BY and term.variation.gives is Gives.SPACE and not term.keep:
            return self._sum([term])
        is_added, gives = term.variation.ignores_point, term.variation.gives
        kept = [is_added or gives is Gives.DEPTH, is_added or gives is Gives.PLANE]
        return [float(each or term.keep) for each in kept], [term]

    def _phase_table(self, kept: list[float], terms: list[_Term], is_single: bool) -> list[float]:
        """The part of the table that sums terms, and multiples of a point's x, y and depth."""
        from ifsrender.maps.variations.codegen import address_for

        (_, b, _, e), (_, d, _, f), _ = self.before
        table = [*kept, len(terms)]
        for each in terms:
            numbers = [each.weight, b, d, e, f, *each.parameters]
            table += [address_for(each.variation, is_single), len(numbers), *numbers]
        return table


class Post(AffineForm):
    """An affine map."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        given = data.keys() & set(keys_of(cls))
        if not any(given <= set(keys) for keys in cls.key_sets):
            yield Problem((), f"mixes forms ({', '.join(sorted(given))}); keep to one")


class VariedForm(AffineForm):
    key_sets = tuple((*keys, "variations", "post", "direct_color") for keys in AffineForm.key_sets)

    variations: Deferred[Variations] | None = None
    """Each name has its weight, or that and its parameters. Their sum follows the affine map."""
    post: Deferred[Post] | None = None
    """An affine map that follows the variations."""
    direct_color: Fraction | None = None
    """How far the colour that a variation gives replaces the point's own. Default: 1."""

    def written_dimension(self) -> int:
        parts: list[AffineForm] = [self, self.post] if self.post else [self]
        terms = (each for each in self._terms() if each.name not in _IDLE_IN_PLANE)
        needs_space = any(each.variation.needs_space for each in terms)
        return 3 if needs_space or 3 in map(AffineForm.written_dimension, parts) else 2

    def build(self, dimension: int) -> Maps:
        before = in_space(self)
        after = in_space(self.post) if self.post else np.eye(3, 4)
        if not self.variations:
            whole = affine.compose(after, before)
            return of_affine(whole[None, :dimension, [*range(dimension), 3]])
        direct_color = 1.0 if self.direct_color is None else self.direct_color
        family = Varied(before, self._terms(), after, dimension, direct_color)
        return Maps.of(family, np.zeros((1, 3, 4)))

    def _terms(self) -> list[_Term]:
        terms = (_term(name, written) for name, written in (self.variations or {}).items())
        return [each for each in terms if each.weight]


def in_space(form: AffineForm) -> Floats:
    """The form's affine map (3, 4). Unless it is written in 3-D, it leaves depth as it is."""
    if AffineForm.written_dimension(form) == 3:
        return AffineForm.build(form, 3).affine[0]
    lifted = np.eye(3, 4)
    lifted[:2, [0, 1, 3]] = AffineForm.build(form, 2).affine[0]
    return lifted


def _term(name: str, written: float | Settings) -> _Term:
    found = find(name)
    assert found
    given = written if isinstance(written, dict) else {"weight": written}
    parameters = tuple(given.get(key, default) for key, default in found.variation.defaults)
    weight, keep = given.get("weight", 1.0), given.get("keep", 0.0)
    return _Term(found.variation, found.phase, weight, parameters, keep)
