"""An editor on a file, with no server and no picture."""

import warnings
from pathlib import Path

import yaml
from pydantic import TypeAdapter

from ifsrender.editing.editor import Editor
from ifsrender.editing.edits import Edit
from ifsrender.jobs.inputs import Selection

_EDITS = TypeAdapter(Edit)


class Desk:
    def __init__(self, source, may_write=True, **selection):
        self.path, self.index = Path(source), 0
        self.editor = Editor(str(source), Selection(**selection), may_write)
        self.editor.read_file()

    def do(self, do, gesture=None, params=(), **keys):
        edit = _EDITS.validate_python({"do": do, **keys})
        self.editor.edit(self.entry, edit, gesture, dict(params))
        return self

    def shift(self, map, x, gesture=None):
        return self.do("place", gesture, map=map, affine=(0.5, 0, 0, 0.5, x, 0))

    def tint(self, text, gesture=None):
        return self.do("set", gesture, map=1, key="color", text=text)

    def save(self, text):
        """As another program does."""
        self.path.write_text(text)
        self.editor.read_file()

    def write(self):
        self.editor.write(self.entry)
        return self.path.read_bytes()

    @property
    def entry(self):
        return self.editor.entries[self.index]

    @property
    def text(self):
        return self.editor.whole_text(self.entry)

    @property
    def data(self):
        return yaml.safe_load(self.text)

    @property
    def scene(self):
        with warnings.catch_warnings(action="ignore"):
            return self.editor.load(self.entry)

    @property
    def standing(self):
        return self.editor.standing(self.entry)
