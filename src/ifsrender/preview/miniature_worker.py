"""The process that `Miniatures` asks. Requests and answers are pickled, on its stdin and stdout."""

import base64
import io
import os
import pickle
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

from ifsrender.documents.document import Entry
from ifsrender.errors import message_of
from ifsrender.jobs.inputs import Selection
from ifsrender.jobs.movements import moving_entries
from ifsrender.preview.state import Last

_SIDE = 176  # pixels: twice what the page shows, for sharp screens
_SAMPLES = 600_000
_WELL_KNOWN = ("viridis", "plasma", "inferno", "magma", "turbo", "twilight")  # listed early
_NICENESS = 10

_entries = Last[list[Entry]]()


def thumbnail(source: str, selection: Selection, index: int) -> dict[str, Any]:
    from ifsrender.output.format import as_frame  # slow to import, and swatches do without
    from ifsrender.planning.plan import plan
    from ifsrender.runtime.drafts import Draft, size_within
    from ifsrender.runtime.renderer import Renderer
    from ifsrender.scene.loader import load_document

    status = Path(source).stat()
    key = source, status.st_mtime_ns, status.st_size, status.st_ino
    entries = _entries.get(key, lambda: moving_entries(source, selection.movement))
    if index >= len(entries):
        return {"error": "there is no such entry"}
    job = plan(load_document(entries[index].read(), selection.overrides, selection.params))
    draft = Draft(size_within(job.scene.image.size, _SIDE), 1, min(job.work.samples, _SAMPLES))
    picture = Renderer(1).render(draft.of(job.scene), job.subject)
    file = io.BytesIO()
    as_frame(picture.pixels).save(file, "PNG")
    return {"image": "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()}


@lru_cache(maxsize=1)
def swatches() -> dict[str, Any]:
    from ifsrender.scene.colors import OWN_PALETTES, palette_kind, palette_names, swatch_of

    kinds = {name: palette_kind(name) for name in palette_names()}
    usual = [*OWN_PALETTES, *_WELL_KNOWN]
    names = dict.fromkeys([*usual, *sorted(kinds, key=lambda name: kinds[name] != "sequential")])
    rows = [{"name": name, "kind": kinds[name], "colors": swatch_of(name)} for name in names]
    return {"palettes": rows}


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    answers, sys.stdout = sys.stdout.buffer, sys.stderr  # a plug-in may print
    while True:
        try:
            name, *arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            answer = thumbnail(*arguments) if name == "thumbnail" else swatches()
        except Exception as error:
            answer = {"error": message_of(error)}
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
