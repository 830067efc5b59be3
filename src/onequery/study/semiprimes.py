"""Seeded safe semiprimes of a given length, as test inputs. They are not keys."""

import itertools
import math
import random
import secrets
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np

from onequery.common import inputs, progress
from onequery.common.errors import InputError
from onequery.common.report import Block, Facts, Report
from onequery.recovery import is_prime
from onequery.study.sieve import primes_between

MIN_BITS = 7
MAX_BITS = 4096
# Up to here, two safe primes of equal length may not exist, so every pair is considered.
_LISTED_BITS = 20


@dataclass(frozen=True, repr=False)
class SafeSemiprime(Report):
    """N = pq for distinct primes p = 2p' + 1 and q = 2q' + 1, with p' and q' odd primes."""

    modulus: int
    factors: tuple[int, int]
    bits: int
    seed: int

    def fields(self) -> dict[str, Any]:
        return {
            "modulus": inputs.decimal(self.modulus),
            "factors": [inputs.decimal(factor) for factor in self.factors],
            "bits": self.bits,
            "seed": self.seed,
        }

    def blocks(self) -> list[Block]:
        return [
            f"A safe semiprime of {self.bits:,} bits, from seed {inputs.brief(self.seed)}. "
            "The seed gives its factors away, so never use it as a key.",
            Facts(
                [
                    ("N", inputs.decimal(self.modulus)),
                    ("Factors", ",".join(map(inputs.decimal, self.factors))),
                ]
            ),
        ]


def semiprime(bits: inputs.Integer, *, seed: inputs.Integer | None = None) -> SafeSemiprime:
    """A safe semiprime of exactly `bits` bits. With no seed, one is drawn and reported.

    >>> semiprime(7).factors
    (7, 11)
    """
    bits = inputs.integer(bits, "--bits")
    if bits < MIN_BITS:
        raise InputError(
            f"--bits is {bits}, but the smallest safe semiprime that the paper's lemma covers, "
            f"77, has {MIN_BITS} bits. Ask for {MIN_BITS} or more."
        )
    if bits > MAX_BITS:
        raise InputError(
            f"--bits is {inputs.brief(bits)}, but the limit is {MAX_BITS:,}, as longer safe primes "
            "take many minutes to find. `estimate --bits` needs no actual number."
        )
    seed = inputs.seed(seed)
    seed = secrets.randbits(32) if seed is None else seed
    rng = random.Random(seed)
    p, q = _listed_pair(bits, rng) if bits <= _LISTED_BITS else _sieved_pair(bits, rng)
    return SafeSemiprime(p * q, (p, q), bits, seed)


def _listed_pair(bits: int, rng: random.Random) -> tuple[int, int]:
    """A pair whose ratio is below 2, or else the most balanced pair."""
    primes = primes_between(3, 8 << bits // 2)
    safe = primes[np.isin(primes // 2, primes)].tolist()
    pairs = [(p, q) for p, q in itertools.combinations(safe, 2) if (p * q).bit_length() == bits]
    balanced = [(p, q) for p, q in pairs if q < 2 * p]
    return rng.choice(balanced) if balanced else min(pairs, key=lambda pair: pair[1] / pair[0])


def _sieved_pair(bits: int, rng: random.Random) -> tuple[int, int]:
    low, high = math.isqrt(1 << bits - 1) + 1, math.isqrt((1 << bits) - 1)
    found: set[int] = set()
    while len(found) < 2:
        activity = f"Searching for safe prime {len(found) + 1} of 2"
        found |= _safe_prime(low, high, rng, activity)
    return min(found), max(found)


def _safe_prime(low: int, high: int, rng: random.Random, activity: str) -> set[int]:
    """A safe prime from one random stretch of [low, high], if the stretch has one."""
    length = high.bit_length()
    start = rng.randrange(low, high)
    start += (11 - start) % 12  # Every safe prime above 7 is 11 modulo 12.
    alive = np.ones(max(0, min(length**2 // 4, (high - start) // 12 + 1)), bool)
    for prime in primes_between(5, min(length**2, low // 2 - 1)).tolist():
        step = pow(12, -1, prime)
        first = -(start % prime) * step % prime
        alive[first::prime] = False  # The prime divides p.
        alive[(first + step) % prime :: prime] = False  # It divides p - 1.
    for index in np.flatnonzero(alive).tolist():
        progress.report(activity)
        p = start + 12 * index
        if gmpy2.powmod(2, p - 1, p) == 1 and is_prime(p // 2) and is_prime(p):
            return {p}
    return set()
