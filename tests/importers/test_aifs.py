"""What IFStile's blocks mean."""

import cmath
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ifsrender
from tests.support import FIXTURES

TILES = FIXTURES / "tiles.aifs"
PHI = (1 + math.sqrt(5)) / 2


def system(text, dimension=2):
    return ifsrender.loads(f"@\n$dim={dimension}\n{text}").system


def rows(maps):
    return np.array([each.coefficients for each in maps])


def similarity(factor, offset):
    return [factor.real, -factor.imag, factor.imag, factor.real, offset.real, offset.imag]


def close(found, wanted):
    np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-14)


@pytest.mark.parametrize(
    ("written", "coefficients"),
    [
        ("2*[1,0]", [2, 0, 0, 2, 2, 0]),
        ("[1,0]*2", [2, 0, 0, 2, 1, 0]),
        ("[5,6]*[1,2,3,4]", [1, 2, 3, 4, 5, 6]),
        ("([1,2]*2)^-1", [0.5, 0, 0, 0.5, -0.5, -1]),
        ("[1,1]*1/2*[1,1]^-1", [0.5, 0, 0, 0.5, 0.5, 0.5]),
        ("-[0,-1,1,0]^2*[1,2]", [1, 0, 0, 1, 1, 2]),
        ("3+-2*[0,-1,1,0]", [3, 2, -2, 3, 0, 0]),
        ("$companion([3,5])", [0, -3, 1, -5, 0, 0]),
        ("$companion([3],[-5])", [-3, 0, 0, 5, 0, 0]),
        ("$exchange()*$diagonal([2,3])*$i", [0, 3, 2, 0, 0, 0]),
        ("[-2^2,2^3^2,-7%3,8/4/2,]", [-4, 64, 2, 1, 0, 0]),
        ("[cos($pi),$dim]", [1, 0, 0, 1, -1, 2]),
        ("[if(0),if(1,2),if([1,1],5,nothing),if(0,1,-1,2,3)]", [0, -1, 5, 3, 0, 0]),
        ("[0,1,$,7-$(),$[-1]+$[-2]][-4:]", [2, 3, 5, 8, 0, 0]),
        ("[$,if(2-$(),[7,$(1)()],$)][]", [7, 0, 7, 1, 0, 0]),
        ("[[4,5,6][[2,0]],[4,5,6][::-2]](1)", [1, 0, 0, 1, 6, 4]),
    ],
)
def test_a_map(written, coefficients):
    assert rows(system(f"A=f*A\nf={written}").maps).tolist() == [coefficients]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("2^3^2", 64),
        ("2^(3^2)", 512),
        ("2^3^2^2", 4096),
        ("2^+3^2", 64),
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("--2^2", 4),
        ("-2^2^3", -64),
        ("2^-3^2", 2**-9),
        ("2^3^-1^2", 1 / 8),
        ("2^-1*3", 1.5),
        ("3*-2^2", -12),
        ("1/2^3^2", 1 / 64),
        ("2^[1,3][1]^2", 64),
        ("8/4*2", 4),
        ("8/-4/2", -1),
        ("2*7%4", 2),
        ("7%4*2", 6),
        ("17%10%4", 3),
        ("1+7%2^2", 4),
        ("8-4-2", 2),
        ("8-4+2", 6),
        ("-1+2*3", 5),
        ("[0,-1,1,0]^2^3", -1),
    ],
)
def test_operators_bind_as_in_ifstile(written, value):
    assert rows(system(f"A=f*A\nf={written}").maps).tolist() == [similarity(value, 0)]


def test_a_union_binds_loosest():
    assert rows(system("A=(1/4+1/4|-1/2^2)*A").maps)[:, 0].tolist() == [1 / 2, -1 / 4]


def test_a_tower_of_powers_in_a_file():
    assert rows(ifsrender.load(FIXTURES / "power.aifs").system.maps)[:, 0].tolist() == [1 / 64] * 2


@pytest.mark.parametrize("entry", ["twindragon", "twin"])
def test_a_block_inherits_and_answers_to_its_name_or_identifier(entry):
    scene = ifsrender.load(TILES, entry=entry)
    assert scene.title == "Twindragon"
    factor = 1 / (1 + 1j)
    assert rows(scene.system.maps).tolist() == [similarity(factor, 0), similarity(factor, factor)]


def test_several_sets_on_a_line():
    found = ifsrender.load(TILES, entry="golden").system
    assert found.show == ["Long"]
    assert [[piece.of for piece in each] for each in found.sets.values()] == [
        ["Long", "Short"],
        ["Long"],
    ]
    close(rows(found.sets["Long"]), [similarity(1 / PHI, 0), similarity(1 / PHI, 1)])


@pytest.mark.parametrize(("index", "turns"), [(0, 1 / 5), (1, 2 / 5)])
def test_a_cyclotomic_field_lands_on_the_chosen_root(index, turns):
    text = f"$subspace=[z,{index}]\nz=$companion([1,1,1,1])\nA=((3+z)^-1*[0,2,0,1]|$exchange()/2)*A"
    z = cmath.exp(2j * math.pi * turns)
    turned, mirrored = rows(system(text, 4).maps)
    close(turned, similarity(1 / (3 + z), (2 * z + z**3) / (3 + z)))
    half = z**3 / 2  # reversing 1, z, z², z³ is w ↦ z³·conj(w)
    close(mirrored, [half.real, half.imag, half.imag, -half.real, 0, 0])


def test_the_rauzy_fractal_has_ratios_that_fill_the_plane():
    text = "$subspace=g 0\ng=$companion([-1,1,1])\nA=(g^-1|[1,0,0]*g^-2|[0,1,0]*g^-3)*A"
    maps = rows(system(text, 3).maps)
    close(maps[:, [0, 1]], maps[:, [3, 2]] * [1, -1])
    close(np.sum(maps[:, :2] ** 2), 1)


def test_a_line_and_a_plane_make_space():
    [map_] = rows(system("$subspace=g 0 1\ng=$companion([-8,0,0])\nA=[0,1,0]/g*A", 3).maps)
    sine = math.sqrt(3) / 4
    close(map_, [0.5, 0, 0, 0, -0.25, sine, 0, -sine, -0.25, 2, -1, 4 * sine])


def test_unions_multiply_out_in_order():
    maps = rows(system("H=3^-1*([0]|[2]|$e)\nA=H^2*A", 1).maps)
    close(maps, [similarity(1 / 9, start / 9) for start in (0, 2, 6, 8)])


def test_nested_arrays_are_unions_and_products_by_turns():
    maps = rows(system("digits=[$,3-$(),[2*$(1)()]]\nA=$union([[1/5,digits,A]])", 1).maps)
    close(maps, [similarity(1 / 5, start / 5) for start in (0, 2, 4)])


def test_a_long_product_is_split_into_sets():
    sets = system("A=(1/2|[1]/2)^20*B\nB=1/2*B", 1).sets

    def count(name):
        return (
            1
            if name == "B"
            else sum(map(count, {piece.of for piece in sets[name]})) * len(sets[name])
        )

    assert count("A") == 2**20
    assert sum(map(len, sets.values())) < 2000


def test_a_block_is_a_function():
    text = "@turn\n$a=h\na=0\nk=1/2\nm=k*[cos(a),-sin(a),sin(a),cos(a)]\n"
    maps = ifsrender.loads(f"{text}@\n$dim=2\nA=(turn(1)|turn(2,1/4))*A").system.maps
    close(rows(maps), [similarity(cmath.exp(1j) / 2, 0), similarity(cmath.exp(2j) / 4, 0)])


def test_a_child_as_a_function_takes_and_gives_its_own_variables():
    text = "@G\n$a=h\na=2\nb=3\nr=0\nlast=9\n@F:G\n$a=h\nb=5\nr=1/(a*b)\n"
    maps = ifsrender.loads(f"{text}@\n$dim=2\nA=(F()|F(4))*A").system.maps
    assert rows(maps)[:, 0].tolist() == [1 / 10, 1 / 8]


def test_a_child_draws_its_own_set():
    with pytest.warns(ifsrender.RenderWarning, match=r"B is drawn.*\$root=A"):
        maps = rows(ifsrender.load(FIXTURES / "child.aifs").system.maps)
    assert maps.tolist() == [similarity(1 / 2, offset) for offset in (0, 0.5, 0.5j)]


@pytest.mark.filterwarnings("ignore:.* is drawn")
@pytest.mark.parametrize(
    ("parent", "child", "divisor"),
    [
        ("", "", 2),
        ("", "k=7", 7),
        ("", "B=1/5*B", 5),
        ("", "C=1/5*C\nA=1/6*A", 5),
        ("C=1/5*C", "k=7", 5),
        ("C=1/5*C", "B=1/6*B", 6),
        ("", "A=1/5", 3),
        ("", "&C=1/5*C", 2),
        ("", "&C=1/5*C\nD=1/6*D", 6),
        ("$root=B", "C=1/5*C", 3),
        ("$root=B", "B=1/5*B", 5),
        ("$root=B", "$root=A", 2),
    ],
)
def test_which_set_a_child_draws(parent, child, divisor):
    oldest = "@G\n$a=h\n$dim=2\nk=2\nA=1/k*A\nB=1/3*B"
    scene = ifsrender.loads(f"{oldest}\n@H:G\n$a=h\n{parent}\n@:H\n{child}")
    assert rows(scene.system.maps).tolist() == [similarity(1 / divisor, 0)]


def test_a_child_overrides_the_space():
    parent = "@G\n$a=h\n$dim=2\n$subspace=[g,0]\ng=$diagonal([4,2])\nA=g^-1*A\n"
    child = "@:G\n$dim=3\n$subspace=[g,2]\ng=$diagonal([16,8,5])"
    close(rows(ifsrender.loads(parent + child).system.maps), [similarity(1 / 5, 0)])


def test_the_root_leaves_out_other_sets_and_empty_ones():
    found = system("$root=B\nA=$vector()*A\nB=1/4*B|C\nC=$e*B")
    assert rows(found.maps).tolist() == [similarity(0.25, 0)]


@pytest.mark.parametrize(
    ("text", "words", "ratio"),
    [
        ("n=$number($integer(2,7))\nA=1/n*A", r"3:11.*taken as 4,", 1 / 4),
        ("A=$number($real(0,1/4))*A", "taken as 0.125,", 1 / 8),
        ("A=1/2*A\n$camera=0 0 'any'", r"4:1.*\$camera is left out", 1 / 2),
        ("A=$style(1)/2*A", r"\$style is left out", 1 / 2),
        ("A=1/2*A\nB=1/3*B", r"add \$root=B", 1 / 2),
    ],
)
def test_what_is_guessed_or_left_out_is_warned_of(text, words, ratio):
    with pytest.warns(ifsrender.RenderWarning, match=words):
        assert rows(system(text).maps).tolist() == [similarity(ratio, 0)]


def test_a_bad_block_hides_no_other(run, write):
    outcome = run("convert", TILES, "--all", "-o", "out/{name}.yaml")
    assert outcome.status == 2
    assert "tiles.aifs:21:11: broken: found ')'; write ] here" in outcome.err
    for entry in ("Twindragon", "golden"):
        converted = ifsrender.load(f"out/{entry}.yaml").system
        assert converted.model_dump() == ifsrender.load(TILES, entry=entry).system.model_dump()


FAMILY = "@open\n$dim=2\nh={}\nA=1/2*(1|h|[0,1])*A\n@member:open\nh=[1,0]\n"
SKIPPED = "warning: a.aifs: open: skipped, as a family that is left to IFStile's search\n"


@pytest.mark.parametrize(
    "template",
    ["$vector(0)", "$semigroup([-1])", "$permutation([1,1])", "$binary(2)[0]", "$number($real)"],
)
def test_a_family_is_skipped_with_a_note(run, write, template):
    outcome = run("convert", write(FAMILY.format(template), "a.aifs"), "--all", "-o", "{name}.toml")
    assert (outcome.status, outcome.err) == (0, SKIPPED)
    assert [path.name for path in Path().glob("*.toml")] == ["member.toml"]


@pytest.mark.parametrize(
    "command",
    ["check", "render --all --size 32 --json -o {name}.png", "gallery --size 32 -o site"],
)
def test_a_family_fails_no_command_on_a_whole_file(run, write, command):
    outcome = run(*command.split(), write(FAMILY.format("$vector()"), "a.aifs"))
    assert outcome.status == 0
    assert outcome.err.count(SKIPPED) == 1
    assert run(*command.split(), write("@\n$dim=2\nA=$vector()*A", "alone.aifs")).status == 0


@pytest.mark.parametrize("command", ["check", "render -o a.png", "gallery -o site"])
def test_a_family_that_is_asked_for_is_refused(run, command):
    outcome = run(*command.split(), TILES, "--entry", "open")
    assert outcome.status == 2
    assert "tiles.aifs:10:6: open: $semigroup leaves a value" in outcome.err


def test_a_listing_skips_hidden_blocks_and_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "ifsrender", "convert", TILES]
    told = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert "--all:\n  Twindragon\n  open\n  broken\n  golden\n" in told
    assert "numpy" not in told
    assert "pydantic" not in told
