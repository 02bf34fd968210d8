"""Maps for points in float32, whose routines are derived from those for float64."""

from ifsrender.jit.narrowing import Narrowing
from ifsrender.jit.pointers import on_stack, singles_on_stack
from ifsrender.maps.chance import coarse_uniform, uniform
from ifsrender.maps.single_maths import SUBSTITUTES

NARROWING = Narrowing(SUBSTITUTES | {on_stack: singles_on_stack, uniform: coarse_uniform})
