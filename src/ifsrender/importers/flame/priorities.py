"""JWildfire's `…_fx_priority`, which moves a variation before the sum, into it, or after it."""

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.rules import Settings
from ifsrender.maps.variations.catalog import find

Term = tuple[str, str, Settings]  # the attribute that it comes from, our name, and its settings

_PREFIXES = {-1: "pre_", 1: "post_"}


def prioritised(terms: list[Term], xform: Element) -> list[Term]:
    """The terms that do what these do at their priorities."""
    summed: list[Term] = []  # with those that come before the sum
    closing: list[Term] = []  # post_ forms in the sum, which work on what it has so far
    later: list[Term] = []
    for key, name, settings in terms:
        found = find(name)
        own = found.phase if found else 0
        priority = xform.number(f"{key}_fx_priority", own)
        phase = (priority > 0) - (priority < 0)
        if phase == own == 0 and closing:
            xform.warn(f"{closing[0][0]} is in the middle of a sum, and is drawn after it")
        if phase == own:
            moved = name, settings
        elif own == 0:  # it adds to the point, as it would to the sum
            moved = _PREFIXES[phase] + name, settings | {"keep": 1}
        elif own == 1:
            moved = _PREFIXES[phase or 1] + name.removeprefix("post_"), settings
        else:  # a pre_ form that comes too late changes a point that nothing reads
            continue
        place = later if phase == 1 else closing if (own, phase) == (1, 0) else summed
        place.append((key, *moved))
    is_moved = any(f"{key}_fx_priority" in xform.attributes for key, _, _ in terms)
    return summed + closing + later if is_moved else terms
