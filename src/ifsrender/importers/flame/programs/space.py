"""The form of a program's rules for depth, and for its camera."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ifsrender.importers.flame.elements import Element

Terms = dict[str, dict[str, float]]  # variations by our names, with their weights and parameters
# From a variation's weight, and a function that reads its parameters, to the depth that it gives.
OwnDepth = Callable[[float, Callable[[str], float]], Terms]
# From a <flame> and its scene's `view`, to the keys of `view` that its camera adds or changes.
CameraRule = Callable[[Element, dict[str, Any]], dict[str, Any]]


@dataclass(frozen=True)
class Depth:
    """What a program's flat variations do to depth. Names are the program's, in lower case."""

    passes: Callable[[str], bool]
    """Whether the variation of this name adds the point's depth, times its weight, to the sum."""
    own: Mapping[str, OwnDepth] = field(default_factory=dict)
    """The variations that give another depth."""
    switch: str = ""
    """An attribute of the flame, without which none passes depth on."""
    passes_alone: Callable[[str, float], float] = lambda name, weight: 1.0
    """The factor of depth in the pre_ or post_ form of one that passes it on."""
    flattens_unless: Collection[str] | None = None
    """Without new_linear="1", an xform is flattened unless it has one of these attributes."""

    def as_set_by(self, flame: Element) -> "Depth":
        """The rules for one flame."""
        rules = self
        if self.switch and flame.attributes.get(self.switch) != "1":
            rules = replace(rules, passes=lambda name: False)
        is_new = flame.attributes.get("new_linear") == "1"
        return replace(rules, flattens_unless=None) if is_new else rules

    def terms(self, key: str, weight: float, xform: Element) -> Terms:
        """The variations that give the depth of a flat one, whose weight is the attribute `key`."""
        prefix = next((each for each in ("pre_", "post_") if key.startswith(each)), "")
        name = key.removeprefix(prefix).partition(".")[0].lower()  # a repeated one is numbered
        if own := self.own.get(name):
            terms = own(weight, lambda parameter: xform.number(f"{key}_{parameter}", 0))
        elif self.passes(name):
            terms = {"zscale": {"weight": self.passes_alone(name, weight) if prefix else weight}}
        else:
            return {}
        if prefix and terms.get("zscale") == {"weight": 1}:
            return {}
        return {prefix + name: each for name, each in terms.items() if each["weight"]}

    def flattens(self, xform: Element) -> bool:
        """Whether the program adds `flatten` to this xform."""
        names = self.flattens_unless
        return names is not None and not any(xform.number(name, 0) for name in names)


def names_in(text: str) -> frozenset[str]:
    return frozenset(text.split())


def by_weight(name: str, **parameters: float) -> OwnDepth:
    """The depth that one variation of ours gives, at the flat one's weight."""
    return lambda weight, _: {name: {"weight": weight, **parameters}}


def camera_keys(**keys: Any) -> dict[str, Any]:
    """`view.camera` with those of the keys that are not 0, or nothing if all are."""
    given = {key: float(f"{each:.12g}") for key, each in keys.items() if each}
    return {"camera": given} if given else {}
