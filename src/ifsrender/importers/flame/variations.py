"""An xform's variations, read by the rules of the program that wrote it."""

import math
import re
from dataclasses import dataclass
from functools import cache
from itertools import count

from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.rules import Program, Rule, Settings
from ifsrender.maps.variations.catalog import built_in, find

# The attributes of an <xform> that are neither variations nor their parameters.
_SETTING = re.compile(
    r"weight|color|color_speed|symmetry|opacity|coefs|post|chaos|name|animate|plotmode|var_color"
    r"|var1?|enabled|motion_\w+|color_type|\w+_fx_priority"
    r"|mod_\w+|material\w*|antialias_\w+|wfield_\w+|mirror_pre_post_translations"  # JWildfire's
    r"|\w+_(enabled|view_[xy]m(in|ax)|interpolation|selected_idx|locked|point_count)|\w+Curve_\w+"
)
# These move only z, which nothing here reads.
_OF_DEPTH = re.compile(r"flatten|(pre_|post_)?(zscale|ztranslate|zcone|zblur)")
_NUMBERED = 23  # the oldest flames give these first variations by number

Variations = dict[str, Settings]  # by our names, in the order in which they are applied


@dataclass(frozen=True)
class _Known:
    """A variation that we can draw, as one xform writes it."""

    key: str  # the attribute that has its weight
    prefix: str  # pre_, post_ or nothing
    name: str  # ours, without that
    rule: Rule

    @property
    def defaults(self) -> Settings:
        found = find(self.prefix + self.name)
        return dict(found.variation.defaults if found else ()) | dict(self.rule.defaults)

    def spellings(self) -> dict[str, str]:
        """The attributes that may have its parameters, in lower case, each with our name for it."""
        theirs = {key: key for key in (*self.defaults, *self.rule.idle)} | {**self.rule.parameters}
        alone = {self.prefix + key: ours for key, ours in self.rule.parameters.items()}
        owners = self.prefix + self.name, self.key
        owned = {f"{owner}_{key}": ours for owner in owners for key, ours in theirs.items()}
        return {key.lower(): ours for key, ours in (alone | owned).items()}


def variations_of(xform: Element, program: Program) -> Variations:
    """The weight and parameters of each variation in use. An unknown one is refused by name."""
    keys = [key for key in xform.attributes if not _SETTING.fullmatch(key)]
    known = {key: found for key in keys if (found := _known(key, program))}
    parameters = {key for each in known.values() for key in each.spellings()}
    unknown = [key for key in keys if key not in known and key.lower() not in parameters]
    weights = {key: xform.number(key, 0) for key in known} | _numbered_weights(xform)
    weights |= {key: _weight(xform, key) for key in unknown if not _is_owned(key, unknown)}
    weights = {key: each for key, each in weights.items() if each and not _OF_DEPTH.fullmatch(key)}

    variations: Variations = {}
    refused = []
    for key, weight in weights.items():
        if not (each := _known(key, program)):
            refused.append(key)
            continue
        for name, settings in _translated(each, weight, xform, known).items():
            copies = (f"{name}#{number}" for number in count(2))
            free = next(c for c in copies if c not in variations) if name in variations else name
            variations[free] = settings
    if refused:
        advice = "remove it, or install a plug-in that has it"
        raise SceneError(
            xform.problem(f"uses {', '.join(refused)}; no such variation is known, so {advice}")
        )
    bent = variations.get("mobius")
    if bent and not any(value for key, value in bent.items() if key[-2:] in ("_c", "_d")):
        raise SceneError(xform.problem("mobius divides by 0 everywhere; give its c or d a value"))
    return variations


def _known(key: str, program: Program) -> _Known | None:
    """The variation whose weight this attribute is, if we can draw it."""
    for prefix in ("", "pre_", "post_"):
        if not key.startswith(prefix):
            continue
        theirs = key.removeprefix(prefix)
        rule = program.rule(theirs) or Rule()
        name = rule.name or _in_our_case().get(theirs.lower(), theirs)
        found = find(name)
        if rule.rewrite or (found and (rule.name or not found.phase or name == "flatten")):
            return _Known(key, prefix, name, rule)
    return None


@cache
def _in_our_case() -> dict[str, str]:
    return {name.lower(): name for name in built_in()}


def _translated(
    variation: _Known, weight: float, xform: Element, others: dict[str, _Known]
) -> Variations:
    """The variations of ours that draw one of the program's."""
    rule, spellings = variation.rule, variation.spellings()
    settings = {"weight": weight, **rule.defaults}
    for key in xform.attributes:
        if key in others or not (ours := spellings.get(key.lower())):
            continue
        if ours not in rule.idle:
            settings[ours] = xform.number(key, 0)
        elif rule.idle[ours] is not None and xform.number(key, 0) != rule.idle[ours]:
            xform.warn(f"{key} is left out, so the picture may differ from its author's")
    settings |= {key: math.trunc(settings[key]) for key in rule.whole if key in settings}
    for key in settings.keys() & rule.rounded:
        settings[key] = math.trunc(settings[key] + math.copysign(0.5, settings[key]))
    for key in settings.keys() & rule.limits.keys():
        settings[key] = min(max(settings[key], rule.limits[key][0]), rule.limits[key][1])
    for key in filter(settings.get, rule.inexact):
        xform.warn(rule.inexact[key])
    if not rule.rewrite:
        return {variation.prefix + variation.name: settings}
    rewritten = rule.rewrite({"weight": weight} | variation.defaults | settings)
    return {variation.prefix + name: each for name, each in rewritten.items()}


def _is_owned(key: str, unknown: list[str]) -> bool:
    """Whether an attribute is a parameter of a variation that we lack."""
    return any(key[:at] in unknown for at, letter in enumerate(key[:100]) if letter == "_")


def _weight(xform: Element, key: str) -> float:
    try:
        return xform.number(key, 0)
    except SceneError:
        if re.match(r"\s*[-+.\d]", xform.attributes[key]):
            raise
        return 0.0  # a word is some editor's setting, and no variation's weight


def _numbered_weights(xform: Element) -> dict[str, float]:
    weights = {}
    if "var1" in xform.attributes:
        weights[_numbered(round(xform.number("var1", 0)))] = 1.0
    return weights | {_numbered(n): each for n, each in enumerate(xform.numbers("var", []))}


def _numbered(number: int) -> str:
    return list(built_in())[number] if 0 <= number < _NUMBERED else f"variation {number}"
