"""Confirming that a number carries the order of the base, and reducing it to that order."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache

import gmpy2

from onequery.common.inputs import MAX_BITS

# A reading loses a factor 2^k of the order with probability 2^-k.
LOST_TWOS = 32


@lru_cache(maxsize=64)
def multiplier(bits: int, recovery: str) -> int:
    """A multiple of every part of the order that `recovery` will guess for N of `bits` bits."""
    if recovery == "shor":
        return 1
    if recovery == "paper":
        return 1 << LOST_TWOS
    # Ekerå's smooth multiplier: every prime power up to the bit length.
    return int(gmpy2.lcm(1 << LOST_TWOS, *range(2, bits + 1)))


def reduce_order(modulus: int, base: int, multiple: int) -> int | None:
    """The order of `base`, or None if base^multiple is not 1.

    Primes above `MAX_BITS` are kept or dropped together, so if `multiple` has several, some
    may be left that the order lacks.
    """
    powers, rough = small_factors(multiple)
    element = gmpy2.powmod(base, rough, modulus)
    if gmpy2.powmod(element, multiple // rough, modulus) != 1:
        return None
    smooth = order_dividing(modulus, element, powers)
    return smooth if gmpy2.powmod(base, smooth, modulus) == 1 else smooth * rough


def order_dividing(modulus: int, element: int, powers: Sequence[tuple[int, int]]) -> int:
    """The order of `element`, given that it divides the product of these (prime, exponent)."""
    if element == 1:
        return 1
    if len(powers) == 1:
        prime, order = powers[0][0], 1
        while element != 1:
            element, order = gmpy2.powmod(element, prime, modulus), order * prime
        return order
    # Halving the list takes log(k) full-length powers, where one prime at a time takes k.
    low, high = powers[: len(powers) // 2], powers[len(powers) // 2 :]
    order = order_dividing(modulus, gmpy2.powmod(element, _product(high), modulus), low)
    return order * order_dividing(modulus, gmpy2.powmod(element, order, modulus), high)


def small_factors(number: int) -> tuple[list[tuple[int, int]], int]:
    """The (prime, exponent) pairs of `number` up to `MAX_BITS`, and the part that is left."""
    primes, primorial = _small_primes()
    present, powers = int(gmpy2.gcd(number, primorial)), []
    for prime in primes:
        if present == 1:
            break
        if present % prime == 0:
            present //= prime
            number, exponent = gmpy2.remove(number, prime)
            powers.append((prime, exponent))
    return powers, int(number)


def _product(powers: Sequence[tuple[int, int]]) -> int:
    return math.prod(prime**exponent for prime, exponent in powers)


@cache
def _small_primes() -> tuple[list[int], int]:
    return [n for n in range(MAX_BITS + 1) if gmpy2.is_prime(n)], gmpy2.primorial(MAX_BITS)
