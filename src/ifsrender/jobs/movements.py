"""The entries that --animate, --spin and --morph make of files: each is one animation."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ifsrender.documents.document import Document, Entry, choose, stem_of
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.formats import entries_of


class Movement(NamedTuple):
    """How entries become animations. By default they stay as they are."""

    animates: bool = False  # a file's flames are key frames, at their own times
    spin: int | None = None  # the frames of an entry's loop
    morph: int | None = None  # the frames from each entry to the next
    chosen: Sequence[str] = ()  # the entries of a morph, in files that have several
    later: Sequence[str] = ()  # the files of a morph after its first


def moving_entries(source: str, movement: Movement) -> list[Entry]:
    """The file's entries, as the movement makes them."""
    entries, name = entries_of(source), stem_of(source)
    if movement.animates:
        return [Entry(name, name, partial(_timed, entries, source))]
    if movement.morph:
        files = [(source, entries), *((each, entries_of(each)) for each in movement.later)]
        stops = _stops(files, movement.chosen)
        return [Entry(name, name, partial(_sequence, stops, movement))]
    if movement.spin:
        return [each._replace(read=partial(_sequence, [each], movement)) for each in entries]
    return entries


def _stops(files: list[tuple[str, list[Entry]]], chosen: Sequence[str]) -> list[Entry]:
    """The entries that a morph goes through. `files` are the sources, each with all of its own.

    The `chosen` names go to the files that have several entries: one to each in turn if there are
    as many, and otherwise all to each.
    """
    choosing = [number for number, (_, own) in enumerate(files) if len(own) > 1]
    choosing = choosing or list(range(len(files)))
    stops = []
    for number, (source, own) in enumerate(files):
        if chosen and number in choosing:
            is_in_turn = len(chosen) == len(choosing)
            names = [chosen[choosing.index(number)]] if is_in_turn else chosen
            stops += [choose(own, name, source) for name in names]
        else:
            stops += own
    if len(stops) < 2:
        message = "is one scene, and --morph needs two or more; name the next file or --entry too"
        raise SceneError(Problem((), message, files[0][0]))
    return stops


def _timed(entries: list[Entry], source: str) -> Document:
    from ifsrender.importers.flame.animation import timed_document  # a listing does without NumPy

    if not (flames := [each.read_key() for each in entries if each.read_key]):
        message = "has no flames, which --animate is for; leave it out, or try --morph FRAMES"
        raise SceneError(Problem((), message, source))
    return timed_document(flames)


def _sequence(stops: list[Entry], movement: Movement) -> Document:
    from ifsrender.importers.sequence import sequence_document

    return sequence_document(stops, movement.spin, movement.morph)
