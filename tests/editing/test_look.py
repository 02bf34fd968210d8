"""The controls of a scene's look, as revisions of its keys."""

from functools import reduce

import pytest

import ifsrender
from ifsrender.documents.revisions import applied
from ifsrender.editing.edits import Refused
from ifsrender.editing.look import look_of, revisions_for_look
from ifsrender.picture.stored_film import film_settings

MAPS = [{"scale": 0.5, "center": corner} for corner in ([0, 0], [1, 0], [0, 1])]
TONEMAPS = [
    None,
    [],
    ["log", "gamma"],
    ["log", {"gamma": {"gamma": 3}}, {"exposure": 1}],
    ["flame"],
    [{"flame": 7}],
    [{"mixer": {}}, {"flame": {"vibrancy": 0.5}}, {"saturation": 0.1}],
]


def data(**sections):
    return {"system": {"maps": MAPS}} | {k: v for k, v in sections.items() if v is not None}


def after(written, key, text, **loading):
    revisions = revisions_for_look(ifsrender.load(written, **loading), key, text)
    return reduce(applied, revisions, written)


@pytest.mark.parametrize("tonemap", TONEMAPS, ids=str)
@pytest.mark.parametrize("key", ["brightness", "gamma"])
def test_a_tone_changes_alone_and_needs_no_new_film(tonemap, key):
    first = ifsrender.load(written := data(tonemap=tonemap))
    second = ifsrender.load(after(after(written, key, "0.5"), key, "3/2"))
    assert look_of(second) == look_of(first) | {key: {"value": 1.5, "why": None}}
    assert film_settings(second) == film_settings(first)
    assert len(second.tonemap) <= len(first.tonemap) + 1


def test_the_usual_stages_are_written_as_a_person_would():
    assert after(data(), "brightness", "1")["tonemap"] == ["log", {"gamma": 2.2}, {"exposure": 1}]


@pytest.mark.parametrize(
    ("text", "palette"),
    [
        ("ember", "ember"),
        ("['#ff0000', rgb(0, 0, 255) gold]", ["#ff0000", "rgb(0, 0, 255)", "gold"]),
    ],
)
def test_a_palette_is_a_name_or_colours_and_is_not_looked_up_in_steps(text, palette):
    written = data(color={"palette": ["red", "blue"], "palette_mode": "step"})
    assert after(written, "palette", text)["color"] == {"palette": palette}


def test_an_empty_text_gives_the_default():
    assert after(data(image={"background": "red"}), "background", "")["image"] == {}


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("palette", "own.map", "is not a palette"),
        ("palette", "red, own.map", "is not a colour"),
        ("background", "blak", "did you mean"),
        ("gamma", "2 +", "gamma: "),
    ],
)
def test_a_wrong_text_is_refused_and_names_no_file(key, text, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.map").write_text("1 2 3")
    with pytest.raises(Refused, match=message):
        after(data(), key, text)


def test_a_key_that_an_option_hides_is_refused():
    with pytest.raises(Refused, match=r"--set image\.background"):
        after(data(), "background", "red", overrides={"image.background": "white"})


def test_a_control_that_would_change_nothing_says_why():
    plain = look_of(ifsrender.load(data()))
    assert not (plain["gamma"]["why"] or plain["map_color_why"] or plain["weight_why"])
    inked = look_of(ifsrender.load(data(style="ink", color={"by": "density"})))
    assert "no tone map" in inked["gamma"]["why"] and "density" in inked["map_color_why"]
    assert "mass" in inked["weight_why"]
    maps = [each | {"color": "red", "mix": n / 2} for n, each in enumerate(MAPS)]
    named = look_of(ifsrender.load({"system": {"maps": maps}}))
    assert "of its own" in named["palette"]["why"] and named["unmixed"] == [1]
    tiled = look_of(ifsrender.load(data(tiling={"word": [1, 2, 3]})))
    assert "from the palette" in tiled["map_color_why"] and "silhouette" in tiled["gamma"]["why"]
