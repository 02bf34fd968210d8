"""The ways of showing a film: by its density, in ink, as a solid, or as a plot."""

from ifsrender.scene.model import Scene
from ifsrender.styles.style import StyleRenderer
from ifsrender.table import Table

# By `Scene.style_name`.
_RENDERERS = Table[type[StyleRenderer]](
    __name__,
    {
        "bar": "bar:BarCode",
        "density": "style:DensityStyle",
        "distribution": "plots:DistributionPlot",
        "graph": "plots:DensityPlot",
        "ink": "ink:InkStyle",
        "outlines": "outlines:OutlineStyle",
        "solid": "solid:SolidStyle",
    },
)


def style_of(scene: Scene) -> StyleRenderer:
    """A new renderer of the scene's style, bound to that scene."""
    return _RENDERERS[scene.style_name](scene)
