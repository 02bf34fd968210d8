"""The rows that `ifsrender info` prints for a fractal transformation."""

from collections.abc import Iterator
from typing import Any

_LONGEST_MASK = 72  # characters; the JSON has all its digits


def transformation_rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each row's label and text, from the report's `transformation`."""
    for name in ("source", "target"):
        if system := facts[name]:
            yield f"{name.capitalize()}'s mask point", f"{system['mask']:.12g}"
            for side in ("alpha", "beta"):
                more = "" if system[side].endswith(")") else "..."
                yield f"  itinerary {side}", system[side] + more
    verdict = "no" if facts["homeomorphism"] is False else "as far as was checked"
    yield "Homeomorphism", f"{verdict}: {facts['reason']}"
    if mask := facts["matching_mask"]:
        digits, e, exponent = mask.partition("e")
        yield "Matching target mask", digits[:_LONGEST_MASK] + e + exponent
