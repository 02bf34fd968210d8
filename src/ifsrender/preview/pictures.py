"""A picture as the page gets it."""

import base64
import io
from typing import Any

import yaml

from ifsrender.arrays import Pixels
from ifsrender.output.format import as_frame
from ifsrender.preview.steering import view_data
from ifsrender.rendering.layout import page_of
from ifsrender.rendering.picture import Picture
from ifsrender.rendering.plan import Plan
from ifsrender.rendering.view import spans_of
from ifsrender.scene.animation import STEP
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import written_params


class _AsTyped(yaml.SafeDumper):
    """A line for each key. A scene's reader guesses no types, so digits need no quotes."""

    def serialize_node(self, node: Any, parent: Any, index: Any) -> None:
        if isinstance(node, yaml.ScalarNode):
            self.emit(yaml.ScalarEvent(None, None, (True, True), node.value))
        else:
            node.flow_style = isinstance(node, yaml.SequenceNode)
            super().serialize_node(node, parent, index)


def picture_news(picture: Picture, job: Plan) -> dict[str, Any]:
    """Places are in pixels of the full picture's page, though this may be a draft of it."""
    scene, count = job.scene, job.subject.panel_count
    page = page_of(scene, spans_of(scene.view, scene.image, count), count)
    return {
        "image": _as_address(picture.pixels),
        "page": _as_address(picture.printed) if picture.scene.figure else None,
        "size": page.size,
        "window": page.picture,
        "panels": page.panels,
        "background": page.background,
        "can_turn": scene.view.orbit is not None,
        "samples": picture.samples,
    }


def copied_text(scene: Scene, written: Scene) -> str:
    """Sections that give the planned scene's picture, in place of those that were `written`."""
    data = {"view": view_data(scene.view)} | (
        {"params": written_params(scene)} if scene.params else {}
    )
    text = yaml.dump(data, Dumper=_AsTyped, sort_keys=False, allow_unicode=True, width=10**6)
    if written.animate:
        text += "# For this still, remove animate"
        if written.animate.param not in written.params:
            text += f", and set system.step to {getattr(scene.system, STEP)}"
        text += ".\n"
    return text


def _as_address(pixels: Pixels) -> str:
    file = io.BytesIO()
    as_frame(pixels).save(file, "PNG", compress_level=1)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
