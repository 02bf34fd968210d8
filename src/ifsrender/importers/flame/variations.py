"""An xform's variations, read by the rules of the program that wrote it."""

import math
import re
from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeVar

from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.lost_points import ZERO
from ifsrender.importers.flame.priorities import Term, prioritised
from ifsrender.importers.flame.programs.rules import Program, Rule, Settings
from ifsrender.maps.variations.catalog import MAX_VARIATIONS, built_in, find
from ifsrender.maps.variations.variation import Gives

# The attributes of an <xform> that are neither variations nor their parameters.
_SETTING = re.compile(
    r"weight|color|color_speed|symmetry|opacity|coefs|post|chaos|name|animate|plotmode|var_color"
    r"|var1?|(yz|zx)(Coefs|Post)|enabled|motion_\w+|animate_origin|color_type|targetcolor|.+_fx_priority"
    r"|mod_\w+|material\w*|antialias_\w+|wfield_\w+|mirror_pre_post_translations"  # JWildfire's
)
_COPY = re.compile(r"\.\d+\.$")  # ends the name of a repeated variation: see elements.py
_NUMBERED = 23  # the oldest flames give these first variations by number

_Value = TypeVar("_Value")
Variations = dict[str, Settings]  # by our names, in the order in which they are applied


@dataclass(frozen=True)
class _Known:
    """A variation that we can draw, as one xform writes it."""

    key: str  # the attribute that has its weight
    prefix: str  # pre_, post_ or nothing
    name: str  # ours, without that
    rule: Rule

    @cached_property
    def defaults(self) -> Settings:
        found = find(self.prefix + self.name)
        return dict(found.variation.defaults if found else ()) | dict(self.rule.defaults)

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The attributes that may have its parameters, in lower case, each with our name for it."""
        theirs = {key: key for key in (*self.defaults, *self.rule.idle)} | {**self.rule.parameters}
        alone = {self.prefix + key: ours for key, ours in self.rule.parameters.items()}
        is_repeated = bool(_COPY.search(self.key))
        owners = [self.key] if is_repeated else [self.prefix + self.name, self.key]
        owned = {f"{owner}_{key}": ours for owner in owners for key, ours in theirs.items()}
        return {key.lower(): ours for key, ours in (alone | owned).items()}


def variations_of(xform: Element, program: Program) -> Variations:
    """The weight and parameters of each variation in use. An unknown one is refused by name."""
    keys = [key for key in xform.attributes if not _SETTING.fullmatch(key)]
    known = {key: found for key in keys if (found := _known(key, program))}
    parameters = {key for each in known.values() for key in each.spellings}
    others = (key for key in keys if key not in known and key.lower() not in parameters)
    unknown = dict.fromkeys(key for key in others if not _is_left_over(key, program))
    weights = {key: xform.number(key, 0) for key in known} | _numbered_weights(xform)
    weights |= {key: _weight(xform, key) for key in unknown if not _is_owned(key, unknown)}
    weights = {key: each for key, each in weights.items() if each}
    if len(weights) > MAX_VARIATIONS:
        raise SceneError(xform.problem(f"has over {MAX_VARIATIONS} variations; use fewer"))

    is_flattened = program.depth and program.depth.flattens(xform)
    terms: list[Term] = [("", "flatten", {"weight": 1.0})] if is_flattened else []
    refused = []
    for key, weight in weights.items():
        if each := known.get(key) or _known(key, program):
            translated = _translated(each, weight, xform, known)
            terms += [(key, *term) for term in _with_depth(translated, key, weight, xform, program)]
        elif _is_new_parameter(key, xform, known):
            xform.warn(f"{key[:60]} is left out, so the picture may differ")
        else:
            refused.append(_COPY.sub("", key))
    if refused:
        names = ", ".join(name[:60] for name in dict.fromkeys(refused))
        advice = "remove it, or install a plug-in that has it"
        raise SceneError(xform.problem(f"uses {names}; no such variation is known, so {advice}"))
    phases = {key.partition("_")[0] for key in known if xform.number(key, 0)}
    if program.passes_pre_forms_on and phases - {"post"} == {"pre"}:
        terms.append(("", "linear3D", {"weight": 1.0}))
    terms = _with_one_zscale(prioritised(terms, xform))
    return numbered((name, _allowed(name, each)) for _, name, each in terms)


def default_of(key: str, program: Program) -> float:
    """The value of a parameter's attribute, in an xform that lacks it. Any other's is 0."""
    for variation in filter(None, (_known(owner, program) for owner in _owners(key))):
        if ours := variation.spellings.get(key.lower()):
            return variation.defaults.get(ours, 0.0)
    return 0.0


def idle_parameters(xform: Element, program: Program) -> list[str]:
    """The attributes that set a parameter of a variation which the xform does not use."""
    return [
        key
        for key in xform.attributes
        if _is_left_over(key, program)
        and key.lower() not in program.whole_spellings  # which tell no owner
        and not any(_weight(xform, each) for each in _owners(key) if each in xform.attributes)
        and _weight(xform, key) != default_of(key, program)
    ]


def numbered(terms: Iterable[tuple[str, _Value]]) -> dict[str, _Value]:
    """The terms by their names. One that comes again is name#2, name#3 and so on."""
    named = {}
    counts = Counter[str]()
    for written, value in terms:
        name = written.partition("#")[0]
        counts[name] += 1
        named[name if counts[name] == 1 else f"{name}#{counts[name]}"] = value
    return named


def _known(key: str, program: Program) -> _Known | None:
    """The variation whose weight this attribute is, if we can draw it."""
    for prefix in ("", "pre_", "post_"):
        if not key.startswith(prefix):
            continue
        theirs = _COPY.sub("", key).removeprefix(prefix)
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
    rule, spellings = variation.rule, variation.spellings
    settings = {"weight": weight, **rule.defaults}
    for key in xform.attributes:
        if key in others or key == "weight" or not (ours := spellings.get(key.lower())):
            continue
        if ours not in rule.idle:
            settings[ours] = xform.number(key, 0)
        elif rule.idle[ours] is not None and xform.number(key, 0) != rule.idle[ours]:
            xform.warn(f"{key} is left out, so the picture may differ")
    settings |= {key: math.trunc(settings[key]) for key in rule.whole if key in settings}
    for key in settings.keys() & rule.rounded:
        settings[key] = math.trunc(settings[key] + math.copysign(0.5, settings[key]))
    for key in settings.keys() & rule.limits.keys():
        settings[key] = min(max(settings[key], rule.limits[key][0]), rule.limits[key][1])
    for key in filter(settings.get, rule.inexact):
        xform.warn(rule.inexact[key])
    if variation.name == "ngon" and settings.get("sides", 0) < 0:
        settings["far_side"] = 1  # what every program makes of the sign
    if not rule.rewrite:
        return {variation.prefix + variation.name: settings}
    try:
        rewritten = rule.rewrite({"weight": weight} | variation.defaults | settings)
    except ValueError as error:
        raise SceneError(xform.problem(f"{variation.key} {error}")) from None
    return {variation.prefix + name: _lean(name, each) for name, each in rewritten.items()}


def _with_depth(
    translated: Variations, key: str, weight: float, xform: Element, program: Program
) -> list[tuple[str, Settings]]:
    """One variation's translation with the depth that it gives, or else without any in depth."""
    gives = {name: found.variation.gives for name in translated if (found := find(name))}
    if not program.depth:
        return [each for each in translated.items() if gives.get(each[0]) is not Gives.DEPTH]
    is_flat = set(gives.values()) <= {Gives.PLANE}
    gives_none = is_flat or any(each.get("scale_z") == 0 for each in translated.values())
    of_depth = program.depth.terms(key, weight, xform) if gives_none else {}
    return [*of_depth.items(), *translated.items()]


def _with_one_zscale(terms: list[Term]) -> list[Term]:
    """Each variation that passes depth on has brought its own. They merge, unless order counts."""
    if any(
        found and "sum_depth" in found.variation.inputs for found in (find(t[1]) for t in terms)
    ):
        return terms
    weight = float(f"{sum(each['weight'] for _, name, each in terms if name == 'zscale'):.12g}")
    others = [each for each in terms if each[1] != "zscale"]
    return [("", "zscale", {"weight": weight}), *others] if weight else others


def _lean(name: str, settings: Settings) -> Settings:
    """The settings without those that are our defaults."""
    found = find(name)
    defaults = dict(found.variation.defaults if found else ())
    return {key: value for key, value in settings.items() if value != defaults.get(key)}


def _allowed(name: str, settings: Settings) -> Settings:
    """The settings with any divisor that is 0 written as a scene may have it."""
    found = find(name)
    divisors = found.variation.non_zero if found else ()
    return settings | {key: ZERO for key in divisors if settings.get(key) == 0}


def _owners(key: str) -> list[str]:
    """The names of the variations that an attribute may be a parameter of."""
    return [key[:at] for at, letter in enumerate(key[:100]) if letter == "_"]


def _is_owned(key: str, variations: Container[str]) -> bool:
    return any(owner in variations for owner in _owners(key))


def _is_left_over(key: str, program: Program) -> bool:
    """Whether an attribute is a parameter of a variation that we know, and that is not there."""
    owners = (_known(owner, program) for owner in _owners(key))
    return key.lower() in program.whole_spellings or any(
        key.lower() in each.spellings for each in owners if each
    )


def _is_new_parameter(key: str, xform: Element, known: dict[str, _Known]) -> bool:
    """Whether an attribute is a parameter that we lack: in JWildfire, it has no priority."""
    owners = [owner for owner in _owners(key) if owner in known]
    marked = [f"{name}_fx_priority" in xform.attributes for name in (key, *owners)]
    return any(marked) and not marked[0]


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
