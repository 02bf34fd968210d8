"""Random edits of shipped scenes, against a plain list of what their maps should be."""

from pathlib import Path

import pytest

import ifsrender
from ifsrender.editing.places import lists_of, places_of
from ifsrender.systems.types import definition_of
from tests.crosschecks.seeds import members
from tests.editing.desk import Desk

SCENES = Path(__file__).parents[2] / "scenes"
NAMES = [
    "fern.yaml",
    "fern-3d.yaml",
    "warp-cube-source.yaml",
    "twindragon.toml",
    "digraph-walk.yaml",
    "mauldin-williams.yaml",
    "sierpinski-v2.yaml",
    "restricted-pentagon.yaml",
    "flame-rosette.yaml",
]


@members(1)
@pytest.mark.parametrize("name", NAMES)
def test_an_edit_changes_its_own_map_alone_and_undo_gives_every_byte_back(write, name, random):
    content = (SCENES / name).read_bytes()
    desk = Desk(write(content, name))
    while many := [each for each in places_of(desk.scene) if each.is_of_many]:
        desk.do("write_out", map=many[0].number - 1)
    expected = [list(owner.maps) for owner in lists_of(desk.scene)]

    for do in random.permutation(["add", "copy", "copy", "delete", "weight", "color"]).tolist():
        places = [each for each in places_of(desk.scene) if not each.is_final]
        place = places[random.integers(len(places))]
        own, index = expected[place.list], place.path[-1]
        if do == "delete" and len(own) > 2:
            desk.do(do, map=place.number - 1)
            del own[index]
        elif do in ("add", "copy"):
            desk.do(do, **{"list": place.list} if do == "add" else {"map": place.number - 1})
            own.append(lists_of(desk.scene)[place.list].maps[-1])
        elif do != "delete":
            desk.do("set", map=place.number - 1, key=do, text="1/4")
            own[index] = own[index].model_copy(update={do: 0.25})
            assert getattr(places_of(desk.scene)[place.number - 1].map, do) == 0.25
        scene = desk.scene
        definition_of(scene.system)  # which finds counts and dimensions that do not fit
        assert [described(owner.maps) for owner in lists_of(scene)] == list(
            map(described, expected)
        )

    desk.write()
    assert ifsrender.load(name) == desk.scene
    while desk.standing["can_undo"]:
        desk.do("undo")
    assert desk.write() == content


def described(maps):
    """Without their weights, which a list has all of or none."""
    return [each.model_dump(exclude={"weight"}) for each in maps]
