"""A figure's fonts and mathematics, which Matplotlib sets by itself, with no LaTeX."""

import logging
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from logging.handlers import BufferingHandler
from typing import Any

from ifsrender.shapes import Lettering

USUAL_FAMILY = "DejaVu Sans"
# These come with Matplotlib, so they look the same on every machine.
OWN_FAMILIES = {
    "sans-serif": USUAL_FAMILY,
    "serif": "DejaVu Serif",
    "monospace": "DejaVu Sans Mono",
    "stix": "STIXGeneral",
}
_MATH_FONTS = {USUAL_FAMILY: "dejavusans", "DejaVu Serif": "dejavuserif", "STIXGeneral": "stix"}
# Matplotlib's fonts of symbols, and TeX's, which have other signs in the places of < and _.
_NOT_FOR_TEXT = re.compile(r"cm[a-z]+10|STIX(Siz|NonUni).*|DejaVu .* Display|Last Resort.*")

_DOLLAR = re.compile(r"(?<!\\)\$")
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.")
_SCRIPT = re.compile("⁻?[⁰¹²³⁴-⁹]+|₀")
# What double quotes make of \alpha, \beta, \tau, \nu and so on. A real line break may stay.
_ESCAPED = re.compile(
    r"[\a\x08\t\v\f\r\x1b\x85\u2028\u2029][a-zA-Z]|\n(u|e|eq|eg|i|ot|otin|abla)(?![a-zA-Z])"
)
# Commands of TeX that Matplotlib may lack, and what it has instead.
_INSTEAD = {
    "le": r"\leq",
    "ge": r"\geq",
    "tfrac": r"\frac",
    "lvert": "|",
    "rvert": "|",
    "implies": r"\Rightarrow",
    "iff": r"\Leftrightarrow",
    "bmod": r"\mathrm{mod}",
}
_LONGEST = 500  # characters of a line with mathematics
_DEEPEST = 8  # groups within groups
_SPARE_CALLS = 100  # of Python's stack: text is drawn from deeper in it than it is checked
_WIDEST, _TALLEST = 400, 8  # in multiples of the font's size


@cache
def families() -> dict[str, str]:
    """Each name that a scene may give, in lower case, and its family: ours, then installed ones."""
    from matplotlib.font_manager import fontManager

    # Only TrueType outlines can be embedded as TrueType.
    installed = {each.name for each in fontManager.ttflist if each.fname.lower().endswith(".ttf")}
    usable = (name for name in sorted(installed) if not _NOT_FOR_TEXT.fullmatch(name))
    return OWN_FAMILIES | {name.lower(): name for name in usable}


def family_of(lettering: Lettering) -> str:
    """The family that is used: the usual one, if the one that was asked for is not there."""
    name = lettering.font.lower()
    return OWN_FAMILIES.get(name) or families().get(name, USUAL_FAMILY)


def has_math(text: str, lettering: Lettering) -> bool:
    return lettering.is_math and bool(_DOLLAR.search(text))


def with_scripts(written: str, lettering: Lettering) -> str:
    """With 10⁻³ or x₀ as mathematics, unless the font is DejaVu, which is sure to have them."""
    if family_of(lettering).startswith("DejaVu") or not _SCRIPT.search(written):
        return written

    def as_math(found: re.Match[str]) -> str:
        digits = unicodedata.normalize("NFKC", found[0]).replace("−", "-")
        return rf"$\mathdefault{{{{}}{'_' if found[0] == '₀' else '^'}{{{digits}}}}}$"

    parts = _DOLLAR.split(written) if lettering.is_math else [written.replace("$", r"\$")]
    parts[::2] = [_SCRIPT.sub(as_math, part) for part in parts[::2]]
    return "$".join(parts)


@contextmanager
def typesetting(lettering: Lettering, settings: dict[str, Any]) -> Iterator[list[Any]]:
    """Matplotlib with these settings, and none of the user's own.

    It is kept quiet, as `lacking_letters` tells of what it would. Yields its mathematics' log.
    """
    from matplotlib import style

    family = family_of(lettering)
    own: dict[str, Any] = {
        "font.family": list(dict.fromkeys([family, USUAL_FAMILY])),
        "text.parse_math": lettering.is_math,
        "mathtext.fontset": _MATH_FONTS.get(family, "custom"),
        "pdf.fonttype": 42,  # journals refuse the default, Type 3
        "text.hinting": "no_hinting",  # so that text is as wide in a PNG as in a PDF
    }
    if family not in _MATH_FONTS:
        pattern = re.sub(r"([-\\:,])", r"\\\1", family)
        shapes = {
            "rm": "",
            "it": ":italic",
            "bf": ":bold",
            "bfit": ":italic:bold",
            "cal": ":italic",
        }
        own |= {f"mathtext.{key}": pattern + shape for key, shape in shapes.items()}
        own["mathtext.fallback"] = "stix"
    logger, log = logging.getLogger("matplotlib"), BufferingHandler(10**6)
    logger.addHandler(log)  # with a handler, nothing goes to stderr
    try:
        with style.context(["default", own | settings]), warnings.catch_warnings(action="ignore"):
            yield log.buffer
    finally:
        logger.removeHandler(log)


@lru_cache(maxsize=1024)
def lacking_letters(text: str, lettering: Lettering) -> str:
    """Those that the font lacks. Raises `ValueError`, saying what to do, for bad mathematics."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    plain = ""
    with typesetting(lettering, {}) as log:
        known = get_font(findfont(FontProperties(family=[family_of(lettering)]))).get_charmap()
        for line in text.split("\n"):
            is_math = has_math(line, lettering)
            if is_math:
                _check_size_of_source(line)
                _check_by_setting(line)
            plain += "".join(_DOLLAR.split(line)[::2]) if is_math else line
        codes = re.findall(r"\[U\+(\w+)\]", " ".join(each.getMessage() for each in log))
    lacking = [each for each in plain if ord(each) not in known]
    return "".join(dict.fromkeys(lacking + [chr(int(code, 16)) for code in codes]))


def check_backslashes(written: str, lettering: Lettering) -> None:
    """Raise `ValueError` if the file's quotes have turned a command into a control character."""
    if lettering.is_math and any(map(_ESCAPED.search, _DOLLAR.split(written)[1::2])):
        raise ValueError("has lost a \\ of its mathematics to double quotes; use single quotes")


def outline_of(text: str, lettering: Lettering) -> Any:
    """A line of text as a Matplotlib path, in multiples of the font's size, with y upwards."""
    from matplotlib.textpath import TextPath

    with typesetting(lettering, {}):
        return TextPath((0, 0), text, size=1)


def _check_size_of_source(line: str) -> None:
    """Refuse what would keep the parser busy, or what it would take for plain text."""
    if len(_DOLLAR.findall(line)) % 2:
        raise ValueError(r"has a $ that is not closed; close it, or write \$ for a dollar sign")
    if len(line) > _LONGEST:
        raise ValueError(f"has {len(line):,} characters; with mathematics, keep it to {_LONGEST}")
    for formula in _DOLLAR.split(line)[1::2]:
        depth = 0
        for token in _TOKEN.findall(formula):
            depth = max(0, depth + (token in ("{", r"\left")) - (token in ("}", r"\right")))
            if depth > _DEEPEST:
                raise ValueError(f"has mathematics over {_DEEPEST} groups deep; simplify it")


def _check_by_setting(line: str) -> None:
    from matplotlib.font_manager import FontProperties
    from matplotlib.mathtext import MathTextParser

    size = 10

    def parsed(calls: int) -> Any:
        if calls:
            return parsed(calls - 1)
        return MathTextParser("path").parse(line, 72, FontProperties(size=size))

    try:
        result = parsed(_SPARE_CALLS)
    except RecursionError:
        raise ValueError("has mathematics that is nested too deeply; simplify it") from None
    except Exception as error:  # the parser lets several kinds through
        reason = re.sub(r"^\w+Exception: |\s*\(at char.*", "", str(error).strip().split("\n")[-1])
        if reason.startswith(("Expected end of text", "Expected {")):
            reason = "a brace or a command is not complete"
        advice = "write it in Matplotlib's mathtext, which is a part of TeX"
        if unknown := re.match(r"Unknown symbol: \\([a-zA-Z]+)", reason):
            reason = unknown[0]
            advice = f"write {_INSTEAD[unknown[1]]}" if unknown[1] in _INSTEAD else advice
        raise ValueError(f"has bad mathematics ({reason[:120]}); {advice}") from None
    reaches = [result.width, *(glyph[-2] for glyph in result.glyphs)]
    is_narrow = all(-size <= each <= _WIDEST * size for each in reaches)
    if not (is_narrow and result.height <= _TALLEST * size):
        raise ValueError("has mathematics that reaches far beyond a label's place; simplify it")
