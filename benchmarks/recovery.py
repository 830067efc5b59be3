"""The figures in docs/algorithm.md: `python benchmarks/recovery.py [section ...]`.

Readings are modelled: the ideal distribution is told the factors, and recovery is not.
"""

import math
import random
import statistics
import sys
import time
from collections.abc import Callable

import gmpy2

from onequery import recovery
from onequery.backends.distribution import logarithm_reading, order_reading, true_order
from onequery.common.rates import Rate
from onequery.study.semiprimes import semiprime

SEED = 1


def rate(trial: Callable[[random.Random], recovery.Outcome], trials: int) -> str:
    rng = random.Random(SEED)
    result = Rate(sum(bool(trial(rng).factors) for _ in range(trials)), trials)
    return f"{result.value:.2%} of {trials:,}"


def one_query(factors: tuple[int, ...], order: int, bits: int, method: str, trials: int) -> str:
    def recover(reading: int) -> recovery.Outcome:
        return recovery.from_reading(math.prod(factors), reading, bits, recovery=method)

    real = rate(lambda rng: recover(order_reading(order, bits, rng)), trials)
    return f"{real}, chance {rate(lambda rng: recover(rng.getrandbits(bits)), trials)}"


def several_queries(factors: tuple[int, int], tradeoff: int, trials: int, chances: int) -> str:
    modulus = math.prod(factors)
    shape = recovery.short_logarithm(modulus.bit_length(), tradeoff)

    def recover(read: Callable[[], int]) -> recovery.Outcome:
        return recovery.from_readings(modulus, [read() for _ in range(shape.runs)], tradeoff)

    real = rate(
        lambda rng: recover(lambda: logarithm_reading(modulus, factors, 2, shape, rng)), trials
    )
    chance = rate(lambda rng: recover(lambda: rng.getrandbits(shape.exponent_bits)), chances)
    return f"{shape.runs} readings of {shape.exponent_bits} bits: {real}, chance {chance}"


def ordinary_prime(bits: int, rng: random.Random) -> int:
    """A prime p = kq + 1 with 16 random bits in k, so that p - 1 can be factored."""
    while True:
        q = int(gmpy2.next_prime(rng.getrandbits(bits - 16) | 1 << bits - 17))
        for _ in range(bits):
            p = 2 * rng.randrange(1 << 15, 1 << 16) * q + 1
            if p >> bits - 2 == 3 and gmpy2.is_prime(p):
                return p


def standard() -> None:
    """One reading of 2n bits."""
    for factors in ((7, 11), (7, 23), (23, 47), semiprime(2048, seed=SEED).factors):
        modulus = math.prod(factors)
        size, order = modulus.bit_length(), true_order(modulus, 2, factors)
        for method in ("shor", "paper"):
            result = one_query(factors, order, 2 * size, method, 10_000 if size < 64 else 1000)
            print(f"{size:>4} bits, {method:<5} {result}")


def ordinary() -> None:
    """One reading of a 2048-bit N whose primes are not safe."""
    rng = random.Random(SEED)
    factors = (ordinary_prime(1024, rng), ordinary_prime(1024, rng))
    order = true_order(math.prod(factors), 2, factors)
    for method in recovery.RECOVERIES:
        print(f"standard, {method:<8} {one_query(factors, order, 4096, method, 500)}")
    print(f"short,    paper    {one_query(factors, order, 3072, 'paper', 500)}")


def short() -> None:
    """One reading of 1.5n bits, or fewer."""
    for factors in ((7, 11), (23, 47), semiprime(2048, seed=SEED).factors):
        modulus = math.prod(factors)
        size, order = modulus.bit_length(), true_order(modulus, 2, factors)
        for fewer in (0,) if size < 64 else (0, 8):
            bits = recovery.short_exponent_bits(size) - fewer
            result = one_query(factors, order, bits, "paper", 10_000 if size < 64 else 1000)
            print(f"{size:>4} bits, exponent {bits}: {result}")


def several() -> None:
    """The expected number of short-logarithm readings."""
    large = semiprime(2048, seed=SEED).factors
    for factors, tradeoff, trials, chances in (
        ((7, 11), 2, 1000, 1000),
        ((23, 47), 2, 1000, 1000),
        (large, 2, 1000, 200),
        (large, 8, 1000, 200),
        (large, 16, 100, 20),
        (large, 29, 20, 5),
    ):
        result = several_queries(factors, tradeoff, trials, chances)
        print(f"{math.prod(factors).bit_length():>4} bits, tradeoff {tradeoff:>2}, {result}")


def timing() -> None:
    """Median times at 2048 bits, over different N so that no cache helps."""
    times: dict[str, list[float]] = {"from an order": [], "from a random reading": []}
    for seed in range(2, 7):
        number = semiprime(2048, seed=seed)
        order = math.prod(p // 2 for p in number.factors)
        reading = random.Random(seed).getrandbits(4096)
        start = time.perf_counter()
        assert recovery.from_order(number.modulus, order).factors == number.factors
        middle = time.perf_counter()
        recovery.from_reading(number.modulus, reading, 4096)
        times["from an order"].append(middle - start)
        times["from a random reading"].append(time.perf_counter() - middle)
    for label, seconds in times.items():
        print(f"{label}: {1000 * statistics.median(seconds):.1f} ms")


SECTIONS = {section.__name__: section for section in (standard, ordinary, short, several, timing)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"No section is called {unknown.pop()!r}. Choose from: {', '.join(SECTIONS)}.")
    for name in sys.argv[1:] or SECTIONS:
        print(f"{name}: {SECTIONS[name].__doc__}")
        SECTIONS[name]()
