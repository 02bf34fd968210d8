"""The orbit of a text or FASTA file, as a density."""

import gzip
import hashlib
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
import yaml

import ifsrender
from ifsrender.constructions.single_orbit import density, letter_file
from ifsrender.errors import RenderWarning
from ifsrender.jobs.changes import still_key
from ifsrender.planning.plan import plan
from ifsrender.runtime.cluster import ClusterRenderer
from ifsrender.runtime.renderer import Renderer
from ifsrender.scene.writer import dump, readable
from tests.constructions.test_orbit_rules import LINES
from tests.oracles import ACGT, word_counts
from tests.support import UNIT_VIEW, load, refusal

GAME = {"sequence": {"file": "dna.fa"}, "start": [1 / 3, 1 / 3]}


@pytest.fixture(autouse=True)
def _in_a_folder_with_small_blocks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(letter_file, "_BLOCK", 16)


def scene_of(content, system=ACGT, side=8, game=None, **sections):
    Path("dna.fa").write_bytes(content)
    game = GAME | (game or {})
    return load(system, side, chaos_game=game, **({"view": UNIT_VIEW} | sections))


def film_of(scene, threads=1):
    return Renderer(threads).render(scene).film


def counts(scene):
    film = film_of(scene)
    return np.rint(film.density / film.density.sum() * film.samples).astype(int)


def test_the_density_is_the_count_of_each_word_even_after_long_runs():
    letters = "".join(run * 70 + after for run in "ACGT" for after in ("AC", "CG", "GT", "TA"))
    for size in (1, 3, 6):
        found = counts(scene_of(letters.encode(), side=2**size))
        assert np.array_equal(found, word_counts(letters, size))


@pytest.mark.parametrize(
    "content",
    [
        b">a cat, at a gate that is far longer than a block\nGATTA\nCAcg\n\n>TAG\ntt",
        b"\xef\xbb\xbf>cat\r\n;a tag\r\nGAT TA\tCA\r\n# act\r\nCGTT\r\n",
        b">cat\rGATTACA>tag\rCGTT",
        gzip.compress(b">cat\nGATTA") + gzip.compress(b"CACGTT\n"),
        ">cat\nGATTACA\nCGTT".encode("utf-16"),
    ],
    ids=["fasta", "windows", "joined", "gzip", "utf-16"],
)
def test_only_letters_count(content, recwarn):
    assert np.array_equal(counts(scene_of(content)), word_counts("GATTACACGTT", 3))
    assert not recwarn


def test_other_letters_are_skipped_and_counted_in_one_warning():
    with pytest.warns(RenderWarning, match="skipped 5 letters .*: 3 N, 1 R, 1 others") as told:
        found = counts(scene_of(">N\nGANNn\nRTéTA\n".encode()))
    assert len(told) == 1
    assert np.array_equal(found, word_counts("GATTA", 3))


def test_a_digraphs_sets_have_their_panels_and_digits_number_the_maps():
    scene = scene_of(b"3 4 4 2 1 3 4", LINES | {"layout": "grid"}, game={"start": [0.3, 0]})
    a, b = (counts(scene)[panel.slices].sum() for panel in plan(scene).camera.panels)
    assert (a, b) == (2, 5)


def test_points_make_dots_of_the_first_letters_which_do_not_repeat():
    with pytest.warns(RenderWarning, match="only 4 points are drawn"):
        few, every = plan(scene_of(b"GAT", game={"points": [2, 9], "start": [0, 1]})).work.vectors()
    assert every.points[:, 0].tolist() == [[0, 1], [0.5, 1], [0.25, 0.5], [0.625, 0.25]]
    assert len(few.points) == 2


@pytest.mark.parametrize("color", [{}, {"by": "set"}, {"by": "ifs"}])
def test_a_point_has_the_colour_of_its_dot(color):
    film = film_of(scene_of(b"GAT", color=color))
    (dots,) = plan(scene_of(b"GAT", color=color, game={"points": 4})).work.vectors()
    for (x, y), rgb in zip(dots.points[1:, 0], dots.colors[1:], strict=True):
        assert film.color[:, int(8 - 8 * y), int(8 * x)] == pytest.approx(rgb, abs=0.02)


def test_without_an_attractor_the_view_holds_the_orbit():
    steps = {"maps": [{"name": "R", "translate": [1, 0]}, {"name": "U", "translate": [0, 1]}]}
    extent = plan(scene_of(b"RU" * 20 + b"R" * 11, steps, view={})).extent
    assert (extent.width, extent.height) == pytest.approx((30, 20))


def test_threads_change_nothing():
    scene = scene_of(bytes(np.random.default_rng(0).choice(list(b"ACGT"), 999).tolist()))
    one, three = (film_of(scene, count) for count in (1, 3))
    assert np.array_equal(one.color, three.color) and np.array_equal(one.density, three.density)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "has no letter that is a map's name; the maps are A, C, G, T"),
        (b">cat\nNNN\n", "only 3 N"),
        (b"BZ\0\0ACGT", "is not text"),
        (b"@read\nACGT\n+\nCCCC\n", "is FASTQ"),
        (gzip.compress(b"ACGT" * 99)[:-9], "damaged or cut short"),
    ],
    ids=["empty", "no map", "binary", "fastq", "cut short"],
)
def test_a_file_that_cannot_be_drawn(content, words):
    assert words in refusal(ifsrender.render, scene_of(content))


@pytest.mark.parametrize(
    "rule",
    [{"forbid": [["A", "C", "G"]]}, {"transitions": [[1] * 4, [1, 1, 0, 1], *[[1] * 4] * 2]}],
)
def test_a_rule_holds_from_one_block_to_the_next(rule):
    assert "letter 17," in refusal(ifsrender.render, scene_of(b"A" * 15 + b"CG", ACGT | rule))


def test_a_scene_records_the_files_name_and_hash_and_notices_a_change(tmp_path):
    before = scene_of(b"GATTACA", game={"sequence": {"file": str(tmp_path / "dna.fa")}})
    recorded = {"file": "dna.fa", "sha256": hashlib.sha256(b"GATTACA").hexdigest()}
    assert yaml.safe_load(dump(before))["chaos_game"]["sequence"] == recorded
    assert str(tmp_path) in readable(before) and "sha256" not in readable(before)
    assert still_key(scene_of(b"GATTACAT")) != still_key(before)
    assert "has changed since" in refusal(ifsrender.render, before)
    Path("dna.fa").unlink()
    assert "file: 'dna.fa' cannot be read" in refusal(load, ACGT, chaos_game=GAME)


def test_a_picture_needs_its_file_only_to_be_rendered_again(run):
    Path("out").mkdir()
    ifsrender.render(scene_of(b"GATTACA")).save("out/a.exr")
    assert run("out/a.exr", "-o", "here.png").status == 0
    Path("dna.fa").rename("out/dna.fa")
    assert run("out/a.exr", "-o", "beside.png").status == 0
    Path("out/dna.fa").write_text("CAT")
    assert "has changed" in run("out/a.exr", "-o", "b.png").err
    unpinned = "--set", "chaos_game.sequence.sha256=null"
    assert run("out/a.exr", "-o", "b.png", *unpinned).status == 0
    Path("out/dna.fa").unlink()
    assert "'dna.fa' is needed" in run("out/a.exr", "-o", "b.png").err
    assert run("tonemap", "out/a.exr", "-o", "toned.png").status == 0
    assert Path("here.png").read_bytes() == Path("beside.png").read_bytes()


def test_a_checkpoint_goes_on_where_it_stopped_but_not_with_another_file(run, monkeypatch):
    Path("s.yaml").write_text(readable(scene_of(b"GATTACA" * 30)))
    assert run("s.yaml", "-o", "whole.png").status == 0
    arguments = "s.yaml", "-o", "resumed.png", "--checkpoint", "work.ckpt", "--threads", "1"
    hits, calls = density._OrbitSampler._hits, []

    def interrupted_once(sampler, leg):
        calls.append(leg)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return hits(sampler, leg)

    monkeypatch.setattr(density._OrbitSampler, "_hits", interrupted_once)
    assert run(*arguments).status != 0
    assert run(*arguments).status == 0
    assert len(calls) == 1 + -(-210 // 16)
    assert Path("resumed.png").read_bytes() == Path("whole.png").read_bytes()
    Path("dna.fa").write_text("GATTACC" * 30)
    assert "made with a different chaos_game" in run(*arguments).err


def test_a_cluster_is_refused_before_it_is_reached():
    renderer = ClusterRenderer.__new__(ClusterRenderer)
    renderer.cluster = Mock()
    assert "without --scheduler" in refusal(renderer.start, scene_of(b"CAT"), None, None, True)
    assert "without --scheduler" in refusal(renderer.render, scene_of(b"CAT"))
    assert not renderer.cluster.mock_calls


def test_an_svg_of_a_density_asks_for_points(run):
    Path("s.yaml").write_text(readable(scene_of(b"GATTACA")))
    assert "add chaos_game.points" in run("s.yaml", "-o", "s.svg").err
    assert run("s.yaml", "-o", "s.svg", "--set", "chaos_game.points=8").status == 0


@pytest.mark.parametrize(
    "start",
    [b"LOCUS       CAT", b"\nID   CAT;", b"CLUSTAL W", b"#NEXUS", b"{\\rtf1", b"<!DOCTYPE html>"],
)
def test_formats_with_other_text_are_refused(start):
    assert "would be read as maps" in refusal(plan, scene_of(start + b"\ngattaca\n"))


def test_a_scene_that_is_converted_into_another_folder_finds_its_file(run):
    scene = scene_of(b"GATTACA")
    Path("s.yaml").write_text(readable(scene))
    assert run("convert", "s.yaml", "-o", "other/s.toml").status == 0
    assert np.array_equal(counts(ifsrender.load("other/s.toml")), counts(scene))
