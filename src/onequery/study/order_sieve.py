"""The order of 2 modulo every odd composite up to a limit, a segment at a time."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onequery.common import progress
from onequery.study.sieve import Integers, power, primes_between

_SEGMENT = 1 << 19


class Segment(NamedTuple):
    """Odd composites, ascending, with an entry in each array."""

    numbers: Integers
    order: Integers
    """The order of 2 modulo N."""
    common: Integers
    """The gcd of the orders of 2 modulo the primes of N."""
    carmichael: Integers


def segments(limit: int) -> Iterator[Segment]:
    """Every odd composite up to `limit`, which is below 2^31."""
    primes, prime_orders = _prime_orders(max(3, limit // 3))
    small = int(np.searchsorted(primes, math.isqrt(limit), "right"))
    sieving = list(zip(primes[:small].tolist(), prime_orders[:small].tolist(), strict=True))
    for start in range(9, limit + 1, 2 * _SEGMENT):
        progress.report("Finding the order of 2 modulo each composite", start / limit)
        numbers = np.arange(start, min(start + 2 * _SEGMENT, limit + 1), 2, dtype=np.int64)
        rest, found = _sieve(numbers, sieving)
        composite = (rest != numbers) & ~np.isin(numbers, primes[:small])
        rest, found = rest[composite], Segment(*(column[composite] for column in found))
        # What the small primes leave is 1 or one large prime.
        large = np.flatnonzero(rest > 1)
        prime = rest[large]
        order = prime_orders[np.searchsorted(primes, prime.astype(primes.dtype))]
        found.order[large] = np.lcm(found.order[large], order)
        found.common[large] = np.gcd(found.common[large], order)
        found.carmichael[large] = np.lcm(found.carmichael[large], prime - 1)
        yield found


def _sieve(numbers: Integers, primes: list[tuple[int, int]]) -> tuple[Integers, Segment]:
    """What these (prime, order) leave of each number, and what they give to its entries."""
    rest = numbers.copy()
    found = Segment(numbers, np.ones_like(rest), np.zeros_like(rest), np.ones_like(rest))
    start, last = int(numbers[0]), int(numbers[-1])
    for prime, order in primes:
        modulus = prime
        while modulus <= last:
            # The numbers step by 2, and (modulus + 1)/2 is the inverse of 2.
            hit = slice(-start * ((modulus + 1) // 2) % modulus, None, modulus)
            if modulus == prime:
                found.common[hit] = np.gcd(found.common[hit], order)
            elif pow(2, order, modulus) != 1:
                order *= prime
            rest[hit] //= prime
            found.order[hit] = np.lcm(found.order[hit], order)
            found.carmichael[hit] = np.lcm(found.carmichael[hit], modulus - modulus // prime)
            modulus *= prime
    return rest, found


def _prime_orders(limit: int) -> tuple[Integers, Integers]:
    """The odd primes up to `limit` and the order of 2 modulo each, stored in 32 bits."""
    all_primes, all_orders = [], []
    for low in range(3, limit + 1, 4 * _SEGMENT):
        progress.report("Finding the order of 2 modulo each prime", low / limit)
        primes = primes_between(low, min(low + 4 * _SEGMENT - 1, limit))
        all_primes.append(primes.astype(np.int32))
        all_orders.append(_orders(primes).astype(np.int32))
    return np.concatenate(all_primes), np.concatenate(all_orders)


def _orders(primes: Integers) -> Integers:
    """Start from p - 1, and divide out each of its prime factors while 2^order stays 1."""
    order, rest = primes - 1, (primes - 1).astype(np.int32)

    def lower(where: Integers, factor: Integers) -> None:
        while len(where):
            smaller, remainder = np.divmod(order[where], factor)
            works = (remainder == 0) & (power(2, smaller, primes[where]) == 1)
            where, factor = where[works], factor[works]
            order[where] = smaller[works]

    for factor in primes_between(2, math.isqrt(int(primes.max(initial=0)))).tolist():
        where = np.flatnonzero(rest % factor == 0)
        lower(where, np.full(len(where), factor))
        while len(where):
            rest[where] //= factor
            where = where[rest[where] % factor == 0]
    where = np.flatnonzero(rest > 1)
    lower(where, rest[where].astype(np.int64))
    return order
