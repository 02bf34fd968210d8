"""The linear maps of an eigenset."""

from ifsrender.scene.maps import Map
from ifsrender.scene.systems.eigenset import Eigenset
from ifsrender.systems.definition import Definition, plain_ifs, written_maps


def define(system: Eigenset) -> Definition:
    maps = [Map.model_construct(**dict(map_)) for map_ in system.maps]
    return plain_ifs(list(written_maps(("maps",), maps)), "uniform")
