"""Textbook Shor's success rate with base 2, over all pairs of safe primes up to a limit.

Shor's step splits pq when the orders of 2 modulo p and q hold different powers of two. Modulo a
safe prime above 5, that order is odd if p = 7 mod 8, where 2 is a square, and twice an odd number
if p = 3 mod 8. So counting each kind of prime settles every pair.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from onequery.common import inputs, plotting, progress
from onequery.common.files import PathLike
from onequery.common.report import Block, Facts, Report
from onequery.study.sieve import Integers, checkpoints, primes_between

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_LIMIT = 10**9
MAX_LIMIT = 10**12
# Each residue of the wheel is sieved on its own, and only 270 of them can hold safe primes.
_WHEEL = 8 * 3 * 5 * 7 * 11
_SEGMENT = 1 << 23


@dataclass(frozen=True)
class SafePrimeCount:
    """The safe primes up to `limit`, by the order of 2 modulo each. The prime 5 is in neither."""

    limit: int
    odd_order: int
    twice_odd_order: int

    @property
    def safe_primes(self) -> int:
        return self.odd_order + self.twice_odd_order + 1

    @property
    def pairs(self) -> int:
        """Unordered pairs of distinct safe primes above 5, as in the paper's lemma."""
        return math.comb(self.odd_order + self.twice_odd_order, 2)

    @property
    def successes(self) -> int:
        """The pairs whose product Shor's step splits, given the true order of 2."""
        return self.odd_order * self.twice_odd_order

    @property
    def success_rate(self) -> float:
        return self.successes / self.pairs

    @property
    def excess(self) -> float:
        """The success rate less 1/2, without the loss of digits in subtracting floats."""
        return (2 * self.successes - self.pairs) / (2 * self.pairs)


@dataclass(frozen=True, repr=False)
class SafePrimes(Report, SafePrimeCount):
    """The count at the limit, and in `rows` at ten limits to a decade below it."""

    rows: tuple[SafePrimeCount, ...]

    def fields(self) -> dict[str, Any]:
        names = ("limit", "safe_primes", "odd_order", "twice_odd_order", "success_rate", "excess")
        return {
            **{name: getattr(self, name) for name in names},
            # These outgrow a double from a limit of about 10^11.
            "pairs": str(self.pairs),
            "successes": str(self.successes),
            "rows": [{name: getattr(row, name) for name in names} for row in self.rows],
        }

    def blocks(self) -> list[Block]:
        sign = "-" if self.excess < 0 else "+"
        return [
            "Textbook Shor with base 2 and the true order, over all pairs of distinct safe primes "
            f"from 7 to {self.limit:,}. This study counts classically and makes no query.",
            Facts(
                [
                    ("Safe primes", f"{self.safe_primes:,}, counting 5"),
                    ("Order of 2 odd", f"{self.odd_order:,}"),
                    ("Order of 2 even", f"{self.twice_odd_order:,}"),
                    ("Pairs", f"{self.pairs:,}"),
                    ("Pairs factored", f"{self.successes:,}"),
                    ("Success rate", f"1/2 {sign} {abs(self.excess):.3g}"),
                    ("The paper, at 10^12", "1/2 - 2.06e-10"),
                ]
            ),
        ]

    def plot(self, path: PathLike | None = None) -> "Figure":
        """The rate's distance from 1/2 against the limit, saved to `path` if one is given."""
        canvas, (panel,) = plotting.figure()
        for index, (sign, label) in enumerate(((1, "Above 1/2"), (-1, "Below 1/2"))):
            if rows := [row for row in self.rows if sign * row.excess > 0]:
                panel.plot(
                    [row.limit for row in rows],
                    [abs(row.excess) for row in rows],
                    plotting.MARKERS[index],
                    color=plotting.COLOURS[index],
                    ms=4,
                    label=label,
                )
        panel.plot(
            [row.limit for row in self.rows],
            [1 / row.safe_primes for row in self.rows],
            "--",
            color="0.4",
            linewidth=1,
            label="1 / number of safe primes",
        )
        panel.set(xscale="log", yscale="log", xlabel="Limit on the safe primes")
        panel.set(ylabel="Distance of the success rate from 1/2", title="Textbook Shor with base 2")
        panel.legend(frameon=False)
        return plotting.finish(canvas, path)


def safe_primes(
    limit: inputs.Integer = DEFAULT_LIMIT, *, plot: PathLike | None = None
) -> SafePrimes:
    """Shor's success rate over the pairs of safe primes up to `limit`, from 11 to 10^12.

    >>> study = safe_primes(50)
    >>> study.safe_primes, study.successes, study.pairs
    (5, 3, 6)
    """
    limit = inputs.integer(limit, "--limit", 11, MAX_LIMIT)
    if plot is not None:
        plotting.check_path(plot)
    marks = checkpoints(11, limit)
    odd, twice_odd = _count(marks)
    rows = tuple(map(SafePrimeCount, marks.tolist(), odd.tolist(), twice_odd.tolist()))
    study = SafePrimes(limit, rows[-1].odd_order, rows[-1].twice_odd_order, rows)
    if plot is not None:
        study.plot(plot)
    return study


def _count(marks: Integers) -> tuple[Integers, Integers]:
    """How many safe primes up to each mark are 7 mod 8, and how many are 3 mod 8."""
    limit = int(marks[-1])
    # The sieve would strike out a sieving prime and its double plus one, so those are listed.
    listed = max(23, 2 * math.isqrt(limit) + 1)
    primes = primes_between(2, listed)
    safe = primes[np.isin(primes // 2, primes)]
    counts = {kind: np.searchsorted(safe[safe % 8 == kind], marks, "right") for kind in (7, 3)}
    sieving = primes[(primes > 11) & (primes <= listed // 2)]
    steps = np.array([pow(_WHEEL, -1, prime) for prime in sieving.tolist()], np.int64)
    residues = [r for r in range(3, _WHEEL, 4) if math.gcd(r * (r // 2), _WHEEL) == 1]
    for done, residue in enumerate(residues):
        first = listed + 1 + (residue - listed - 1) % _WHEEL
        for start in range(first, limit + 1, _WHEEL * _SEGMENT):
            progress.report("Sieving safe primes", (done + start / limit) / len(residues))
            alive = _sieve(start, min(_SEGMENT, (limit - start) // _WHEEL + 1), sieving, steps)
            counts[residue % 8] += np.searchsorted(start + _WHEEL * alive, marks, "right")
    return counts[7], counts[3]


def _sieve(start: int, size: int, primes: Integers, steps: Integers) -> Integers:
    """The k below `size` for which p = start + k * wheel is safe; `steps` inverts the wheel."""
    alive = np.ones(size, bool)
    divides_p = -start % primes * steps % primes
    divides_half = (divides_p + steps) % primes
    for prime, a, b in zip(primes.tolist(), divides_p.tolist(), divides_half.tolist(), strict=True):
        alive[a::prime] = False
        alive[b::prime] = False
    return np.flatnonzero(alive).astype(np.int64)
