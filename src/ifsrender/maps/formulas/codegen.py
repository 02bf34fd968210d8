"""A formula's steps to machine code.

The source is made of this module's templates and of numbered names. No text from a scene gets into
it, and constants come in a table, so a formula compiles once for all values of its params.
"""

from functools import cache

import numpy as np

from ifsrender.jit.codegen import generated
from ifsrender.jit.declarations import Doubles, Routine
from ifsrender.maps import arithmetic, vector_maths
from ifsrender.maps.family import PointBatch
from ifsrender.maps.formulas.steps import Step

_VECTORISED = ("sin", "cos", "exp", "log")  # `vector_maths` has these, real and complex
_ANGULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_NUMPY_NAMES = {
    **{name: name for name in ("exp", "log", "log10", "log2", "sqrt", "cbrt", "floor", "ceil")},
    **{name: name for name in _ANGULAR},
    **{f"a{name}": f"arc{name}" for name in _ANGULAR},
    **{"ln": "log", "deg": "degrees", "rad": "radians", "round": "rint"},
}
# The source of each operation, with a field for each operand. A complex operation that is not
# listed takes the real one's.
_TEMPLATES = {
    **{name: f"np.{function}({{0}})" for name, function in _NUMPY_NAMES.items()},
    **{name: f"maths.{name}({{0}})" for name in _VECTORISED},
    **{f"complex {name}": f"maths.complex_{name}({{0}})" for name in _VECTORISED},
    **{
        f"complex a{name}": f"np.arc{name}(arithmetic.flushed({{0}}))"
        for name in ("sin", "cos", "sinh", "cosh")
    },
    "ln": "maths.log({0})",
    "complex ln": "maths.complex_log({0})",
    "x": "xs[k]",
    "y": "ys[k]",
    "z": "complex(xs[k], ys[k])",
    "constant": "table[{0}]",
    "complex constant": "complex(table[{0}], table[{0} + 1])",
    "complex": "complex({0}, 0.0)",
    "+": "{0} + {1}",
    "-": "{0} - {1}",
    "*": "{0} * {1}",
    "%": "np.mod({0}, {1})",
    "negative": "-{0}",
    "/": "arithmetic.real_over({0}, {1})",
    "complex /": "arithmetic.over({0}, {1})",
    "^": "np.power({0}, {1})",
    "complex sqrt": "arithmetic.root({0})",
    "abs": "abs({0})",
    "complex abs": "arithmetic.modulus({0})",
    "arg": "maths.atan2({0}.imag, {0}.real)",
    "re": "{0}.real",
    "im": "{0}.imag",
    "conj": "{0}.conjugate()",
    "atan2": "maths.atan2({0}, {1})",
    "hypot": "np.hypot({0}, {1})",
    "min": "min({0}, {1})",
    "max": "max({0}, {1})",
}


@cache
def routine_of(steps: tuple[Step, ...]) -> Routine:
    """The `apply` routine of the formula that has these steps."""
    names = {
        "np": np,
        "arithmetic": arithmetic,
        "maths": vector_maths,
        "Doubles": Doubles,
        "PointBatch": PointBatch,
    }
    return generated("table: Doubles, points: PointBatch", _body(steps), names)


def _body(steps: tuple[Step, ...]) -> str:
    """The routine's source, in which step n sets tn. Constants are read before the loop."""
    before = ["    xs, ys, _, count = points[:4]"]
    within = []
    for number, (operation, operands) in enumerate(steps):
        template = _TEMPLATES.get(operation) or _TEMPLATES[operation.removeprefix("complex ")]
        if operation.endswith("constant"):
            before.append(f"    t{number} = {template.format(*operands)}")
        else:
            variables = [f"t{operand}" for operand in operands]
            within.append(f"        t{number} = {template.format(*variables)}")
    result = f"        xs[k], ys[k] = t{len(steps) - 2}, t{len(steps) - 1}\n"
    return "\n".join([*before, "    for k in range(count):", *within, result])
