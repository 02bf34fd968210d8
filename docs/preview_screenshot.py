"""Makes the pictures of the preview and the editor. It needs Chromium."""

import tempfile
from pathlib import Path

from tests.preview.browser import chromium
from tests.preview.live import previewing

LEAF = """\
system:
  maps:
    - {scale: 0.5, rotate: 45, translate: [0.32, 0.09]}
    - {scale: 0.5, rotate: -42, translate: [0.316, 0.4]}
    - {scale: 0.65, translate: [0.175, 0.324]}
    - {scale: [0.02, 0.6], translate: [0.49, 0.02]}
image: {size: [1400, 1100]}
"""


def photograph(browser, live, name, chosen=None):
    page = browser.new_page(viewport={"width": 1200, "height": 700}, color_scheme="dark")
    page.goto(live.address)
    page.wait_for_selector("[aria-busy=false]", timeout=120_000)
    if chosen:
        page.get_by_label(f"Move map {chosen}").click()
    page.screenshot(path=f"docs/images/{name}.png")


with chromium() as browser, tempfile.TemporaryDirectory() as folder:
    with previewing("scenes/rabbit.yaml", "--size", "1400x1000") as live:
        photograph(browser, live, "preview")
    leaf = Path(folder, "leaf.yaml")
    leaf.write_text(LEAF)
    with previewing(leaf, verb="edit") as live:
        photograph(browser, live, "editor", chosen=2)
