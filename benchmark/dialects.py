"""Whether the flames of Fractorium and JWildfire look as those programs draw them.

FLAMES names a file or folder of real ones, and benchmark/programs.py says how to name the programs.
TRIALS=word compares only the trials that have that word in their module's or variation's name.
"""

import os
import re
import warnings
from pathlib import Path

from benchmark.flames import CORPUS, compare, files, renders
from benchmark.measure import report
from benchmark.programs import OTHERS
from ifsrender.maps.variations.catalog import built_in
from tests.flames import FRACTORIUM, JWILDFIRE, QUALITY, VARIATIONS, settings_of
from tests.trials import MODULES, trials_in

# JWildfire began as T.I.N.A., whose version is a number and a date.
_VERSIONS = {FRACTORIUM: r"EMBER", JWILDFIRE: r"JWildfire|[\d.]+ \("}


def artworks() -> dict[str, str]:
    today = CORPUS / "today"
    return {
        f"{path.stem}-{number}": found[0]
        for path in (sorted(today.glob("*.flame")) if today.is_dir() else files())
        for number, found in enumerate(
            re.finditer(r"<((?:jwf-)?flame)\s.*?</\1>", path.read_text("utf-8"), re.DOTALL), 1
        )
    }


def written_by(program: str, flames: dict[str, str]) -> dict[str, str]:
    return {
        name: text
        for name, text in flames.items()
        if re.match(_VERSIONS[program], settings_of(text).get("version", ""))
    }


def _corpus(folder: Path) -> None:
    flames = artworks()
    rendered = {}
    for name, text in flames.items():
        (path := folder / f"{name}.flame").write_text(text, "utf-8")
        if renders(path):
            rendered[name] = text
    report("Today's flames that render", f"{len(rendered)}/{len(flames)}")
    for name, program in OTHERS.items():
        compare("the corpus", written_by(name, rendered), folder, program)


def _trials(folder: Path, word: str) -> None:
    trials = [
        each for module in MODULES for each in trials_in(module) if word in module + each.name
    ]
    scores = {}
    for name, program in OTHERS.items():
        flames = {each.name: each.text for each in trials if each.program == name}
        scores |= compare("flames of our own", flames, folder, program, 64, QUALITY)
    alike: dict[str, bool] = {}
    for each in trials:
        if each.variation and each.name in scores:
            alike[each.variation] = alike.get(each.variation, True) and scores[each.name] <= 1
    unlike = ", ".join(name for name in alike if not alike[name])
    report("Variations alike in every trial", f"{sum(alike.values())}/{len(alike)}", unlike)
    if not word:
        tried = {re.sub("^(pre|post)_", "", name) for name in alike} | {*alike, *VARIATIONS}
        left = [name for name in built_in() if name not in tried]
        report("Variations that could not be compared", str(len(left)), ", ".join(left))


def run(folder: Path) -> None:
    with warnings.catch_warnings(action="ignore"):
        if not (word := os.environ.get("TRIALS", "")):
            _corpus(folder)
        _trials(folder, word)
