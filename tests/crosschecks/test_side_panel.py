"""The page's side panel in a real browser: params, maps, look, collage and thumbnails."""

import io
import json

import numpy as np
import pytest
import yaml
from PIL import Image
from playwright.sync_api import expect

import ifsrender
from tests.crosschecks.seeds import members
from tests.preview.browser import CHROMIUM, chromium
from tests.preview.live import PATIENCE, pixels_of, previewing
from tests.preview.test_fits import ROUGH, maps_in, picture_of
from tests.preview.test_page import SCENE, SIDE, WINDOW, Tab

pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="needs Chromium on the PATH: apt install chromium"
)
expect.set_options(timeout=1000 * PATIENCE)

PARAMS = "params: {r: {value: 1/2, min: 0.3, max: 0.6}, t: 0}"
NAMED = SCENE.replace("params: {r: 1/2}", PARAMS).replace("[0, 0]}", "[0, 0], name: <b>foot</b>}")


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def tab(browser, tmp_path_factory):
    scene = tmp_path_factory.mktemp("panel") / "scene.yaml"
    scene.write_text(NAMED)
    with previewing(scene) as live:
        page, faults = browser.new_page(viewport=WINDOW), []
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(live.address)
        expect(page.locator("#look-section")).to_be_visible()
        yield Tab(page, scene)
        assert not faults


def enter(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")


def ends_of(slider):
    return [float(slider.get_attribute(end)) for end in ("min", "max")]


def test_a_slider_keeps_the_scenes_range_or_else_widens(tab):
    page = tab.page
    enter(page, "t", "20")
    enter(page, "r", "0.25")
    expect(page.locator("#sections")).to_contain_text("value: 0.25")
    tab.pixels()
    assert ends_of(page.get_by_label("t, slider")) == [-40, 40]
    assert ends_of(page.get_by_label("r, slider")) == [0.3, 0.6]
    copied = yaml.safe_load(page.locator("#sections").text_content())
    assert copied["params"]["r"] == {"value": 0.25, "min": 0.3, "max": 0.6}
    page.click("#reset-params")


def png_file(pixels):
    content = io.BytesIO()
    Image.fromarray(pixels).save(content, "PNG")
    return {"name": "own.png", "mimeType": "image/png", "buffer": content.getvalue()}


@members(2)
def test_a_dropped_picture_and_its_copies_stay_at_their_places_in_the_scene(tab, random):
    """A white spot is laid where the gasket is not, and is found again after a pan and a zoom."""
    page, (row, column) = tab.page, random.integers([22, 66], [30, 74])
    picture = np.zeros((100, 100, 3), np.uint8)
    picture[row - 3 : row + 3, column - 3 : column + 3] = 255
    spot = 0.5 + 0.9 * np.array([column - 50, 50 - row]) / 100
    page.click("#reset-view")
    before = tab.pixels()
    page.set_input_files("#underlay-file", png_file(picture))
    page.get_by_label("Opacity").fill("1")

    # Its copy by the second map lies in the gasket's hole at the right, in that map's colour.
    x, y = (spot + np.array([1, 0])) / 2
    copy_at = round((1 - y) * SIDE), round(x * SIDE)
    assert not before[copy_at].any() and np.ptp(tab.pixels()[copy_at]) > 30

    page.locator("#stage").click(position={"x": 3, "y": 200})
    for key in ("-", *random.choice(["ArrowLeft", "ArrowUp", "ArrowDown"], 2)):
        page.keyboard.press(key)
    rows, columns = np.nonzero(tab.pixels().min(axis=2) > 200)
    view = yaml.safe_load(page.locator("#sections").text_content())["view"]
    seen = np.array([columns.mean() + 0.5 - SIDE / 2, SIDE / 2 - rows.mean() - 0.5]) / SIDE
    assert view["width"] == 2 and view["center"] + 2 * seen == pytest.approx(spot, abs=0.006)

    page.click("#remove-underlay")
    page.click("#reset-view")
    assert np.array_equal(tab.pixels(), before)


def test_a_dropped_file_that_is_no_picture_gets_a_message(tab):
    tab.page.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["words"], "<i>notes.png"));
        dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }""")
    expect(tab.page.locator("#underlay-why")).to_contain_text("<i>notes.png” is not a picture")


def test_the_list_and_the_look_give_the_picture_that_their_keys_would(tab):
    page, rows = tab.page, tab.page.locator(".map")
    page.click("#reset-view")
    page.get_by_role("button", name="<b>foot</b>").click()
    page.get_by_role("button", name="Copy map").click()
    expect(rows.nth(3)).to_have_attribute("aria-pressed", "true")
    page.get_by_role("button", name="Delete map").click()
    expect(rows).to_have_count(3)
    rows.first.press("ArrowDown")
    typed = {"Weight": "1", "Colour": "0.25", "Palette": "ember", "Background": "navy"}
    for label, text in (typed | {"Gamma": "1.5"}).items():
        enter(page, label, text)
    page.get_by_label("Brightness slider").fill("-1")

    wanted = {f"system.maps[{n}].weight": each for n, each in enumerate([0.333, 1, 0.333])}
    wanted |= {"system.maps[1].color": 0.25, "color.palette": "ember", "image.background": "navy"}
    wanted["tonemap"] = ["log", {"gamma": 1.5}, {"exposure": -1}]
    expected = ifsrender.render(ifsrender.load(tab.scene, overrides=wanted)).pixels
    assert np.array_equal(tab.pixels(), expected) and tab.scene.read_text() == NAMED


def test_fit_moves_the_maps_to_a_picture_in_a_turned_view(tab, random):
    """The picture is of a gasket with one corner moved, as the view would show it."""
    page, corner = tab.page, random.uniform(0.05, 0.12)
    maps = np.array([[[0.5, 0, x], [0, 0.5, y]] for x, y in [(0, 0), (0.5, 0), (corner, 0.5)]])
    page.click("#fit")
    expect(page.locator("#fit-note")).to_contain_text("no picture")
    while page.locator("#undo").is_enabled():
        page.keyboard.press("Control+z")
        tab.pixels()
    tab.show(ROUGH + "view: {center: [0.5, 0.5], width: 4/3, rotate: 180}")
    turned = picture_of(maps, [[1.1, -0.1], [-0.1, -0.1], [1.1, 1.1]], 200)
    page.set_input_files("#underlay-file", png_file(turned))
    expect(page.locator("#remove-underlay")).to_be_visible()
    page.click("#fit")
    expect(page.locator("#fit-note")).to_contain_text("A good fit")
    text = page.evaluate("fetch('scene', {method: 'POST'}).then((each) => each.text())")
    assert maps_in(text) == pytest.approx(maps[[1, 2, 0]], abs=0.015)
    page.click("#undo")
    tab.pixels()
    assert page.evaluate("fetch('scene', {method: 'POST'}).then((each) => each.text())") == (
        tab.scene.read_text()
    )


def test_thumbnails_come_for_the_entries_in_sight_and_keys_choose_one(browser, tmp_path):
    """Each entry is a segment, and only the last is upright."""
    level, upright = ".5 0 0 .5 0 0 .5\n.5 0 0 .5 1 .2 .5", ".5 0 0 .5 0 0 .5\n.5 0 0 .5 .2 1 .5"
    bodies = [level, "1 2 x", *[level] * 997, upright]
    source = tmp_path / "many.ifs"
    source.write_text("".join(f"e{n} {{\n{body}\n}}\n" for n, body in enumerate(bodies)))
    with previewing(source, "--size", "32", "--samples", "1e4", "--set", "style=ink") as live:
        page, asked = browser.new_page(viewport={"width": 360, "height": 900}), []
        page.on("request", lambda each: "thumbnail/" in each.url and asked.append(each))
        page.goto(live.address)
        tiles = page.locator("#thumbnails button")
        expect(tiles.nth(1)).to_have_class("broken")
        assert "many.ifs:" in tiles.nth(1).get_attribute("title")
        tiles.first.press("End")
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_have_text("e999")
        for index, is_upright in ((0, False), (999, True)):
            lit = pixels_of(tiles.nth(index).locator("img").get_attribute("src")).any(axis=2)
            assert (lit.any(axis=1).sum() > lit.any(axis=0).sum()) == is_upright
        assert len(asked) < 40 and page.evaluate("document.documentElement.scrollWidth") == 360
        assert "no such entry" in json.loads(live.request("GET", "thumbnail/1000")[1])["error"]
        assert {live.request("GET", f"thumbnail/{each}")[0] for each in ("-1", "e1", "")} == {404}
        assert live.request("GET", "thumbnail/0", start="/wrong/")[0] == 403


def test_long_titles_are_told_apart_under_their_thumbnails(browser, tmp_path):
    source, body = tmp_path / "pack.ifs", ".5 0 0 .5 0 0 .5\n.5 0 0 .5 1 .2 .5"
    source.write_text("".join(f"starter_pack_{n} {{\n{body}\n}}\n" for n in (10, 11)))
    with previewing(source, "--size", "32", "--samples", "1e4") as live:
        page = browser.new_page()
        page.goto(live.address)
        expect(page.locator("#thumbnails button")).to_have_text(["…10", "…11"])
        expect(page.get_by_role("button", name="starter_pack_11")).to_be_visible()
