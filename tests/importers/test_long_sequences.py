"""Files of many key flames, as flam3-genome writes them. Limits are lowered, to save time."""

from pathlib import Path

import pytest

import ifsrender
from ifsrender.scene.writer import data_of
from tests.flames import with_settings
from tests.key_flames import A, B

ANIMATE = "a.flam3", "--animate"


@pytest.fixture
def sequence(write):
    """Of 8 keys, with some 350 values each."""
    write("".join(with_settings((A, B)[time % 2], time=time) for time in range(8)), "a.flam3")


@pytest.mark.parametrize("kind", ["yaml", "toml"])
def test_key_frames_have_a_limit_of_their_own(kind, sequence, run, monkeypatch):
    monkeypatch.setattr(f"ifsrender.documents.{kind}.MAX_VALUES", 1000)
    assert run("convert", *ANIMATE, "-o", f"a.{kind}").status == 0
    assert len(ifsrender.load(f"a.{kind}").animate.keys) == 8
    monkeypatch.setattr(f"ifsrender.documents.{kind}.MAX_VALUES_OF_KEYS", 1000)
    assert "use fewer keys" in run("check", f"a.{kind}").err


def test_aliases_count_among_the_key_frames(write, run):
    key = "&k {params: [" + "1, " * 10_000 + "]}"
    assert "use fewer keys" in run("check", write(f"animate: {{keys: [{key}{', *k' * 300}]}}")).err


@pytest.mark.parametrize("limit", ["MAX_VALUES_OF_KEYS", "MAX_SCENE_BYTES"])
def test_no_scene_is_written_that_cannot_be_read(limit, sequence, run, monkeypatch):
    monkeypatch.setattr(f"ifsrender.documents.limits.{limit}", 1000)
    assert "8 key frames are too much" in run("convert", *ANIMATE, "-o", "a.yaml").err
    assert not Path("a.yaml").exists()


def test_a_movie_that_cannot_be_read_back_is_written_with_a_warning(sequence, run, monkeypatch):
    monkeypatch.setattr("ifsrender.documents.limits.MAX_VALUES_OF_KEYS", 1000)
    outcome = run(*ANIMATE, "--frames", "0..1", "--samples", 5000, "-o", "a.apng")
    assert "too many to read back" in outcome.err
    assert Path("a.apng").exists()


def flame_with_colors(between, after=""):
    colors = [f'<color index="{n}" rgb="{n} {255 - n} {n / 7:.6f}"/>' for n in range(0, 256, 3)]
    colors[9] = '<color index="27" rgb="1e2 0 300"/>'
    xform = '<xform weight="1" linear="1" coefs=".5 0 0 .5 0 0"/>'
    return f"<flame>{xform}{between.join(colors)}{between}{after}</flame>"


@pytest.mark.parametrize("between", ["\n   ", "\r\n\t"])
def test_colours_on_lines_of_their_own_are_read_as_any_others(between, write):
    lined, plain = (
        data_of(ifsrender.load(write(flame_with_colors(each), "a.flame"))) for each in (between, "")
    )
    assert lined == plain
    assert lined["color"]["palette"][30] == "#1ee104"


def test_a_fault_after_the_colours_keeps_its_place(write, run):
    source = write(flame_with_colors("\n   ", '<xform weight="much"/>'), "a.flame")
    assert "a.flame:87:4" in run("check", source).err
