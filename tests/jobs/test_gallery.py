"""The static site."""

import json
import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

import pytest

from ifsrender.jobs import changes, gallery
from tests.conftest import GASKET_YAML

TITLE = '</title><script>alert("a & b")</script>'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("href", "src")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def build(run, write):
    write(f"title: '{TITLE}'\ndescription: <b>bold</b>\n{GASKET_YAML}", "scenes/a #1?.yaml")
    write(GASKET_YAML + "color: {palette: two.map}", "scenes/inner/index.yaml")
    write("255 0 0\n0 0 255", "scenes/inner/two.map")

    def counts():
        outcome = run("gallery", "scenes", "-o", "site")
        return outcome.status, outcome.err.splitlines()[-1].removeprefix("site/index.html: ")

    assert counts() == (0, "2 rendered, 0 unchanged")
    return counts


def test_every_link_is_relative_and_text_stays_text(build):
    paths = list(Path("site").rglob("*.html"))
    assert len(paths) == 3
    for path in paths:
        page = Page(path)
        assert "script" not in page.tags
        for link in set(page.links) - {"data:,"}:
            assert not any(sign in link for sign in (":", "#", "?")) and not link.startswith("/")
            assert (path.parent / unquote(link)).is_file()
    text = Page(Path("site/pages/a_1_.html")).text
    assert all(part in text for part in (TITLE, "<b>bold</b>", "1.584963", GASKET_YAML))


def test_only_what_changed_renders_again(build, write, monkeypatch):
    times = {path: path.stat().st_mtime_ns for path in Path("site").rglob("*.*")}
    assert build() == (0, "0 rendered, 2 unchanged")
    assert {path: path.stat().st_mtime_ns for path in times} == times
    write("0 255 0\n0 0 255", "scenes/inner/two.map")
    assert build() == (0, "1 rendered, 1 unchanged")
    Path("site/pictures/index.png").unlink()
    assert build() == (0, "1 rendered, 1 unchanged")
    monkeypatch.setattr(changes, "own_version", lambda: "99")
    assert build() == (0, "2 rendered, 0 unchanged")


def test_a_scene_that_goes_takes_only_its_own_files(build, write):
    write("mine", "site/pictures/mine.png")
    Path("scenes/inner/index.yaml").unlink()
    assert build() == (0, "0 rendered, 1 unchanged")
    assert sorted(path.name for path in Path("site/pictures").iterdir()) == ["a_1_.png", "mine.png"]


def test_a_mistake_removes_nothing(build, run, write):
    before = {path: path.read_bytes() for path in Path("site").rglob("*.*")}
    for arguments in (["secnes"], ["scenes", "--set", "image.sise=9"]):
        assert run("gallery", *arguments, "-o", "site").status == 2
        assert {path: path.read_bytes() for path in Path("site").rglob("*.*")} == before
    write("system: [", "scenes/inner/index.yaml")
    assert build() == (2, "0 rendered, 1 unchanged, 1 failed")
    assert all(path.exists() for path in before)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "name",
    [
        *("index.html", "style.css", "gallery.json", "pictures", "pages/gasket.html/inside"),
        *("pictures/gasket.png", "thumbnails/gasket.webp", "pages/gasket.html"),
    ],
)
def test_anothers_file_is_refused_before_any_work(run, write, compilations, name):
    write('{"version": 1}', f"home/{name}")
    outcome = run("gallery", "gasket.yaml", "-o", "home")
    assert outcome.status == 2 and f"home/{name.removesuffix('/inside')}: " in outcome.err
    assert contents("home") == {Path("home", name): b'{"version": 1}'} and not compilations


def test_a_link_is_not_written_through(run, write):
    write("", "home/pictures/other.png")
    Path("home/pictures/gasket.png").symlink_to("../../elsewhere.png")
    assert run("gallery", "gasket.yaml", "-o", "home").status == 2
    assert not Path("elsewhere.png").exists()


def test_a_new_scene_does_not_take_a_picture_that_the_user_rendered(build, run, write):
    assert run("gasket.yaml", "-o", "site/pictures/new.png").status == 0
    write(GASKET_YAML, "scenes/new.yaml")
    before = contents("site")
    assert build()[0] == 2 and contents("site") == before


def test_a_retouched_picture_is_shown_and_never_lost(build, write):
    write("retouched", "site/pictures/index.png")
    assert build() == (0, "0 rendered, 2 unchanged")
    write("0 255 0\n0 0 255", "scenes/inner/two.map")
    status, message = build()
    assert status == 2 and "index.png: has been edited" in message
    Path("scenes/inner/index.yaml").unlink()
    assert build() == (0, "0 rendered, 1 unchanged")
    assert Path("site/pictures/index.png").read_text() == "retouched"
    assert not Path("site/thumbnails/index.webp").exists()


@pytest.mark.parametrize("is_of_release_0_2", [False, True])
def test_edits_to_the_style_survive(build, write, is_of_release_0_2):
    style, manifest = Path("site/style.css"), json.loads(Path("site/gallery.json").read_text())
    if is_of_release_0_2:
        del manifest["files"]
        write(json.dumps(manifest), "site/gallery.json")
    ours = style.read_text()
    style.write_text(edited := ours + "h1 { color: gold; }")
    for colors in ("0 255 0\n0 0 255", "9 9 9\n0 0 255"):
        write(colors, "scenes/inner/two.map")
        assert build() == (0, "1 rendered, 1 unchanged") and style.read_text() == edited
    style.unlink()
    assert build()[0] == 0 and style.read_text() == ours


def test_a_build_that_is_killed_while_it_writes_can_go_on(build, write, monkeypatch):
    def copy_as_it_stands(*_):
        shutil.copytree("site", "killed")

    write("0 255 0\n0 0 255", "scenes/inner/two.map")
    with monkeypatch.context() as patch:
        patch.setattr(gallery.WEBP, "write_thumbnail", copy_as_it_stands)
        build()
    shutil.rmtree("site")
    Path("killed").rename("site")
    assert build() == (0, "1 rendered, 1 unchanged")


@pytest.mark.parametrize("text", ["{", "[]", '{"version": 1, "scenes": {"../../gasket": {}}}'])
def test_a_damaged_manifest_costs_only_time(build, write, text):
    write(text, "site/gallery.json")
    assert build() == (0, "2 rendered, 0 unchanged")


def test_a_dimension_that_counts_no_overlap_is_called_by_its_own_name(run, write):
    write(
        "system: {maps: [0.8*z, 0.8*z + 1, 0.8*z + i]}\nimage: {size: 16}\nrender: {samples: 1e4}"
    )
    assert run("gallery", "scene.yaml", "-o", "site").status == 0
    assert "similarity dimension 4.923" in Path("site/index.html").read_text()


def test_the_closing_line_counts_failures(run, write):
    outcome = run("gallery", "gasket.yaml", write("system: {}"), "-o", "site")
    assert outcome.status == 2 and outcome.err.endswith("1 rendered, 0 unchanged, 1 failed\n")


def test_the_manifest_is_saved_a_few_times_however_many_scenes(run, monkeypatch):
    saves, save = [], gallery.Site.save_manifest
    monkeypatch.setattr(gallery.Site, "save_manifest", lambda site: saves.append(save(site)))
    outcome = run("gallery", "gasket.yaml", "--each", "seed=1..12", "-o", "site")
    assert outcome.status == 0 and len(saves) < 8


def test_an_interrupted_build_keeps_what_it_did_and_what_it_did_not_reach(run, monkeypatch):
    words = ["gallery", "gasket.yaml", "--each", "seed=1..3", "-o", "site"]
    run(*words)
    exhibit = gallery._exhibit

    def interrupted(folder, task, threads):
        if task[0] == "gasket-2":
            raise KeyboardInterrupt
        return exhibit(folder, task, threads)

    with monkeypatch.context() as patch:
        patch.setattr(gallery, "_exhibit", interrupted)
        assert run(*words, "-D", "r=0.4").status == 130
    shutil.copytree("site", "copy")
    assert run(*words).err.endswith("1 rendered, 2 unchanged\n")
    assert run(*words, "-D", "r=0.4", "-o", "copy").err.endswith("2 rendered, 1 unchanged\n")


def test_a_folders_tables_of_maps_are_shown_and_its_other_tables_are_not(run, write):
    write(".5,0,0,.5,0,0\n.5,.2,0,.5,1,1\n", "scenes/maps.csv")
    write("name,mark\nAda,9\nBob,7\n", "scenes/marks.csv")
    outcome = run("gallery", "scenes", "-o", "site", "--size", 16, "--samples", 1e4)
    assert outcome.status == 0
    assert [path.name for path in Path("site/pictures").iterdir()] == ["maps.png"]
