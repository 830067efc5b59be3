"""The checks that need no query."""

from dataclasses import dataclass
from functools import lru_cache

import gmpy2

from onequery.common import inputs
from onequery.common.inputs import brief


@dataclass(frozen=True)
class Settled:
    """One classical step: `factors` multiply to n, and need not be prime."""

    method: str
    factors: tuple[int, ...]
    detail: str


def settle(n: int, *, shortcuts: bool = True) -> Settled | None:
    """One classical step on `n`, or None if it needs a query.

    >>> settle(15).factors, settle(15, shortcuts=False)
    ((3, 5), None)
    """
    n = inputs.modulus(n)
    if n % 2 == 0 and n > 2:
        odd, twos = gmpy2.remove(n, 2)
        factors = (2,) * twos + ((int(odd),) if odd > 1 else ())
        return Settled("even", factors, f"{brief(n)} is even")
    if is_prime(n):
        return Settled("prime", (n,), f"{brief(n)} is prime")
    root, exponent = as_power(n)
    if exponent > 1:
        detail = f"{brief(n)} = {brief(root)}^{exponent}"
        return Settled("perfect-power", (root,) * exponent, detail)
    if shortcuts and n % 5 == 0:
        detail = f"{brief(n)} is a multiple of 5"
        return Settled("multiple-of-5", tuple(sorted((5, n // 5))), detail)
    return None


# Cached because a success rate asks about the same few numbers for every reading.
@lru_cache(maxsize=256)
def is_prime(n: int) -> bool:
    """The Baillie-PSW test: exact below 2^64, with no known exception above."""
    return n > 1 and bool(gmpy2.is_strong_bpsw_prp(n))


@lru_cache(maxsize=256)
def as_power(n: int) -> tuple[int, int]:
    """The smallest root and the exponent with root^exponent = n, for n > 1."""
    total, exponent = 1, 2
    while gmpy2.is_power(n):
        root, exact = gmpy2.iroot(n, exponent)
        while not exact:
            exponent = int(gmpy2.next_prime(exponent))
            root, exact = gmpy2.iroot(n, exponent)
        n, total = int(root), total * exponent
    return n, total
