"""JWildfire's layers. Each is a whole flame, and they add into one picture; we draw one alone."""

from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element


def only_layer(flame: Element, children: list[Element]) -> list[Element]:
    """The children of the one layer that shows, whose settings become the flame's."""
    layers: list[list[Element]] = [[flame]]
    for child in children:
        if child.tag == "layer":
            layers.append([])
        layers[-1].append(child)
    shown = [each for each in layers if _shows(*each)]
    if len(shown) > 1:
        raise SceneError(
            flame.problem(f"has {len(shown)} layers, and only one can be drawn; hide the others")
        )
    layer, *inside = shown[0] if shown else layers[0]
    if layer is not flame:
        for key, value in layer.attributes.items():
            is_its_own = key in ("weight", "density", "visible", "name")
            flame.attributes[f"layer_{key}" if is_its_own else key] = value
    return inside


def _shows(layer: Element, *inside: Element) -> bool:
    is_hidden = layer.tag == "layer" and layer.attributes.get("visible") == "0"
    return not is_hidden and any(each.tag == "xform" for each in inside)
