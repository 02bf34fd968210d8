"""The ways of showing a film: by its density, in ink, as a solid, or as a plot."""

from ifsrender.scene.model import Scene
from ifsrender.styles.style import Look
from ifsrender.table import Table

# By `Scene.look`.
_LOOKS = Table[type[Look]](
    __name__,
    {
        "bar": "bar:BarCode",
        "density": "style:Density",
        "distribution": "plots:DistributionPlot",
        "graph": "plots:DensityPlot",
        "ink": "ink:Inked",
        "outlines": "outlines:Outlined",
        "solid": "solid:Lit",
    },
)


def look_of(scene: Scene) -> Look:
    return _LOOKS[scene.look](scene)
