"""The random numbers that variations take. Their hash has 32 bits, so a vector holds many."""

from numpy import int32, uint32

from ifsrender.jit.declarations import helper
from ifsrender.jit.vectors import short_hash


@helper
def uniform(key: int, point: int, which: int) -> float:
    """A point's random number `which`, from 0 to 3. It is between 0 and 1, and neither of them."""
    bits = short_hash(key, 8 * point + which)
    return (int32(bits ^ uint32(2**31)) + (2.0**31 + 0.5)) * 2.0**-32


@helper
def coarse_uniform(key: int, point: int, which: int) -> float:
    """The same number, with so few bits that float32 does not round it to 1."""
    bits = short_hash(key, 8 * point + which)
    return (int32(bits >> uint32(9)) + 0.5) * 2.0**-23


@helper
def bell(key: int, point: int) -> float:
    """A point's sum of four uniform numbers, less 2. Two are made of each hash."""
    first, second = short_hash(key, 8 * point + 4), short_hash(key, 8 * point + 5)
    low, half = uint32(0xFFFF), uint32(16)
    total = (first & low) + (first >> half) + (second & low) + (second >> half)
    return int32(total + uint32(2)) * 2.0**-16 - 2
