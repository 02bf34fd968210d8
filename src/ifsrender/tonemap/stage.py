"""What a tone-mapping stage is, and what it works on."""

from abc import abstractmethod
from dataclasses import dataclass, replace

from pydantic import BaseModel, ConfigDict

from ifsrender.arrays import Plane
from ifsrender.tonemap.filters import Filter


@dataclass(frozen=True)
class Tones:
    """The picture on its way through the stages, as float32 arrays with the top row first.

    level: (rows, columns). It starts in proportion to density, with 0 empty and 1 fully lit. After
        the last stage, its mean over a pixel, up to 1, is the colour's opacity over the background.
    color: (3, rows, columns), in linear RGB.
    supersample: cells along each side of an output pixel.
    samples: points drawn for the whole picture.
    hits: those of them that fell in view, or None if that is not known.
    filter: what will reduce cells to pixels, if not their mean. A stage may do that itself: it then
        returns a level and a colour for each pixel, a `supersample` of 1 and no filter.
    density: what level 1 stands for, in mass for a unit of the plane's area.
    mean_opacity: of the points; `density` allows for it, and `hits` does not.
    rounds_down: pixel values are cut off as flam3's are, which shows in a faint haze.
    threads: how many a stage may use.
    """

    level: Plane
    color: Plane
    supersample: int
    samples: int
    hits: float | None = None
    filter: Filter | None = None
    density: float = 1.0
    mean_opacity: float = 1.0
    rounds_down: bool = False
    threads: int = 1

    def with_level(self, level: Plane) -> "Tones":
        return replace(self, level=level)


class Stage(BaseModel):
    """One step of tone mapping. Its fields are its parameters; `{name: value}` sets the first."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @abstractmethod
    def apply(self, tones: Tones) -> Tones:
        """Return new tones, and leave the arrays of the old ones as they are."""
