"""Candidates of a wanted map as a formula, for one that was written so. See `forms.py`."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.scene.map_forms.forms import Keys, columns_of, of_columns
from ifsrender.scene.map_forms.parts import Params, candidate_of, complex_number, number, value_of
from ifsrender.scene.map_forms.rounding import Candidate
from ifsrender.scene.map_forms.wording import product_of, split_sum, sum_of, terms_of, uses

_VARIABLES = ("x", "y", "z")
_LEADING_NUMBER = re.compile(r"^-?(?:\([-+\d./i ]+\)\*(?!\*)|[\d./]+i?\*(?!\*))?")  # a factor


def by_formula(old: Keys, wanted: Floats, params: Params) -> Iterator[Candidate]:
    """`formula`, as one complex expression or as a pair of real ones."""
    formula = old["formula"]
    if isinstance(formula, list | tuple):
        yield from _as_pair([str(each) for each in formula], wanted, params)
    else:
        yield from _as_complex(str(formula), wanted, params)


def _columns(text: str, params: Params) -> list[complex]:
    """An affine expression's u, v and w, in ux + vy + w."""
    w, right, up = (
        complex(value_of(text, {**params, "x": z.real, "y": z.imag, "z": z}))
        for z in (0j, 1 + 0j, 1j)
    )
    return [right - w, up - w, w]


def _as_complex(text: str, wanted: Floats, params: Params) -> Iterator[Candidate]:
    head, constant = split_sum(text, _VARIABLES)
    u, _, w = columns_of(wanted)
    offset = complex_number(constant, w, params, is_offset=True)

    def times(term: str) -> Candidate:
        """A factor times the term, plus a constant."""
        own = _columns(term, params)
        return candidate_of(
            [complex_number(1, u / own[0] if own[0] else 1, params), offset],
            lambda gain, shift: of_columns(gain * own[0], gain * own[1], gain * own[2] + shift),
            lambda gain, shift: {"formula": sum_of(product_of(gain, term) or "0*z", shift)},
        )

    own = _columns(head, params)
    yield candidate_of(
        [offset],
        lambda shift: of_columns(own[0], own[1], own[2] + shift),
        lambda shift: {"formula": sum_of(head, shift)},
    )
    if uses(head, params):
        term = _LEADING_NUMBER.sub("", head) if len(terms_of(head)) == 1 else head
        yield times(term)
        yield times(term.replace("conj(z)", "z") if "conj(z)" in term else f"conj({term})")
    yield times("z")
    yield times("conj(z)")


def _as_pair(texts: list[str], wanted: Floats, params: Params) -> Iterator[Candidate]:
    """Each coordinate keeps its terms in x and y if it can, and is otherwise written anew."""
    heads, constants = zip(*(split_sum(text, _VARIABLES) for text in texts), strict=True)
    rows = np.array([_columns(head, params) for head in heads]).real
    offsets = [number(each, 0, params, is_offset=True) for each in constants]

    def anew(*changed: int) -> Candidate:
        def as_affine(e: float, f: float, *factors: float) -> Floats:
            new = rows.copy()
            for n, row in enumerate(changed):
                new[row] = *factors[2 * n : 2 * n + 2], 0
            new[:, 2] += e, f
            return new

        def as_keys(e: Any, f: Any, *factors: Any) -> Keys:
            new = list(heads)
            for n, row in enumerate(changed):
                new[row] = sum_of(*map(product_of, factors[2 * n : 2 * n + 2], "xy"))
            return {"formula": [sum_of(new[0], e) or "0", sum_of(new[1], f) or "0"]}

        factors = [number(None, each, params) for row in changed for each in wanted[row, :2]]
        return candidate_of([*offsets, *factors], as_affine, as_keys)

    yield from (anew(), anew(0), anew(1), anew(0, 1))
