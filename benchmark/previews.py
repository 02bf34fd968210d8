"""How soon a preview answers, and whether its memory stays level."""

import json
import math
import re
import subprocess
import time
from functools import partial
from http.client import HTTPConnection
from itertools import pairwise
from pathlib import Path
from statistics import mean, median, quantiles
from urllib.parse import urlsplit

from benchmark.measure import (
    IFSRENDER,
    SCENES,
    THREADS,
    best,
    compare_times,
    cost,
    render_command,
    report,
)

TIMED, REDRAWS, DRAGGED = 20, 500, 200
MOST_UNANSWERED = 2  # as in the page


class Client:
    """It asks as the page does, and has a picture once its bytes have arrived."""

    def __init__(self, address: str, scene: Path) -> None:
        self.url, self.scene, self.text = urlsplit(address), scene, scene.read_text()
        self.state, self.count = {"version": 0, "progress": 0}, 0

    def request(self, name: str, body: dict | None = None) -> bytes:
        connection = HTTPConnection(self.url.netloc)
        connection.request(
            "POST" if body else "GET", self.url.path + name, body and json.dumps(body)
        )
        content = connection.getresponse().read()
        connection.close()
        return content

    def news(self) -> dict:
        news = json.loads(self.request(f"news?since={self.state['version']}"))
        self.state |= news
        assert not self.state.get("error"), self.state["error"]
        return news

    def finish(self) -> None:
        while self.state["progress"] is not None:
            self.news()

    def save(self) -> None:
        """With another map, so that nothing that was kept serves."""
        self.count += 1
        spare = self.scene.with_suffix(".new")  # the server may still be reading the last save
        spare.write_text(self.text.replace("0.16", f"{0.16 + self.count / 1e5:.5f}"))
        spare.replace(self.scene)
        while "picture" not in self.news():
            pass

    def zoom(self) -> None:
        self.ask(move={"scale": 2 if (self.count + 1) % 4 < 2 else 0.5})

    def ask(self, **change) -> None:
        self.count += 1
        self.request("change", {"stamp": self.count, **change})
        while self.state["answered"] < self.count:
            self.news()

    def drag(self) -> list[float]:
        """Take a leaflet round a circle, and return the times between its different pictures.

        The pointer never rests, so a change is sent whenever the page would send one.
        """
        arrivals, images, gesture = [], set(), self.count + 1
        while len(arrivals) <= DRAGGED:
            while self.count - self.state["answered"] < MOST_UNANSWERED:
                self.place(gesture, is_held=True)
            picture = self.news().get("picture")
            if picture and picture["stamp"] >= gesture and picture["image"] not in images:
                arrivals.append(time.perf_counter())
                images.add(picture["image"])
        self.place(gesture, is_held=False)
        while self.state["answered"] < self.count:
            self.news()
        return [later - earlier for earlier, later in pairwise(arrivals)]

    def place(self, gesture: int, is_held: bool) -> None:
        self.count += 1
        turn = self.count / 20
        affine = [0.2, -0.26, 0.23, 0.22, math.sin(turn) / 2, 1.6 + math.cos(turn) / 2]
        edit = {"do": "place", "map": 2, "affine": affine, "tolerance": 4e-4}
        change = {"stamp": self.count, "edit": edit, "gesture": gesture, "is_held": is_held}
        self.request("change", change)


def run(folder: Path) -> None:
    scene = folder / "fern.yaml"
    scene.write_text((SCENES / "fern.yaml").read_text())
    (whole,) = best(partial(cost, render_command(scene, folder)))
    command = [*IFSRENDER, "preview", scene, "--no-browser", "--threads", str(THREADS)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, **pipes) as server:
        try:
            client = Client(server.stdout.readline().strip(), scene)
            for change in (client.save, client.zoom):
                seconds = median(waited(client, change) for _ in range(TIMED))
                label = f"From a {change.__name__} to the fern's first picture, against a command"
                compare_times(label, seconds, whole.seconds)
            dragging(client, whole.seconds)
            client.ask(edit={"do": "undo"}, reset_view=True)  # so that saves count again
            memory(client, Path(f"/proc/{server.pid}/status"))
        finally:
            server.terminate()


def waited(client: Client, change) -> float:
    client.finish()
    start = time.perf_counter()
    change()
    return time.perf_counter() - start


def dragging(client: Client, whole: float) -> None:
    client.ask(reset_view=True)
    client.finish()
    gaps = client.drag()
    slow = quantiles(gaps, n=10)[-1]
    detail = f"{mean(gaps) * 1e3:.0f} ms, 9 in 10 within {slow * 1e3:.0f}, against {whole:.2f} s"
    label = "From frame to frame while a map is dragged, against a command (target 0.025x)"
    report(label, f"{mean(gaps) / whole:.3f}x", detail)


def memory(client: Client, status: Path) -> None:
    """Most redraws are cut short by the next, as in a drag."""
    sizes = []
    for number in range(1, REDRAWS + 1):
        (client.save if number % 2 else client.zoom)()
        if number % 10 == 0:
            client.finish()
            sizes.append(int(re.search(r"VmRSS:\s*(\d+)", status.read_text())[1]) * 1024 / 1e6)
    first, last = median(sizes[:10]), median(sizes[-10:])
    label = f"Memory in the last 100 of {REDRAWS} redraws, against the first"
    report(label, f"{last / first:.2f}x", f"{last:,.0f} MB against {first:,.0f} MB")
