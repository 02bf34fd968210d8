"""A module for each `type` of system that has maps, named after it. Each has `define`."""

from importlib import import_module

from ifsrender.scene.systems.base import System
from ifsrender.systems.definition import Definition


def definition_of(system: System) -> Definition:
    return import_module(f"{__name__}.{system.type}").define(system)
