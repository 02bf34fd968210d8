"""A picture as the page gets it: its pixels, its layout, and the text that "Copy view" gives."""

import base64
import io
from typing import Any

import yaml

from ifsrender.arrays import Pixels
from ifsrender.output.format import as_frame
from ifsrender.picture.picture import Picture
from ifsrender.planning.page_layout import page_of
from ifsrender.planning.plan import Plan
from ifsrender.preview.handles import to_panel
from ifsrender.preview.navigation import view_data
from ifsrender.scene.animation import STEP
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import written_params
from ifsrender.subjects.view import spans_of


class _AsTyped(yaml.SafeDumper):
    """A line for each key. A scene's reader guesses no types, so digits need no quotes."""

    def serialize_node(self, node: Any, parent: Any, index: Any) -> None:
        if isinstance(node, yaml.ScalarNode):
            self.emit(yaml.ScalarEvent(None, None, (True, True), node.value))
        else:
            node.flow_style = isinstance(node, yaml.SequenceNode)
            super().serialize_node(node, parent, index)


def picture_news(picture: Picture, job: Plan, is_sketch: bool) -> dict[str, Any]:
    """A picture and its layout, for the page.

    Positions are in pixels of the full picture's page, though this may be a draft of it.
    """
    scene = job.scene
    count = job.subject.panel_count
    page = page_of(scene, spans_of(scene.view, scene.image, count), count)
    return {
        "image": _as_data_url(picture.pixels, is_sketch),
        "page": _as_data_url(picture.printed) if picture.scene.figure else None,
        "size": page.size,
        "window": page.picture,
        "panels": page.panels,
        "to_panel": to_panel(job),
        "background": page.background,
        "can_turn": scene.view.orbit is not None,
        "samples": picture.samples,
    }


def copied_text(scene: Scene, written: Scene) -> str:
    """Sections that give the planned scene's picture, in place of those that were `written`."""
    data = {"view": view_data(scene.view)}
    if scene.params:
        data["params"] = written_params(scene)
    text = yaml.dump(data, Dumper=_AsTyped, sort_keys=False, allow_unicode=True, width=10**6)
    if written.animate:
        text += "# For this still, remove animate"
        if STEP in written.animate.moving and STEP not in written.params:
            text += f", and set system.step to {getattr(scene.system, STEP)}"
        text += ".\n"
    return text


def _as_data_url(pixels: Pixels, is_sketch: bool = False) -> str:
    """A PNG, or for an opaque sketch a JPEG, which takes a tenth of the time."""
    file = io.BytesIO()
    if is_sketch and pixels.shape[2] == 3:
        kind = "jpeg"
        as_frame(pixels).save(file, kind, quality=92, subsampling=0)
    else:
        kind = "png"
        as_frame(pixels).save(file, kind, compress_level=1)
    return f"data:image/{kind};base64,{base64.b64encode(file.getvalue()).decode()}"
