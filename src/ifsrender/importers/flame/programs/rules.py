"""The form in which a program's rules are written."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.space import CameraRule, Depth
from ifsrender.importers.flame.tones import Look, plain_look

Settings = dict[str, float]  # a variation's weight and parameters, under our names
Rewrite = Callable[[Settings], dict[str, Settings]]


@dataclass(frozen=True)
class Rule:
    """How a program's variation, and its pre_ and post_ forms, differ from ours of that name.

    Letter case never counts. A parameter's attribute is the variation's name, _, and its own.
    """

    name: str = ""
    """Our name for the variation."""
    parameters: Mapping[str, str] = field(default_factory=dict)
    """The program's names for parameters, each with ours. A whole attribute's name will do too."""
    defaults: Mapping[str, float] = field(default_factory=dict)
    """For parameters that a file leaves out, by our names. `rewrite` may take further ones."""
    whole: tuple[str, ...] = ()
    """The parameters that the program cuts to whole numbers."""
    rounded: tuple[str, ...] = ()
    """Those that it takes to the nearest whole number."""
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The least and the most that it lets a parameter be."""
    inexact: Mapping[str, str] = field(default_factory=dict)
    """Parameters that we can only imitate, each with the warning for when it is not 0."""
    idle: Mapping[str, float | None] = field(default_factory=dict)
    """Parameters that we lack, each with the value at which it does nothing, or None for any."""
    rewrite: Rewrite | None = None
    """From the settings, with every parameter filled in, to the variations that do the same.

    If there are none, it raises `ValueError`, with words that follow the variation's name.
    """


def defaults(**values: float) -> Rule:
    """The rule for a variation that differs only in these parameters' defaults."""
    return Rule(defaults=values)


@dataclass(frozen=True)
class PaletteRule:
    """How a program looks a colour up in the palette."""

    stepped: str | None = "step"
    """The scene's `palette_mode`, if colours do not fade into each other."""
    smooth: str | None = "linear"
    """The same if they do."""
    switch: str = "palette_mode"
    """The attribute that chooses between those."""
    default: str = "step"
    """Its value in a flame that lacks it."""
    unused: int = 0
    """So many colours at the end are never reached."""
    least_size: int = 256
    """A shorter palette is filled up to this, and not stretched."""
    prefers_number: bool = False
    """Whether a palette's number wins over written colours."""


@dataclass(frozen=True)
class Program:
    """One program's rules."""

    name: str
    variations: Mapping[str, Rule] = field(default_factory=dict)
    """By the program's own names."""
    compatible: Mapping[str, Rule] = field(default_factory=dict)
    """The rules that replace those while the program's switch `flam3_compat` is on."""
    passes_pre_forms_on: bool = False
    """Whether a map that has pre_ forms and no sum keeps their point. Otherwise that is 0."""
    opacity_power: float = 1.0
    """A map draws its opacity to this power of its mass."""
    reads_symmetry: bool = True
    """Whether an xform's `symmetry` stands in for a missing `color_speed`."""
    look: Callable[[Element, list[Element]], Look] = plain_look
    """Reads the tone map, filter and background of a <flame> with its children."""
    most_opacity: float = math.inf
    has_final_opacity: bool = True
    """Whether the final map's opacity is the share of the points that take it."""
    tints_final: bool = True
    """Whether the final map moves colours without being told to."""
    alternates_colors: bool = True
    """Whether maps with no colour have 0, 1, 0 and so on. Otherwise all have 0."""
    palette: PaletteRule = field(default_factory=PaletteRule)
    warm_up: int = 15
    """The steps that an orbit takes unseen, if the flame gives no `fuse`."""
    leaves_dead_ends: bool = False
    """Whether the first map follows one that `chaos` lets none follow."""
    has_key_frames: bool = False
    """Whether flames that differ in `time` are an animation. An editor just numbers its stills."""

    simplifies: bool = True
    """Whether xforms become the simplest maps that draw them. Those would blend differently."""

    depth: Depth | None = None
    """What its variations do to depth. With None, depth is left out."""
    camera: CameraRule = lambda flame, view: {}
    """Reads its camera."""
    has_var_color: bool = True
    """An xform's `var_color` is its share of direct colour."""
    keeps_hidden: bool = False
    """A hidden point stays so until it meets another crop."""
    chains_finals: bool = False
    """Several final xforms are applied in turn. Otherwise the last one counts alone."""

    def rule(self, name: str) -> Rule | None:
        """The rule for the variation of this name, if there is one."""
        return self._in_lower_case.get(name.lower())

    @cached_property
    def whole_spellings(self) -> set[str]:
        """The parameters' names that need not begin with their variation's, in lower case."""
        return {key.lower() for rule in self.variations.values() for key in rule.parameters}

    @cached_property
    def _in_lower_case(self) -> dict[str, Rule]:
        return {name.lower(): rule for name, rule in self.variations.items()}
