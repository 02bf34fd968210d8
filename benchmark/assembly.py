"""Whether the hot loops are vectorised: each must have a loop that LLVM's vectoriser made.

A packed instruction is no proof, since a scalar loop over complex numbers has those too.
"""

import re
import sys
from pathlib import Path

import numba

from benchmark.measure import report
from ifsrender.film.color_channels import splat_blended
from ifsrender.jit.compiler import compile_routine
from ifsrender.jit.declarations import Doubles
from ifsrender.maps.families.affine import OfLine, OfPlane, OfSpace
from ifsrender.maps.families.mobius import Mobius
from ifsrender.maps.families.multilinear import Biaffine
from ifsrender.maps.families.projective import Projective
from ifsrender.maps.formulas.codegen import routine_of
from ifsrender.maps.formulas.steps import record
from ifsrender.projections.disc import Disc
from ifsrender.projections.sphere import Sphere
from tests.support import FERN, render

VECTOR_LOOP = re.compile(r"^vector\.body[\w.]*:.*?\n\n", re.DOTALL | re.MULTILINE)
ARITHMETIC = re.compile(r"= f(?:mul|add|sub|div)(?: \w+)* <(\d+) x (float|double)>")


def widest_loop(llvm: str) -> int:
    """In bits, or 0 if none is vectorised."""
    found = ARITHMETIC.findall("".join(VECTOR_LOOP.findall(llvm)))
    return max((int(lanes) * (32 if kind == "float" else 64) for lanes, kind in found), default=0)


def serial(m: Doubles, xs: Doubles, ys: Doubles, count: int) -> None:
    """Each step needs the last, so this cannot be vectorised; yet its arithmetic is packed."""
    z = 1j
    for k in range(count):
        z = z * complex(m[0], m[1]) + complex(xs[k], ys[k])
        xs[k], ys[k] = z.real, z.imag


def run(_: Path) -> None:
    """Cached code cannot be inspected, so each is compiled afresh."""
    families = OfLine, OfPlane, OfSpace, Projective, Mobius, Biaffine, Sphere, Disc
    loops = {
        f"{family.__name__}.{name}": getattr(family, name)
        for family in families
        for name in ("apply", "project")
        if hasattr(family, name)
    }
    for text in ("sqrt(z - i)", "sin(z) + exp(z)*log(z)"):
        loops[f"the formula {text}"] = routine_of(record(text).steps)
    codes = {name: compile_routine(loop, False).inspect_llvm() for name, loop in loops.items()}
    render(FERN)
    (signature,) = splat_blended.signatures
    fresh = numba.njit(signature, error_model="numpy", _nrt=False)(splat_blended.py_func)
    widths = {name: widest_loop(code) for name, code in codes.items()}
    widths["splat"] = widest_loop(fresh.inspect_llvm(signature))
    for name, width in widths.items():
        report(f"Vector width: {name}", f"{width} bits" if width else "scalar")
    if widest_loop(compile_routine(serial, False).inspect_llvm()):
        sys.exit("a serial loop passes for vectorised, so this check proves nothing")
    if not all(widths.values()):
        sys.exit("a hot loop is not vectorised")
