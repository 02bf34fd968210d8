"""Stages by name: the built-in ones, and those of installed packages."""

from collections.abc import Iterator, Mapping
from importlib import metadata

from ifsrender.tonemap import curves, grading
from ifsrender.tonemap.density_estimation import DensityEstimation
from ifsrender.tonemap.flame import Flame
from ifsrender.tonemap.stage import Stage

ENTRY_POINT_GROUP = "ifsrender.tonemap"

BUILT_IN: dict[str, type[Stage]] = {
    "log": curves.Log,
    "linear": curves.Linear,
    "gamma": curves.Gamma,
    "exposure": curves.Exposure,
    "equalize": curves.Equalize,
    "filmic": curves.Filmic,
    "flat": curves.Flat,
    "density_estimation": DensityEstimation,
    "flame": Flame,
    "curves": grading.Curves,
    "saturation": grading.Saturation,
    "mixer": grading.Mixer,
}


class Registry(Mapping[str, type[Stage]]):
    """A plug-in is imported only if a scene names it, and cannot replace a built-in stage."""

    def __getitem__(self, name: str) -> type[Stage]:
        if name in BUILT_IN:
            return BUILT_IN[name]
        entry = metadata.entry_points(group=ENTRY_POINT_GROUP)[name]
        try:
            stage = entry.load()
        except Exception as error:
            message = f"the plug-in {entry.value} failed to load ({error}); reinstall or mend it"
            raise ValueError(message) from error
        if not (isinstance(stage, type) and issubclass(stage, Stage)) or stage.__abstractmethods__:
            raise ValueError(f"the plug-in {entry.value} must subclass Stage and define apply")
        return stage

    def __iter__(self) -> Iterator[str]:
        plug_ins = metadata.entry_points(group=ENTRY_POINT_GROUP).names
        return iter([*BUILT_IN, *sorted(plug_ins - BUILT_IN.keys())])

    def __len__(self) -> int:
        return sum(1 for _ in self)
