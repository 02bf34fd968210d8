"""`ifsrender edit` in a real browser: from a drag to the file, and back to the picture."""

import signal

import numpy as np
import pytest
from playwright.sync_api import expect

import ifsrender
from tests.conftest import GASKET_YAML
from tests.preview.browser import CHROMIUM, chromium
from tests.preview.live import PATIENCE, pixels_of, previewing

pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="needs Chromium on the PATH: apt install chromium"
)
expect.set_options(timeout=1000 * PATIENCE)

SIDE = 400  # of the scene, and of the canvas in this window without handles
SCENE = "# Mine\n" + GASKET_YAML.replace("size: 32", f"size: {SIDE}")


class Tab:
    def __init__(self, page, scene):
        self.page, self.scene = page, scene

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def pixels(self):
        expect(self.page.locator("#stage")).to_have_attribute("aria-busy", "false")
        return pixels_of(self.page.locator("#picture").evaluate("it => it.toDataURL()"))[..., :3]

    def drag(self, number, across, down):
        """The handles are shown only meanwhile, as they take some of the picture's room."""
        self.button("Handles").click()
        box = self.page.get_by_label(f"Move map {number}", exact=True).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + across, y + down, steps=3)
        self.page.mouse.up()
        self.button("Handles").click()
        return self.pixels()

    def write(self):
        self.button("Write scene").click()
        expect(self.button("Write scene")).to_have_attribute("aria-busy", "false")

    def downloaded(self):
        with self.page.expect_download() as download:
            self.button("Download scene").click()
        return download.value.path().read_text()

    def asks_before_leaving(self):
        return not self.page.evaluate(
            "dispatchEvent(new Event('beforeunload', {cancelable: true}))"
        )


def test_a_drag_reaches_the_file_and_neither_a_conflict_nor_ctrl_c_loses_one(tmp_path):
    scene = tmp_path / "scene.yaml"
    scene.write_text(SCENE)
    with previewing(scene, verb="edit") as live, chromium() as browser:
        page, faults = browser.new_page(viewport={"width": 900, "height": SIDE + 40}), []
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(live.address)
        tab = Tab(page, scene)
        expect(page.get_by_label("Move map 1", exact=True)).to_be_visible()
        tab.button("Handles").click()

        # Drag, undo, write, and render again.
        first, once, twice = tab.pixels(), tab.drag(2, 40, -30), tab.drag(3, 50, 20)
        assert not (np.array_equal(first, once) or np.array_equal(once, twice))
        page.keyboard.press("Control+z")
        assert np.array_equal(tab.pixels(), once)
        assert scene.read_text() == SCENE and tab.asks_before_leaving()
        tab.write()
        written = scene.read_text()
        pairs = zip(SCENE.splitlines(), written.splitlines(), strict=False)  # and then the view
        assert [old for old, new in pairs if old != new] == ["    - {scale: r, center: [1, 0]}"]
        expect(page.get_by_text("The file is up to date.")).to_be_visible()
        assert np.array_equal(tab.pixels(), once) and not tab.asks_before_leaving()
        assert np.array_equal(ifsrender.render(ifsrender.load(scene)).pixels, once)

        # A conflict on disk.
        mine, text = tab.drag(1, 30, -30), tab.downloaded()
        scene.write_text(theirs := SCENE + "title: Theirs\n")
        expect(page.locator("#conflict")).to_be_visible()
        tab.write()
        expect(page.locator("#refusal")).to_contain_text("changed on disk")
        assert scene.read_text() == theirs and tab.downloaded() == text != written
        assert np.array_equal(tab.pixels(), mine)
        tab.button("Take the file's text").click()
        assert np.array_equal(tab.pixels(), first)
        tab.button("Undo").click()
        assert np.array_equal(tab.pixels(), mine) and tab.downloaded() == text

        # Ctrl-C.
        live.process.send_signal(signal.SIGINT)
        assert live.process.wait(30) == 0 and "not written" in live.process.stderr.read()
        assert f"+{text.splitlines()[4]}\n" in live.process.stdout.read()
        expect(tab.button("Write scene")).to_be_disabled()
        assert tab.downloaded() == text and scene.read_text() == theirs and not faults
