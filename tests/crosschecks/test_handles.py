"""The handles in a real browser: their geometry on random maps, and gestures on the page."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.crosschecks.seeds import members
from tests.preview.browser import CHROMIUM, chromium
from tests.preview.live import PATIENCE, pixels_of, previewing

pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="needs Chromium on the PATH: apt install chromium"
)
expect.set_options(timeout=1000 * PATIENCE)

SMALL = "image: {size: 96}\nrender: {samples: 20000}\n"
VIEW = "view: {center: [0.5, 0.5], width: 1.25}\n"
GASKET = """system:
  maps:
    - {affine: [0.5, 0, 0, 0.5, 0, 0]}
    - {affine: [0.5, 0, 0, 0.5, 0.5, 0]}
    - {affine: [0.5, 0, 0, 0.5, 0, 0.5]}
"""
DESKTOP = {"viewport": {"width": 1000, "height": 640}}
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}


class Tab:
    """A page with its handles shown, on a preview that several tabs share."""

    saves = 0

    def __init__(self, browser, live, scene, device):
        self.live, self.scene, self.faults = live, scene, []
        self.page = browser.new_page(**device)
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.goto(live.address)
        self.page.click("#show-handles")

    def show(self, text):
        """Take back every edit, and then save another scene."""
        self.maps()
        while self.live.state["editing"]["is_unwritten"]:
            self.ask(edit={"do": "undo"})
        Tab.saves += 1
        self.scene.with_suffix(".new").write_text(f"{text}{SMALL}title: Save {Tab.saves}\n")
        self.scene.with_suffix(".new").replace(self.scene)
        expect(self.page.locator("h1")).to_have_text(f"Save {Tab.saves}")
        self.page.locator("#reset-view").dispatch_event("click")
        return self.maps()

    def ask(self, **change):
        stamp = self.live.ask(**change)
        self.live.until(lambda news: news["answered"] >= stamp and news["progress"] is None)

    def maps(self):
        """As the server has them, once the page has had its answers."""
        expect(self.page.locator("#stage")).to_have_attribute("aria-busy", "false")
        news = self.page.evaluate("fetch('news?since=0').then((each) => each.json())")
        self.live.state |= news
        return np.array([each["affine"] for each in news["maps"]["items"]])

    def box(self, label):
        return self.page.get_by_label(label, exact=True).bounding_box()

    def middle(self, label):
        box = self.box(label)
        return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])

    def unit(self):
        """Pixels for a length of 1 in `VIEW`."""
        return self.page.locator("#picture").bounding_box()["width"] / 1.25

    def hold(self, label, step):
        start = self.middle(label)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*start + step, steps=2)

    def drag(self, label, step):
        self.hold(label, step)
        self.page.mouse.up()
        return self.maps()


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    scene = tmp_path_factory.mktemp("handles") / "scene.yaml"
    scene.write_text(GASKET + SMALL)
    with previewing(scene) as live, chromium() as browser:
        yield browser, live, scene


@pytest.fixture(scope="module")
def tab(opened):
    tab = Tab(*opened, DESKTOP)
    yield tab
    assert not tab.faults


# Geometry.


def square(map_):
    a, b, c, d, e, f = map_
    return np.array([[a, b, e], [c, d, f], [0, 0, 1]])


def pulled(tab, copy, does, spot, drag, targets=None):
    script = "async (given) => (await import('./gestures.js')).dragged(...given).affine"
    given = [copy, {"does": does, "spot": spot}, np.array(drag).tolist(), targets, False]
    return square(tab.page.evaluate(script, given))


@members(2)
def test_each_grip_keeps_what_it_should_and_follows_the_pointer(tab, random):
    width, height = random.uniform(0.5, 2, 2)
    copy = {
        "affine": random.normal(size=6).tolist(),
        "frame": [width, 0, 0, height, *random.normal(size=2)],
        "toScreen": (200 * random.normal(size=6)).tolist(),
    }
    before, frame, to_screen = (square(copy[key]) for key in ("affine", "frame", "toScreen"))

    def at(map_, x, y):
        return (to_screen @ map_ @ frame @ [x, y, 1])[:2]

    def pull(does, spot, end, targets=None):
        return pulled(tab, copy, does, spot, [at(before, *spot), end], targets)

    step, factor = 40 * random.normal(size=2), random.uniform(0.3, 2)
    moved = pull("move", [0, 0], at(before, 0, 0) + step)
    assert np.array_equal(moved[:, :2], before[:, :2])
    assert at(moved, 0, 0) == pytest.approx(at(before, 0, 0) + step)

    scaled = pull("scale", [1, 1], at(before, 2 * factor - 1, 2 * factor - 1))
    assert scaled[:2, :2] == pytest.approx(factor * before[:2, :2])
    assert at(scaled, -1, -1) == pytest.approx(at(before, -1, -1))

    for sign in (1, -1):  # past the opposite side, it turns over
        stretched = pull("stretch", [1, 0], at(before, 2 * sign * factor - 1, 0))
        assert stretched[:2, :2] == pytest.approx(before[:2, :2] * [sign * factor, 1])
        assert at(stretched, -1, 1) == pytest.approx(at(before, -1, 1))

    sheared = pull("shear", [0, -1], at(before, factor, -1))
    assert np.linalg.det(sheared) == pytest.approx(np.linalg.det(before))
    assert at(sheared, 0, -1) == pytest.approx(at(before, factor, -1))
    assert at(sheared, 1, 1) == pytest.approx(at(before, 1, 1))

    flipped = pull("flip", [-1, 0], at(before, -1, 0))
    assert at(flipped, 1, 1) == pytest.approx(at(before, -1, 1))
    assert at(flipped, 1, -1) == pytest.approx(at(before, -1, -1))

    # A turn is a rotation of the scene's plane, however the view shears or mirrors that.
    angle, middle = random.uniform(-3, 3), (before @ frame)[:2, 2]
    rotation = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    expected = square([*rotation.flat, *middle - rotation @ middle]) @ before
    assert pull("turn", [0, 1], at(expected, 0, 1)) == pytest.approx(expected)
    snapped = pull("turn", [0, 1], at(expected, 0, 1), [])
    degrees = round(np.degrees(np.arctan2(snapped[1, 0], snapped[0, 0])), 6)
    assert degrees % 15 == 0 or degrees % 36 == 0
    assert abs((degrees - np.degrees(np.arctan2(*expected[1::-1, 0])) + 180) % 360 - 180) <= 7.5


# The page.


@pytest.mark.parametrize(
    "sections",
    [
        "view: {bounds: [-1, 0, 2, 1], stretch: true}\nfigure: {axes: true}\n",
        "  final: {affine: [0, -2, 1, 0.5, 3, 0]}\nview: {rotate: 25, flip: true}\n",
    ],
)
def test_a_badge_lies_on_its_copy_in_the_picture(tab, sections):
    # The fourth copy is a dot in the gasket's hole, and the only red.
    maps = GASKET.replace("]}", "], color: blue, mix: 1, weight: 1}")
    dot = "    - {scale: 0.03, translate: [0.7, 0.7], color: red, mix: 1, weight: 1}\n"
    tab.show(maps + dot + sections)
    for wheel in (0, 80):
        tab.page.locator("#stage").dispatch_event("wheel", {"deltaY": wheel, "clientY": 300})
        tab.maps()
        canvas = tab.page.locator("#picture")
        pixels = pixels_of(canvas.evaluate("each => each.toDataURL()")).astype(int)
        rows, columns = np.nonzero(pixels[..., 0] - pixels[..., 2] > 60)
        box = canvas.bounding_box()
        red = [box["x"] + columns.mean(), box["y"] + rows.mean()]
        assert tab.middle("Move map 4") == pytest.approx(red, abs=box["width"] / 50)


def test_each_badge_moves_its_own_map_where_copies_coincide(tab):
    before = tab.show(GASKET + "    - {affine: [0.5, 0, 0, 0.5, 0, 0]}\n" * 2 + VIEW)
    for number in (5, 1, 4):
        after = tab.drag(f"Move map {number}", [0.1 * tab.unit(), -0.05 * tab.unit()])
        before[number - 1, 4:] += 0.1, 0.05
        assert after == pytest.approx(before, abs=0.004)
        before = after


def test_a_flat_map_is_given_width(tab):
    tab.show(GASKET + "    - {affine: [0, 0, 0, 0.3, 0.7, 0.6]}\n" + VIEW)
    tab.page.get_by_label("Move map 4").click()
    after = tab.drag("Stretch map 4, right side", [0.2 * tab.unit(), 7])
    assert after[3] == pytest.approx([0.2, 0, 0, 0.3, 0.7, 0.6], abs=0.004)


def test_shift_snaps_and_says_to_what(tab):
    tab.show(GASKET + VIEW)
    tab.page.keyboard.down("Shift")
    tab.hold("Move map 3", [0.5 * tab.unit() - 6, 5])
    expect(tab.page.locator("#readout")).to_contain_text("snapped to a corner")
    tab.page.mouse.up()
    assert tab.maps()[2] == pytest.approx([0.5, 0, 0, 0.5, 0.5, 0.5], abs=1e-9)
    after = tab.drag("Scale map 3 from its bottom left", np.array([0.16, -0.16]) * tab.unit())
    tab.page.keyboard.up("Shift")
    assert after[2] == pytest.approx([1 / 3, 0, 0, 1 / 3, 2 / 3, 2 / 3], abs=2e-5)


def test_the_frame_holds_still_and_escape_cancels(tab):
    before = tab.show(GASKET + VIEW)
    other = tab.middle("Move map 1")
    tab.hold("Move map 2", [40, -30])
    assert tab.maps()[1, 4] > 0.55
    expect(tab.page.locator("#standing")).to_contain_text("keep your edits")
    assert tab.middle("Move map 1") == pytest.approx(other)
    tab.page.keyboard.press("Escape")
    tab.page.mouse.move(20, 200)
    tab.page.mouse.up()
    assert np.array_equal(tab.maps(), before)
    assert tab.middle("Move map 1") == pytest.approx(other)
    assert not tab.live.state["editing"]["is_unwritten"]


def test_keys_reshape_the_map_that_tab_reaches(tab):
    before = tab.show(GASKET + "    - {affine: [0.2, 0, 0, 0.2, 0.6, 0.6]}\n" + VIEW)
    tab.page.get_by_label("Move map 3").focus()
    tab.page.keyboard.press("Tab")
    for key in ("Shift+D", "f", "ArrowRight"):  # to a width of 1/4
        tab.page.keyboard.press(key)
    after = tab.maps()
    assert np.array_equal(after[:3], before[:3])
    assert after[3, [0, 1, 2, 3, 5]] == pytest.approx([-0.25, 0, 0, 0.2, 0.6])
    assert 0.825 < after[3, 4] < 0.84
    tab.page.keyboard.press("Shift+Q")
    assert np.degrees(np.arctan2(*-tab.maps()[3, [2, 0]])) == pytest.approx(15, abs=0.01)


def test_a_set_on_a_line_stays_on_it(tab):
    tab.show("system:\n  maps: [{scale: 1/3}, {scale: 1/3, translate: [2/3, 0]}]\n" + VIEW)
    moved = tab.drag("Move map 2", [-0.1 * tab.unit(), 6])[1]
    assert moved[4] == pytest.approx(2 / 3 - 0.1, abs=0.004)
    assert moved[5] == 0


def test_empty_space_pans(tab):
    before = tab.show(GASKET + VIEW)
    start = tab.middle("Move map 1")
    empty = start + np.array([0.5, -0.5]) * tab.unit()
    tab.page.mouse.move(*empty)
    tab.page.mouse.down()
    tab.page.mouse.move(*empty + 30)
    tab.page.mouse.up()
    assert np.array_equal(tab.maps(), before)
    assert tab.middle("Move map 1") == pytest.approx(start + 30, abs=0.5)


def test_a_finger_drags_and_snaps_and_two_pinch(opened):
    phone = Tab(*opened, PHONE)
    phone.show(GASKET + VIEW)
    screen = phone.page.context.new_cdp_session(phone.page)

    def touch(*moments):
        for kind, points in zip(["Start", "Move", "End"], [*moments, []], strict=True):
            fingers = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(points)]
            screen.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers}
            )
        return phone.maps()

    phone.page.get_by_role("button", name="Snap").tap()
    start = phone.middle("Move map 3")
    after = touch([start], [start + np.array([0.5 * phone.unit() - 8, 4])])
    assert after[2] == pytest.approx([0.5, 0, 0, 0.5, 0.5, 0.5], abs=1e-9)
    for label in ("Move map 1", "Turn map 3", "Stretch map 3, left side"):
        assert min(phone.box(label)[side] for side in ("width", "height")) >= 43.9

    first, second = phone.middle("Move map 1"), phone.middle("Move map 2")
    apart = (second - first) / 4
    assert np.array_equal(touch([first, second], [first - apart, second + apart]), after)
    assert phone.middle("Move map 2") == pytest.approx(second + apart, abs=1)
    assert not phone.faults
    phone.page.close()


def test_a_lightened_colour_stays_within_srgb(tab):
    """One beyond it, as a copy's tint over a bright picture, left specks in Chromium."""
    tab.show(GASKET.replace("]}", "], color: blue}") + VIEW)
    script = """(flag) => {
      flag.style.color = `color(from ${getComputedStyle(flag).fill} srgb r g b)`;
      return getComputedStyle(flag).color;
    }"""
    text = tab.page.locator(".copy .flag").first.evaluate(script)
    red, green, blue = map(float, text.removeprefix("color(srgb").removesuffix(")").split())
    assert 0 < red < blue <= 1 and 0 < green < blue
