"""A morph of random systems shows its keys, never jumps, and keeps a plain set in view."""

import numpy as np

import ifsrender
from ifsrender.planning.stills import still_at
from tests.crosschecks import families
from tests.crosschecks.seeds import each_of, members
from tests.morphing.morphs import affine_at, difference, morph, pixels_at
from tests.support import load

_INSTANT = 1e-7


def _placed(random, pieces):
    """Anywhere and of any size, with or without weights, in some palette."""
    size, center = 10 ** random.uniform(-2, 2), 10 * random.normal(size=3)
    is_weighted = random.random() < 0.5
    maps = []
    for piece in pieces:
        count = len(piece.matrix) - 1
        linear, offset = piece.matrix[:count, :count], piece.matrix[:count, count]
        offset = size * offset + center[:count] - linear @ center[:count]
        weight = {"weight": random.uniform(1, 3)} if is_weighted else {}
        maps.append({"matrix": linear.tolist(), "translate": offset.tolist()} | weight)
    palette = str(random.choice(["aurora", "ember", "meadow"]))
    return {"system": {"maps": maps}, "color": {"palette": palette}}


def _check_keys(scene, ends, tolerance):
    for moment, beside, own in zip((0, 1), (_INSTANT, 1 - _INSTANT), ends, strict=True):
        alone = ifsrender.render(load(side=48, samples=100_000, **own)).pixels[..., :3] * 1.0
        assert difference(pixels_at(scene, moment), alone) < 0.002
        assert difference(pixels_at(scene, beside), alone) < tolerance


@members(2)
@each_of(families.self_similar, families.with_a_stem, families.self_affine_in_space)
def test_plain_systems(family, random):
    ends = [_placed(random, each(random)) for each in (families.self_affine, family)]
    scene = morph(*ends)
    _check_keys(scene, ends, 0.02)
    for moment in random.random(2).tolist():
        assert ifsrender.render(still_at(scene, moment)).mass_in_view > 0.999

    # A linear part moves no faster than by a half turn and a whole change of its stretch.
    moments = np.linspace(0.01, 0.99, 25)
    linear = np.array([affine_at(scene, each)[..., :-1] for each in moments.tolist()])
    assert np.linalg.norm(linear, 2, axis=(2, 3)).max() < 1
    speeds = np.linalg.norm(np.diff(linear, axis=0), 2, axis=(2, 3)) / (moments[1] - moments[0])
    assert speeds.max() < np.pi + 2


@members(2)
def test_mobius_systems(random):
    def system(count):
        centers = np.exp(2j * np.pi * (np.arange(count) / count + random.random()))
        bends = 0.08 * families.complex_normal(random, count)
        rows = [
            [0.35 * families.on_circle(random), 0.6 * c, b, 1]
            for c, b in zip(centers, bends, strict=True)
        ]
        maps = [
            {"mobius": [f"{complex(z).real} + {complex(z).imag}*i" for z in row], "weight": 1}
            for row in rows
        ]
        return {"system": {"maps": maps}}

    ends = [system(3), system(int(random.integers(2, 5)))]
    _check_keys(morph(*ends), ends, 0.03)


@members(4)
def test_flames(random):
    names = ["linear", "spherical", "curl", "blob", "sinusoidal", "swirl"]

    def xform():
        chosen = random.choice(names, 2, replace=False).tolist()
        variations = dict(zip(chosen, random.uniform(0.2, 0.6, 2).tolist(), strict=True))
        before, after = (random.uniform(-1, 1, 6).tolist() for _ in range(2))
        post = {"post": {"affine": after}} if random.random() < 0.3 else {}
        return {"affine": before, "variations": variations, "color": random.random(), **post}

    def flame():
        maps = [
            xform() | {"spin": bool(random.random() < 0.7)} for _ in range(random.integers(2, 5))
        ]
        final = {"final": xform()} if random.random() < 0.5 else {}
        return {
            "system": {"maps": maps, **final},
            "view": {"center": [0, 0], "width": random.uniform(3, 5)},
            "color": {"palette": str(random.choice(["aurora", "ember"]))},
            "tonemap": [{"flame": {"brightness": random.uniform(2, 5)}}],
        }

    ends = [flame(), flame()]
    kind = str(random.choice(["log", "linear", "polar"]))
    _check_keys(morph(*ends, spin=int(random.integers(2)), maps=kind), ends, 0.04)


@members(2)
def test_plain_systems_of_which_one_is_flipped(random):
    ends = [_placed(random, families.self_affine(random)) for _ in range(2)]
    for own, flip in zip(ends, random.permutation([True, False]).tolist(), strict=True):
        own["view"] = {"flip": flip, "rotate": random.uniform(-40, 40)}
    scene = morph(*ends)
    for moment, own in zip((_INSTANT, 1 - _INSTANT), ends, strict=True):
        alone = ifsrender.render(load(side=48, samples=100_000, **own)).pixels[..., :3] * 1.0
        assert difference(pixels_at(scene, moment), alone) < 0.02
    assert ifsrender.render(still_at(scene, random.random())).mass_in_view > 0.999
