"""Whether the hot loops are vectorised, by counting packed arithmetic in their machine code."""

import re
from pathlib import Path

import numba

from benchmark.measure import report
from ifsrender.film.blending import splat_blended
from ifsrender.jit.compiler import compile_routine
from ifsrender.maps.families.affine import OfLine, OfPlane, OfSpace
from ifsrender.maps.families.biaffine import Biaffine
from ifsrender.maps.families.mobius import Mobius
from ifsrender.maps.families.projective import Projective
from ifsrender.maps.formulas.compiling import routine_of
from ifsrender.maps.formulas.reading import record
from ifsrender.projections.disc import Disc
from ifsrender.projections.sphere import Sphere
from tests.support import FERN, render

PACKED = re.compile(
    r"\bv?(?:mul|add|div|sqrt|cvtt)p[sd]\w*\s.*%([xyz]mm)|\bf(?:mul|add|div)\s+(v)\d"
)
WIDTHS = {"xmm": 128, "v": 128, "ymm": 256, "zmm": 512}


def tell(name: str, assembly: str) -> None:
    widths = [WIDTHS["".join(found)] for found in PACKED.findall(assembly)]
    widest = max(widths, default=0)
    report(f"Vector width: {name}", f"{widest} bits", f"{widths.count(widest)} instructions")


def run(_: Path) -> None:
    """Cached code cannot be inspected, so each is compiled afresh."""
    families = OfLine, OfPlane, OfSpace, Projective, Mobius, Biaffine, Sphere, Disc
    loops = {
        f"{family.__name__}.{name}": getattr(family, name)
        for family in families
        for name in ("apply", "project")
        if hasattr(family, name)
    }
    loops["the formula sqrt(z - i)"] = routine_of(record("sqrt(z - i)").steps)
    for name, loop in loops.items():
        tell(name, compile_routine(loop, is_cached=False)._library.get_asm_str())
    render(FERN)
    (signature,) = splat_blended.signatures
    fresh = numba.njit(signature, error_model="numpy", _nrt=False)(splat_blended.py_func)
    tell("splat", fresh.inspect_asm(signature))
