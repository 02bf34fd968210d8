"""Makes the README's picture of the preview. It needs Chromium."""

from tests.preview.browser import chromium
from tests.preview.live import previewing

with previewing("scenes/rabbit.yaml", "--size", "1400x1000") as live, chromium() as browser:
    page = browser.new_page(viewport={"width": 1200, "height": 630}, color_scheme="dark")
    page.goto(live.address)
    page.wait_for_selector("[aria-busy=false]", timeout=120_000)
    page.screenshot(path="docs/images/preview.png")
