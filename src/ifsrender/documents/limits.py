"""Limits on a scene's size: above real use, and low enough that passing one is refused quickly."""

from typing import Any

from ifsrender.documents.document import Document
from ifsrender.errors import Problem

MAX_SCENE_BYTES = 16 * 2**20
MAX_COLLECTION_BYTES = 64 * 2**20  # of a Fractint or flame file
MAX_ENTRIES = 200_000
MAX_TABLE_CELLS = 400_000  # that are not empty
MAX_DEPTH = 32  # of nested lists, mappings or brackets
MAX_VALUES = 250_000  # with aliases expanded
MAX_VALUES_OF_KEYS = 2_500_000  # besides those, in all key frames: some thousands of flames
MAX_MAPS = 20_000
MAX_CHAINED_MAPS = 200  # transitions make an edge for each pair
MAX_FORBIDDEN_LETTERS = 100_000  # with every k written out
MAX_STATES = 400  # that a walk needs to keep to forbidden words
MAX_FORMULAS = 1000
MAX_SETS = 1000
MAX_SIDE = 32768  # pixels
MAX_CELLS = 2**30  # of a film
RESTARTED_WARM_UP = 15  # steps that a flame's orbit takes unseen, by default: flam3's
MAX_RESTARTED_WARM_UP = 10_000  # steps, which is as many as such an orbit draws
MAX_QUALITY = 10**9  # samples for each pixel
MAX_FRAMES = 10_000
MAX_LEVELS = 1000  # of a drawing or a tiling
MAX_SHEET = 64  # panels
MAX_DRAWN_POINTS = 2**22
MAX_CONDENSED_POINTS = 200  # of one shape
MAX_NEIGHBOURS = 2000  # of a boundary that is drawn
MAX_SEQUENCE = 100_000  # maps that are written out for a chaos game
MAX_TILES = 50_000
MAX_CONTINUATIONS = 1024
MAX_CONLEY_ATTRACTORS = 16
MAX_GRID_IMAGES = 2**23  # the cells of a Conley grid, times the maps

TOO_MANY_VALUES = f"has over {MAX_VALUES:,} values; use fewer maps"
TOO_MANY_KEYS = f"has over {MAX_VALUES_OF_KEYS:,} values in its key frames; use fewer keys"


def has_too_many_keys(data: dict[str, Any]) -> bool:
    """Whether a reader would refuse this scene for the values in its key frames."""
    return _count_of_values(data.get("animate", {}).get("keys")) > MAX_VALUES_OF_KEYS


def _count_of_values(data: object) -> int:
    """As a reader counts them: each number and text, and each list and mapping."""
    if isinstance(data, dict):
        data = list(data.values())
    return 1 + sum(map(_count_of_values, data)) if isinstance(data, list | tuple) else 1


def check_counts(document: Document) -> None:
    """Refuse too many maps, formulas or sets, before validating them would take too long."""
    system = document.data.get("system") if isinstance(document.data, dict) else None
    if not isinstance(system, dict):
        return
    sets = system.get("sets")
    members = system.get("members")
    lists = [system.get("maps"), *(sets.values() if isinstance(sets, dict) else ())]
    if isinstance(members, list):
        lists += [member.get("maps") for member in members if isinstance(member, dict)]
    maps = [map_ for each in lists if isinstance(each, list) for map_ in each]
    formulas = sum(isinstance(map_, dict) and "formula" in map_ for map_ in maps)
    for count, most, things in [
        (len(maps), MAX_MAPS, "maps"),
        (formulas, MAX_FORMULAS, "formulas"),
        (len(lists) - 1, MAX_SETS, "sets" if sets else "members"),
    ]:
        if count > most:
            raise document.error(
                Problem(("system",), f"has {count:,} {things}; use at most {most:,}")
            )
