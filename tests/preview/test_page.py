"""The page in a real browser, against the preview that this file starts."""

import io

import numpy as np
import pytest
import yaml
from PIL import Image
from playwright.sync_api import expect

from tests.conftest import GASKET_YAML
from tests.preview.browser import CHROMIUM, chromium
from tests.preview.live import PATIENCE, pixels_of, previewing, rendered_with

pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="needs Chromium on the PATH: apt install chromium"
)
expect.set_options(timeout=1000 * PATIENCE)

SIDE = 400  # of the scene, and of the canvas in this window
WINDOW = {"width": 900, "height": SIDE + 40}
SCENE = GASKET_YAML.replace("size: 32", f"size: {SIDE}") + "view: {center: [0.5, 0.5], width: 1}\n"


class Tab:
    def __init__(self, page, scene):
        self.page, self.scene, self.saves = page, scene, 0

    def save(self, text):
        """As an editor does, by a new file in the old one's place."""
        self.saves += 1
        draft = self.scene.with_suffix(".new")
        draft.write_text(f"{text}\ntitle: Save {self.saves}")
        draft.replace(self.scene)

    def show(self, text):
        self.save(text)
        expect(self.page.locator("h1")).to_have_text(f"Save {self.saves}")
        return self.pixels()

    def pixels(self):
        expect(self.page.locator("#stage")).to_have_attribute("aria-busy", "false")
        return self.canvas()

    def canvas(self):
        return pixels_of(self.page.locator("canvas").evaluate("each => each.toDataURL()"))[..., :3]

    def copied(self):
        self.pixels()
        self.page.click("#copy")
        return self.page.evaluate("navigator.clipboard.readText()")

    def view(self):
        return yaml.safe_load(self.copied())["view"]

    def at(self, across, down):
        box = self.page.locator("canvas").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def drag(self, start, end):
        self.page.mouse.move(*self.at(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(*end), steps=3)
        self.page.mouse.up()


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    scene = tmp_path_factory.mktemp("page") / "scene.yaml"
    scene.write_text(SCENE)
    with previewing(scene) as live, chromium() as browser:
        allowed = ["clipboard-read", "clipboard-write"]
        page, faults = browser.new_page(viewport=WINDOW, permissions=allowed, has_touch=True), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on(
            "request",
            lambda each: (
                each.url.startswith((live.address, "data:", "blob:")) or faults.append(each)
            ),
        )
        page.goto(live.address)
        yield Tab(page, scene)
        assert not faults


@pytest.fixture
def tab(opened):
    opened.show(SCENE)
    opened.page.click("#reset-params")
    opened.page.click("#reset-view")
    opened.pixels()
    return opened


def test_it_loads_the_picture_and_draws_it_again_on_a_save(tab):
    first = tab.pixels()
    assert np.array_equal(first, rendered_with(tab.scene, "{}"))
    second = tab.show(SCENE.replace("1/2", "0.4"))
    assert np.array_equal(second, rendered_with(tab.scene, "{}")) and (first != second).any()


def test_an_error_lies_over_the_last_picture_until_it_is_mended(tab):
    first, error = tab.pixels(), tab.page.get_by_role("alert")
    tab.save(SCENE.replace("center: [1, 0]", "<img src=x>: 1"))
    expect(error).to_contain_text("scene.yaml:5:18: system.maps[1].<img src=x>")
    assert np.array_equal(tab.pixels(), first) and not tab.page.locator("img").count()
    tab.show(SCENE)
    expect(error).to_be_hidden()


def test_the_wheel_zooms_about_the_pointer_and_the_copy_gives_that_picture(tab):
    tab.page.mouse.move(*tab.at(0.25, 0.75))
    tab.page.mouse.wheel(0, -480)
    expect(tab.page.locator("#sections")).to_contain_text("width: 0.25")
    assert tab.view() == {"center": pytest.approx([0.3125, 0.3125]), "width": 0.25}
    assert np.array_equal(tab.pixels(), rendered_with(tab.scene, tab.copied()))


def test_the_old_picture_moves_under_the_pointer_until_the_new_one_comes(tab):
    first, held = tab.pixels(), []
    tab.page.route("**/change", lambda route: held.append(route), times=1)
    tab.drag((0.5, 0.5), (0.75, 0.5))
    assert np.abs(tab.canvas()[:, 100:].astype(int) - first[:, :-100]).mean() < 0.5
    held[0].continue_()
    assert tab.view()["center"] == pytest.approx([0.25, 0.5], abs=1e-5)


def test_two_fingers_zoom(tab):
    touches = tab.page.context.new_cdp_session(tab.page)
    for kind, reach in [("touchStart", [-0.1, 0.1]), ("touchMove", [-0.3, 0.3]), ("touchEnd", [])]:
        points = [dict(zip("xy", tab.at(0.5 + each, 0.5), strict=True)) for each in reach]
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(tab.page.locator("#sections")).to_contain_text("width: 0.3333")
    assert tab.view()["center"] == pytest.approx([0.5, 0.5], abs=1e-5)


def test_keys_pan_zoom_and_reset(tab):
    for key in ("+", "ArrowLeft", "ArrowDown"):
        tab.page.keyboard.press(key)
    assert tab.view() == {"center": pytest.approx([0.45, 0.45]), "width": 0.5}
    tab.page.keyboard.press("0")
    assert tab.view() == {"center": [0.5, 0.5], "width": 1}


def test_a_drag_turns_a_set_in_space(tab):
    maps = [{"scale": 0.5, "center": corner} for corner in np.eye(4, 3).tolist()]
    tab.show(
        yaml.dump({"system": {"maps": maps}, "image": {"size": SIDE}, "render": {"samples": 1e5}})
    )
    tab.drag((0.5, 0.5), (0.6, 0.6))
    assert tab.view()["orbit"] == pytest.approx([35 - 18, 25 + 18], abs=0.01)
    assert np.array_equal(tab.pixels(), rendered_with(tab.scene, tab.copied()))


def test_a_param_follows_its_slider_and_its_field(tab):
    slider, field = tab.page.get_by_label("r, slider"), tab.page.get_by_label("r", exact=True)
    slider.fill("0.45")
    assert yaml.safe_load(tab.copied())["params"] == {"r": 0.45} and field.input_value() == "0.45"
    field.fill("2/5")
    field.press("Enter")
    assert np.array_equal(tab.pixels(), rendered_with(tab.scene, "params: {r: 0.4}"))
    assert slider.input_value() == "0.4"
    field.fill("-0.3")
    field.press("Enter")
    expect(slider).to_have_value("-0.3")


def test_an_animation_plays_to_its_end(tab):
    tab.show(SCENE + "animate: {param: r, from: 0.3, to: 0.45, frames: 4}")
    tab.page.click("#play")
    expect(tab.page.locator("#frame-number")).to_have_text("4 of 4")
    assert np.array_equal(tab.pixels(), rendered_with(tab.scene, "params: {r: 0.45}"))


def test_save_downloads_the_full_picture_with_its_scene(tab):
    tab.page.keyboard.press("+")
    shown = tab.pixels()
    with tab.page.expect_download() as download:
        tab.page.click("#save")
    assert download.value.suggested_filename == "scene.png"
    with Image.open(io.BytesIO(download.value.path().read_bytes())) as saved:
        assert np.array_equal(saved, shown) and "width: 0.5" in saved.text["ifsrender:scene"]


def test_entries_are_listed_as_text_and_can_be_chosen(opened, tmp_path):
    maps = "{\n.5 0 0 .5 0 0 .5\n.5 .2 0 .5 1 1 .5\n}\n"
    (source := tmp_path / "two.ifs").write_text(f"first {maps}<b>second</b> {maps}")
    with previewing(source, "--size", "32", "--samples", "1e4") as live:
        page = opened.page.context.browser.new_page(viewport={"width": 360, "height": 700})
        page.goto(live.address)
        page.get_by_label("Entry").select_option(label="<b>second</b>")
        expect(page.locator("h1")).to_have_text("<b>second</b>")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.get_by_role("alert")).to_contain_text("has stopped")
    expect(page.locator("#save")).to_be_disabled()


def test_a_chosen_map_is_let_go_when_a_save_renumbers_the_maps(tab):
    first, second, _ = (line + "\n" for line in SCENE.splitlines() if "scale" in line)
    tab.page.locator("#maps .map").nth(1).click()
    tab.show(SCENE.replace("[0, 1]", "[0.5, 1]"))
    expect(tab.page.locator("#map-fields")).to_be_visible()
    tab.show(SCENE.replace(first + second, second + first))
    expect(tab.page.locator("#map-fields")).to_be_hidden()

    tab.page.locator("#maps .map").nth(1).click()
    with tab.page.expect_request("**/change") as sent:
        tab.page.click("#delete-map")
    assert sent.value.post_data_json["numbering"] > 1
    expect(tab.page.locator("#maps .map")).to_have_count(2)
    tab.page.click("#undo")
    expect(tab.page.locator("#maps .map")).to_have_count(3)
