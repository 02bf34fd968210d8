"""Variations at negative, zero, fractional and large numbers, against their mathematics."""

import inspect

import numpy as np
import pytest

from ifsrender.maps.variations.catalog import find
from ifsrender.maps.variations.variation import CONSTANT_INPUTS, RANDOM_INPUTS
from tests import flames
from tests.crosschecks import variation_formulas
from tests.maps.test_variations import images

VARIATIONS = {name: find(name).variation for name in [*flames.VARIATIONS, "bwraps"]}
PARAMETERS = {  # flam3's. tests/importers/test_flame_programs.py checks the others.
    name: {key: value for key, value in each.defaults if key not in each.extra}
    for name, each in VARIATIONS.items()
}
ADJUSTABLE = [
    name
    for name, own in PARAMETERS.items()
    if own or {*VARIATIONS[name].inputs} & {*CONSTANT_INPUTS}
]
RANDOM = [name for name in ADJUSTABLE if RANDOM_INPUTS.keys() & VARIATIONS[name].inputs]

FAR = 1e10  # an orbit starts again from beyond this, as from a point that has no value
DRAWS = 20_000
CHANCE_GAP = 0.033  # between two distributions of so many draws; passed once in a billion times


def number(random, may_be_zero=True):
    sizes = [
        random.integers(1, 9),
        random.integers(1, 12) / 4,
        random.uniform(0.01, 1),
        random.uniform(1, 10),
        10 ** random.uniform(1, 3),
    ]
    return float(random.choice([-1, 1]) * random.choice(sizes + [0] * may_be_zero)) or 0.0


def settings_of(name, random):
    variation = VARIATIONS[name]
    own = {key: number(random, key not in variation.non_zero) for key in PARAMETERS[name]}
    if random.random() < 0.05:
        own = PARAMETERS[name]
    return {"weight": number(random, may_be_zero=False), **own}


def points(random, count):
    """Of many sizes. A flat affine map puts all on an axis, where branches meet: a tenth are."""
    spots = random.normal(size=(count, 2)) * 10 ** random.uniform(-1.5, 1.5, (count, 1))
    on_axis = np.flatnonzero(random.random(count) < 0.1)
    spots[on_axis, random.integers(2, size=len(on_axis))] = 0
    return spots @ [1, 1j]


def stated(name, z, settings, **others):
    formula = getattr(variation_formulas, name)
    wanted = inspect.signature(formula).parameters
    given = {"z": z, "slip": 0, **settings, **others}
    factor = 1 if "weight" in wanted else settings["weight"]
    return factor * formula(**{key: given[key] for key in wanted})


def is_lost(z):
    return ~(np.maximum(abs(z.real), abs(z.imag)) <= FAR)


def distance(first, second):
    one, other = is_lost(first), is_lost(second)
    return np.select([one & other, one | other], [0, np.inf], abs(first - second))


def nudged(z, settings, random):
    """By a few rounding errors, and by up to a thousand: each both ways."""
    for size in (1e-15, 1e-14, 1e-13):
        steps = size * random.uniform(1, 3, 1 + len(settings))
        for first, *others in (1 + steps, 1 - steps):
            values = np.multiply(others, [*settings.values()])
            yield z * first, dict(zip(settings, values, strict=True)) | {"slip": first - 1}


def rounding(expected, z, settings):
    terms = abs(settings["weight"]) * (abs(z) + 1e-3)  # which may cancel
    return 1e-9 * (np.where(is_lost(expected), 0, abs(expected)) + terms)


@pytest.fixture(autouse=True)
def _poles_are_expected():
    with np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("name", [name for name in ADJUSTABLE if name not in RANDOM])
def test_a_variation_is_its_formula(name, random):
    """At a jump, or in a fast wave, it may be out by what a nudge to the numbers does."""
    telling = []
    for _ in range(100):
        settings, before = settings_of(name, random), points(random, 500)
        affine = [1, 0, 0, 1, 0, 0]
        if "affine" in inspect.signature(getattr(variation_formulas, name)).parameters:
            # With few digits the map is exact, however much of it cancels.
            affine = np.float32([number(random, key not in "ad") for key in "abcdef"]).tolist()
            before = before.astype(np.complex64).astype(complex)
        x, y = np.reshape(affine[:4], (2, 2)) @ [before.real, before.imag]
        z = x + affine[4] + 1j * (y + affine[5])
        expected = stated(name, z, settings, affine=affine)
        near = [stated(name, *each, affine=affine) for each in nudged(z, settings, random)]
        play = distance(np.array(near), expected).max(axis=0)
        least = rounding(expected, z, settings)
        imported = {"far_side": int(settings["sides"] < 0)} if name == "ngon" else {}
        found = images({name: settings | imported}, before, affine=affine)
        is_wrong = distance(found, expected) > least + 10 * play
        assert not is_wrong.any(), f"{settings} after {affine}, at {before[is_wrong][0]}"
        telling.append(~is_lost(expected) & (play < 1000 * least))
    assert np.mean(telling) > 0.4


def gap(found, expected, measure, slack):
    """Kolmogorov's, between the distributions of a measure. Values within the slack are equal."""

    def ordered(z, side):
        return np.sort(np.where(is_lost(z), np.inf, measure(z) + side * (slack + 1e-9 * abs(z))))

    def lead(first, second):
        behind = np.searchsorted(ordered(second, -1), ordered(first, 1), "right")
        return np.max(np.arange(1, DRAWS + 1) - behind) / DRAWS

    return max(lead(found, expected), lead(expected, found))


@pytest.mark.parametrize("name", RANDOM)
def test_a_random_variation_has_its_distribution(name, random):
    """The images of one point, by their lengths and along two lines."""
    for z in points(random, 60):
        settings, copies = settings_of(name, random), np.full(DRAWS, z)
        expected = stated(name, copies, settings, random=random)
        found = images({name: settings}, copies, int(random.integers(2**31)))
        turn = np.exp(2j * np.pi * random.random())
        for measure in (abs, lambda w, t=turn: (w * t).real, lambda w, t=turn: (w * t).imag):
            slack = 1e-12 * abs(settings["weight"] * z)
            assert gap(found, expected, measure, slack) < CHANCE_GAP, f"{settings} at {z}"
