"""Shapes as SVG."""

import base64
import io
import re
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import Any

import numpy as np
from PIL import Image

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.output.atomic import writing
from ifsrender.output.figure import label_place
from ifsrender.output.format import Format, Name, Still
from ifsrender.output.lettering import OWN_FAMILIES, has_math, outline_of
from ifsrender.projections.camera import Window
from ifsrender.shapes import MITER_LIMIT, Layer, Page, Sheet
from ifsrender.srgb import contrasting, hex_color, linear_to_srgb

_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_LETTER_WIDTH = 0.7  # of the font's size, generously: the viewer chooses the font


class Svg(Format):
    needs_shapes = True
    holds_text = False

    def write_still(self, name: Name, still: Still) -> None:
        if not (sheet := still.sheet()):
            message = "cannot hold tiles that are not polygons; write a PNG or a PDF"
            raise SceneError(Problem((), message, str(name)))
        with writing(name) as file:
            file.write(_document(sheet, still.page).encode())


SVG = Svg()


def _document(sheet: Sheet, page: Page) -> str:
    layers = sheet.layers
    globe = [_ground(*sheet.globe)] if sheet.globe else []

    # Of the page's margins, only the strips for the panels' labels are kept.
    size = sheet.size[0], sheet.size[1] + page.label_room * len(page.bands)
    bare = page._replace(picture=Window(0, page.label_room, *sheet.size))
    panels = [bare.placed(panel) for panel in sheet.panels]

    # The root, its texts and the background.
    texts = {"title": sheet.title, "desc": sheet.description, "metadata": sheet.source}
    sides = [
        f"{side * 72 * page.inches / page.size[0]:.6g}pt" if page.is_figure else side
        for side in size
    ]
    box = 'width="{}" height="{}" viewBox="0 0 {} {}"'.format(*sides, *size)
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {box}>']
    lines += [
        f"<{tag}>{escape(_NOT_XML.sub('', text))}</{tag}>" for tag, text in texts.items() if text
    ]
    lines.append(_ground(sheet.background))

    # Each picture is embedded once, however many copies of it there are.
    pictures = {id(each.picture): each.picture for each in layers if each.picture is not None}
    for number, pixels in enumerate(pictures.values()):
        encoded = io.BytesIO()
        Image.fromarray(pixels).save(encoded, "PNG")
        url = f"data:image/png;base64,{base64.b64encode(encoded.getvalue()).decode()}"
        shape = 'width="1" height="1" preserveAspectRatio="none"'
        lines.append(f'<defs><image id="picture-{number}" {shape} href="{url}"/></defs>')

    # A nested <svg> for each panel clips its shapes.
    for panel, (left, top, width, height) in enumerate(panels):
        lines += [f'<svg x="{left}" y="{top}" width="{width}" height="{height}">', *globe]
        for number, layer in enumerate(layers):
            if layer.panel == panel and layer.picture is not None:
                lines += _picture_copies(
                    layer, f"part-{number}", list(pictures).index(id(layer.picture))
                )
            elif layer.panel == panel:
                lines += _shapes(layer)
        lines.append("</svg>")
    if page.labels:
        lines += _labels(page, panels)
    return "\n".join([*filter(None, lines), "</svg>\n"])


def _labels(page: Page, panels: Sequence[Window]) -> Iterator[str]:
    """Each panel's label, all in one size that fits: as text, or for mathematics an outline."""
    lettering = page.lettering
    outlines = {
        each: outline_of(each, lettering) for each in page.labels if has_math(each, lettering)
    }
    rise = label_place(page, Window(0, page.label_room, 0, 0))[1]
    room = np.array([max(panels[0].width - 0.6 * page.em, 1), rise, page.label_room - rise])
    size = page.em
    for label in page.labels:
        reach = np.array([_LETTER_WIDTH * len(label), 1, 0.25])  # along, up and down
        if label in outlines:
            x, y = np.vstack([outlines[label].vertices, [0, 0]]).T
            reach = np.array([x.max(), y.max(), -y.min()])
        size = min(size, (room / np.maximum(reach, 1e-9)).min())

    name = lettering.font.lower()
    family = re.sub(r"[^\w -]", "", OWN_FAMILIES.get(name, lettering.font))
    generic = {"serif": "serif", "stix": "serif", "monospace": "monospace"}.get(name, "sans-serif")
    font = f'font-family="\'{family}\', {generic}" font-size="{size:.4g}"'
    yield f'<g fill="{contrasting(page.background)}" {font}>'
    for label, panel in zip(page.labels, panels, strict=True):
        x, y = label_place(page, panel)
        text = escape(_NOT_XML.sub("", label))
        if label in outlines:
            placed = _matrix(np.array([[size, 0, x], [0, -size, y]]))
            yield f'<path aria-label="{text}" transform="{placed}" d="{_steps(outlines[label])}"/>'
        else:
            text = text.replace(r"\$", "$") if lettering.is_math else text
            yield f'<text x="{x:.2f}" y="{y:.2f}">{text}</text>'
    yield "</g>"


def _steps(outline: Any) -> str:
    """A Matplotlib path, as an SVG's."""
    commands = {outline.MOVETO: "M", outline.LINETO: "L", outline.CURVE3: "Q", outline.CURVE4: "C"}
    return "".join(
        commands[code] + " ".join(f"{each:.4f}" for each in points) if code in commands else "Z"
        for points, code in outline.iter_segments(simplify=False)
    )


def _ground(rgba: Sequence[float], ellipse: Floats | None = None) -> str:
    """The whole picture in this colour, or the unit disc under the affine map `ellipse`."""
    paint = f'fill="{hex_color(rgba[:3])}"'
    if rgba[3] < 1:
        paint += f' fill-opacity="{rgba[3]:.3g}"'
    if ellipse is not None:
        return f'<circle r="1" transform="{_matrix(ellipse)}" {paint}/>'
    return f'<rect width="100%" height="100%" {paint}/>' if rgba[3] else ""


def _shapes(layer: Layer) -> Iterator[str]:
    """A group with a path for each copy. A hidden point breaks a line, and hides a polygon."""
    is_filled = layer.kind == "polygon"
    ends = f'stroke-linecap="{layer.cap}" stroke-linejoin="{layer.join}"'
    if layer.join == "miter":
        ends += f' stroke-miterlimit="{MITER_LIMIT}"'
    stroke = f'fill="none" stroke-width="{layer.width:.3g}" {ends}'
    yield '<g fill-rule="evenodd">' if is_filled else f"<g {stroke}>"
    colors = linear_to_srgb(np.clip(layer.colors, 0, 1)).tolist()
    for points, color in zip(layer.points.round(2).tolist(), colors, strict=True):
        steps = []
        command = "M"
        for x, y in points:
            is_seen = abs(x) + abs(y) < 1e9
            if is_seen:
                steps.append(f"M{x} {y}h0" if layer.kind == "points" else f"{command}{x} {y}")
            command = "L" if is_seen else "M"
        if not is_filled:  # a step of no length would give a cap no direction
            steps = [
                step
                for before, step in pairwise(["", *steps])
                if layer.cap == "round" or step[1:] != before[1:]
            ]
        if is_filled and len(steps) == len(points):
            yield f'<path d="{"".join(steps)}Z" fill="{hex_color(color)}"/>'
        elif steps and not is_filled:
            yield f'<path d="{"".join(steps)}" stroke="{hex_color(color)}"/>'
    yield "</g>"


def _picture_copies(layer: Layer, name: str, picture: int) -> Iterator[str]:
    """Define the layer's part of picture number `picture` as `name`, and place each copy."""
    left, bottom, right, top = layer.part
    box = f'viewBox="{left:g} {1 - top:g} {right - left:g} {top - bottom:g}" width="1" height="1"'
    yield f'<defs><svg id="{name}" {box}><use href="#picture-{picture}"/></svg></defs>'
    for first, _, third, fourth in layer.points[np.isfinite(layer.points).all(axis=(1, 2))]:
        placed = np.column_stack([third - fourth, first - fourth, fourth])
        yield f'<use href="#{name}" transform="{_matrix(placed)}"/>'


def _matrix(map_: Floats) -> str:
    return f"matrix({' '.join(f'{each:.7g}' for each in map_.T.flat)})"
