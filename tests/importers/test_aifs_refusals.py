"""IFStile files that are wrong, too large, or use what is not read."""

import io
import random
import re

import pytest

import ifsrender
from ifsrender.importers.aifs import syntax
from ifsrender.importers.formats import read_entries
from tests.support import FIXTURES, refusal

SET = "$dim=2\nA=1/2*A\n"


@pytest.fixture(autouse=True)
def _small_budget(monkeypatch):
    monkeypatch.setattr(syntax, "MAX_STEPS", 5000)


def entries(text):
    return read_entries(io.BytesIO(text.encode()), "a.aifs")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("f=$charpoly(1)", "$charpoly is not read"),
        ("f=$vector()", "$vector leaves a value"),
        ("f=g.x", "field"),
        ("f=ff", "'ff' is not defined; did you mean 'f'"),
        ("f=[1,2,3]", "2 numbers for a translation"),
        ("f=[1,0]+[0,1]", "sum with a translation"),
        ("f=[1,2,2,4]^-1", "no inverse"),
        ("f=[1,0]^0.5", "whole number"),
        ("f=1/0", "no finite real value"),
        ("f=(-1)^0.5", "no finite real value"),
        ("f=1e999", "no finite real value"),
        ("f=[9,0,0,9]^999", "overflows"),
        ("f=[1,0]^1e9", "power over 10,000"),
        ("f=[1,2][2]", "item 2 of 2"),
        ("f=f+1", "uses itself"),
        ("f=[f]", "100 levels deep"),
        ("f=me()", "100 levels deep"),
        ("f=$union([$(0)])", "100 levels deep"),
        ("f=[$,1,0]", "steps to work out"),
        ("f=[[1],$,99-$(),[$(1)[-1],$(1)[-1]][]]", "steps to work out"),
        ("f=" + "(" * 999, "nested over 32"),
        ("f=" + "-" * 999 + "1", "nested over 32"),
        ("f=1" + "[0]" * 999, "nested over 32"),
        ("f=1 2", "write an operator"),
        ("f=1 f=2", "defined twice"),
        ("f=1 $root=f", "$root is not a set"),
        ("f=1 $init=start", "JavaScript is not run"),
        ("f=1 $subspace=[2,0]", "repeated eigenvalue"),
        ("f=1 $subspace=[[0,-1,1,0],1]", "from 0 to 0"),
    ],
)
def test_a_fault_is_told_at_its_line(line, words):
    [entry] = entries(f"@me\n$dim=2\nA=f*A\n{line}\nlast=me()")
    told = refusal(entry.read)
    assert words in told
    assert re.match(r"a.aifs:[345]:\d+: me: ", told)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("@\n$dim=4\nA=1/2*A", "2:6: a: a set in 4 dimensions"),
        ("@\n$dim=1e9\nA=1/2*A", "2:6: a: $dim is out of range"),
        ("@\nA=1/2*A", "1:1: a: has no $dim"),
        ("@\n$dim=2\nf=1", "1:1: a: defines no set"),
        ("@\n$dim=2\nA=$e*A", "3:3: a: A is empty"),
        ("@\n$dim=2\nA=A*2", "3:3: a: found A, a set since"),
        ("@\n$dim=2\nA=1/2*A|3", "3:3: a: has a map that acts on no set"),
        ("@\n$dim=2\nA=[0,1,1,0]*A\n$subspace=[[2,0,0,1],0]", "3:3: a: has a map that does not"),
        ("@:gone", "1:1: a: there is no block @gone"),
        ("@me:me", "1:1: me: inherits from itself"),
        ("@\nwords", "2:1: a: 'words' is no definition"),
        (f"\nstray\n@\n{SET}", "2:1: this is in no block"),
        (f"\nexport const $aifs = [];\n@@\n@\n{SET}", "2:1: JavaScript is not run"),
        ("export const k = 2;\n@@\n@\n$dim=2\nA=k*A", "5:3: a: 'k' is not defined; JavaScript"),
        (f"@@import b.aifs\n@\n{SET}", "1:1: @@import is not read"),
    ],
)
def test_a_faulty_block(text, words):
    assert f"a.aifs:{words}" in refusal(entries(text)[0].read)


def test_plain_blocks_after_a_script_are_read():
    script, plain = entries(f"export const $aifs = [\n@x\n];\n@@\n@plain\n{SET}")
    assert script.title == "JavaScript"
    assert plain.read().data["system"] == {"maps": [{"affine": [0.5, 0, 0, 0.5, 0, 0]}]}


def test_expansion_is_bounded(monkeypatch):
    monkeypatch.setattr(syntax, "MAX_STEPS", 10**6)
    [entry] = entries("@\n$dim=1\nH=$union([$,150-$(),1/2])\nA=H*H*A")
    assert "4:3: a: makes over 20,000 maps" in refusal(entry.read)


def test_a_file_of_hidden_blocks():
    assert "is not hidden by $a=h" in refusal(entries, f"@\n$a=h\n{SET}")


def test_mangled_files_open_or_are_refused_with_a_place():
    sound = (FIXTURES / "tiles.aifs").read_text() + (
        "@\n$dim=1\nx=[$,3-$(),[if($(1)(),2,0)]][::-1]\nA=$union([[1/5,x,A]])|1/golden()*$e"
    )
    tokens = re.findall(r"[$&]?\w+|.", sound, re.DOTALL)
    spare = [*tokens, "1e308", "0", "\0", "é", "٣", "@@", "%", "$root=", "$subspace="]
    chance, opened, refused = random.Random(1), 0, 0
    for _ in range(200):
        mangled = list(tokens)
        for _ in range(chance.randint(1, 6)):
            start = chance.randrange(len(mangled))
            mangled[start : start + chance.randint(0, 2)] = chance.sample(
                spare, chance.randint(0, 2)
            )
        for entry in entries("".join(mangled)):
            try:
                opened += bool(entry.read().data["system"])
            except ifsrender.SceneError as error:
                assert re.match(r"a.aifs:\d+:\d+: ", str(error))
                refused += 1
    assert min(opened, refused) > 100
