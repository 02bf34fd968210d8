"""The working copy's history, and how it reaches the file."""

import errno
import os
import shutil
from pathlib import Path

import pytest

import ifsrender
from ifsrender.editing import scene_file
from ifsrender.editing.edits import Refused
from ifsrender.errors import SceneError
from ifsrender.jobs.movements import Movement
from tests.editing.desk import Desk

FLAMES = Path(__file__).parents[1] / "fixtures" / "flames.flame"
SCENE = """\
# Café\N{NO-BREAK SPACE}au lait
system:
  maps:
    - {scale: 1/2, translate: [0, 0]}   # left
    - {scale: 1/2, translate: [0.5, 0]} # à droite
"""
TINTED = SCENE.replace("[0.5, 0]", "[0.5, 0], color: red")
THEIRS = SCENE + "title: Theirs\n"


@pytest.fixture
def desk(write):
    return Desk(write(SCENE))


def test_a_gesture_is_one_step_and_one_that_comes_back_is_none(desk):
    first = desk.text
    for color in ("blue", "0.5", "red"):
        desk.tint(color, gesture=1)
    moved = desk.text
    desk.tint("blue", gesture=2).tint("red", gesture=2)
    assert desk.do("undo").text == first and not desk.standing["can_undo"]
    assert desk.do("redo").text == moved and desk.path.read_text() == SCENE
    assert desk.write().decode() == TINTED and not desk.standing["is_unwritten"]
    assert desk.do("undo").standing["is_unwritten"] and desk.write().decode() == SCENE


def test_an_edit_that_would_spoil_the_scene_changes_nothing(desk):
    first = desk.text
    with pytest.raises(SceneError, match="not a colour"):
        desk.do("set", map=0, key="color", text="bleu")
    assert desk.text == first and not desk.standing["can_undo"]


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_the_encoding_and_the_line_ends_stay(write, codec, end):
    desk = Desk(write(SCENE.replace("\n", end).encode(codec)))
    assert desk.tint("red").write() == TINTED.replace("\n", end).encode(codec)


def test_it_writes_through_a_link_and_keeps_the_mode(write):
    real = Path(write(SCENE, "real/scene.yaml"))
    real.chmod(0o640)
    Path("link.yaml").symlink_to(real)
    Desk("link.yaml").tint("red").write()
    assert Path("link.yaml").is_symlink() and real.read_text() == TINTED
    assert real.stat().st_mode & 0o777 == 0o640 and list(real.parent.iterdir()) == [real]


def test_without_a_change_the_file_is_not_touched(desk):
    before = desk.path.stat()
    desk.tint("red").do("undo").write()
    assert desk.path.stat().st_ino == before.st_ino


def _full_disk(_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("name", "fault", "reason"),
    [("fsync", _full_disk, "No space"), ("access", lambda *_: False, "read-only")],
)
def test_a_failed_write_loses_nothing(desk, monkeypatch, name, fault, reason):
    desk.tint("red")
    with monkeypatch.context() as patch:
        patch.setattr(os, name, fault)
        with pytest.raises(Refused, match=reason):
            desk.write()
    assert desk.path.read_text() == SCENE and not list(Path().glob(".*"))
    assert desk.standing["is_unwritten"] and desk.write().decode() == TINTED


def test_the_file_is_followed_while_there_are_no_edits(desk):
    desk.tint("red").do("undo").save(THEIRS)
    assert desk.scene.title == "Theirs" and not desk.standing["conflict"]


def test_in_a_conflict_both_texts_survive_and_either_can_win(desk):
    desk.tint("red").save(THEIRS)
    mine = desk.text
    assert desk.standing["conflict"] and "color: red" in mine and desk.scene.title is None
    with pytest.raises(Refused, match="changed on disk"):
        desk.write()
    assert desk.path.read_text() == THEIRS and desk.do("take_file").scene.title == "Theirs"
    assert desk.do("undo").text == mine and not desk.standing["conflict"]
    assert desk.write().decode() == TINTED


def test_a_change_is_found_by_content_even_if_no_one_has_told_of_it(desk):
    desk.tint("red").save(SCENE)
    assert not desk.standing["conflict"]
    times = desk.path.stat()
    desk.path.write_text(SCENE.replace("left", "LEFT"))
    os.utime(desk.path, ns=(times.st_atime_ns, times.st_mtime_ns))
    with pytest.raises(Refused, match="changed on disk"):
        desk.write()
    assert desk.standing["conflict"] and "LEFT" in desk.path.read_text()
    desk.save(SCENE)
    assert desk.write().decode() == TINTED


def test_a_save_during_the_write_is_not_overwritten(desk, monkeypatch):
    monkeypatch.setattr(scene_file.os, "fsync", lambda _: desk.path.write_text(THEIRS))
    with pytest.raises(Refused, match="changed on disk"):
        desk.tint("red").write()
    assert desk.path.read_text() == THEIRS


def test_edits_outlive_their_file(desk):
    desk.tint("red").path.unlink()
    desk.editor.read_file()
    assert desk.scene.system.maps[1].color == "red" and b"color: red" in desk.write()


@pytest.mark.parametrize("name", ["new.yaml", "new.YML", "new.toml"])
def test_a_new_scene_is_made_only_by_writing(write, name):
    desk = Desk(name).do("add")
    assert len(desk.scene.system.maps) == 4 and not desk.path.exists()
    desk.write()
    assert ifsrender.load(name) == desk.scene and not desk.standing["is_new"]


def test_a_file_that_appears_meanwhile_is_not_overwritten(write):
    desk = Desk("new.yaml").do("add")
    write(THEIRS, "new.yaml")
    with pytest.raises(Refused, match="changed on disk"):
        desk.write()


@pytest.mark.parametrize("name", ["new", "new.flame", "new.png", "no/new.yaml", "-", "."])
def test_a_name_that_cannot_be_a_scene_is_refused_at_once(run, name):
    status, out, err = run("edit", name, "--no-browser")
    assert (status, out) == (2, b"") and "Error" in err


def test_the_preview_never_writes(write):
    with pytest.raises(Refused, match="never writes"):
        Desk(write(SCENE), may_write=False).tint("red").write()
    assert Path("scene.yaml").read_text() == SCENE


def test_an_imported_file_is_never_written_and_each_entry_keeps_its_edits(write):
    desk = Desk(shutil.copy(FLAMES, "flames.flame"))
    original = desk.scene
    mine = desk.do("set", map=0, key="weight", text="7").text
    desk.index = 1
    assert desk.do("delete", map=0).standing["others"] == [original.title]
    desk.index = 0
    assert desk.text == mine and desk.scene.system.maps[0].weight == 7
    with pytest.raises(Refused, match="never written"):
        desk.write()
    assert desk.path.read_bytes() == FLAMES.read_bytes()
    assert desk.editor.unwritten()[0] == (desk.entry.name, mine)
    assert desk.do("undo").scene == original


def test_a_picture_or_a_movement_is_imported_whatever_the_files_name(run):
    run("gasket.yaml", "-o", "gasket.png")
    spun = Desk("gasket.yaml", movement=Movement(spin=4))
    for desk in (Desk(Path("gasket.png").rename("picture.yaml")), spun):
        with pytest.raises(Refused, match="never written"):
            desk.do("set", map=0, key="color", text="red").write()


def test_overrides_are_drawn_and_never_written(write):
    desk = Desk(write(SCENE), overrides={"image.size": "64"}).tint("red")
    assert desk.scene.image.size == (64, 64) and desk.write().decode() == TINTED
    assert desk.standing["left_out"] == ["--set image.size"]


def test_an_option_that_is_left_out_is_named_as_it_was_typed(write, run, monkeypatch):
    given = []
    monkeypatch.setattr("ifsrender.preview.server.serve", lambda *a, **_: given.append(a[1]))
    run("edit", source := write(SCENE), "--set", "render.seed=3", "--size", "64")
    desk = Desk(source, **given[0]._asdict())
    assert desk.standing["left_out"] == ["--set render.seed", "--size"]


def test_undoing_the_edits_in_a_conflict_still_offers_the_files_text(desk):
    start = desk.text
    mine = desk.tint("red").text
    desk.save(THEIRS)
    assert desk.do("undo").text == start and desk.standing["conflict"]
    assert desk.do("redo").text == mine and desk.standing["conflict"]
    assert desk.do("undo").do("take_file").scene.title == "Theirs"
    assert not desk.standing["conflict"]
