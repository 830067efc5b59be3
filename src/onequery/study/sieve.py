"""Primes and modular powers over NumPy arrays."""

import math

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


def primes_between(low: int, high: int) -> Integers:
    """The primes p with low <= p <= high."""
    low = max(low, 2)
    if high < low:
        return np.empty(0, np.int64)
    alive = np.ones(high - low + 1, bool)
    for prime in primes_between(2, math.isqrt(high)).tolist():
        alive[max(prime * prime - low, -low % prime) :: prime] = False
    return np.flatnonzero(alive).astype(np.int64) + low


def power(base: Integers | int, exponent: Integers | int, modulus: Integers | int) -> Integers:
    """base^exponent modulo `modulus`, element by element, for moduli below 2^31."""
    result = np.ones(np.broadcast(base, exponent, modulus).shape, np.int64)
    for bit in reversed(range(int(np.max(exponent, initial=0)).bit_length())):
        result = result * result % modulus * np.where((exponent >> bit) & 1, base, 1) % modulus
    return result


def checkpoints(first: int, limit: int) -> Integers:
    """Where to record a running count for a plot: ten to a decade, and at `limit`."""
    marks = {round(10 ** (step / 10)) for step in range(10 * len(str(limit)))}
    return np.array([*sorted(mark for mark in marks if first <= mark < limit), limit], np.int64)
