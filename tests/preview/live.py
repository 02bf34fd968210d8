"""A preview that a test starts for itself, and a client that speaks to it alone."""

import base64
import io
import json
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import yaml
from PIL import Image

import ifsrender

PATIENCE = 120  # seconds: kernels may have to compile


class Live:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        self.url, self.state = urlsplit(self.address), {"version": 0, "answered": 0}

    def request(self, method, name, body=None, headers=(), start=None):
        with closing(HTTPConnection("127.0.0.1", self.url.port, timeout=PATIENCE)) as connection:
            connection.request(method, (start or self.url.path) + name, body, dict(headers))
            response = connection.getresponse()
            return response.status, response.read()

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition(self.state):
            assert time.monotonic() < deadline, self.state.get("error")
            self.state |= json.loads(self.request("GET", f"news?since={self.state['version']}")[1])
        return self.state

    def ask(self, **change):
        stamp = time.time_ns() // 1000
        assert self.request("POST", "change", json.dumps(change | {"stamp": stamp}))[0] == 200
        return stamp


@contextmanager
def previewing(source, *options, verb="preview"):
    command = [sys.executable, "-m", "ifsrender", verb, source, "--no-browser", *options]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=heed
    ) as process:
        try:
            yield Live(process)
        finally:
            process.kill()


def pixels_of(png):
    content = base64.b64decode(png.partition(",")[2]) if isinstance(png, str) else png
    with Image.open(io.BytesIO(content)) as picture:
        return np.array(picture)


def rendered_with(path, copied):
    """The file's scene as a still, with the copied sections in place of its own."""
    scene = yaml.load(Path(path).read_text(), yaml.BaseLoader) | yaml.load(copied, yaml.BaseLoader)
    return ifsrender.render(ifsrender.load(scene | {"animate": None})).pixels
