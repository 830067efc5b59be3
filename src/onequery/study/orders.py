"""The paper's Table I and Lemma 1, by enumeration beside their formulas."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from onequery.common import inputs, plotting, progress
from onequery.common.errors import InputError
from onequery.common.files import PathLike
from onequery.common.report import Block, Facts, Report, Table
from onequery.recovery import from_order, is_prime
from onequery.study.sieve import Integers, power

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_MODULUS = 10**8
_CHUNK = 1 << 16


@dataclass(frozen=True)
class OrderRow:
    """A row of Table I: how many bases have one order."""

    name: str
    order: int
    counted: int
    formula: str
    predicted: int


@dataclass(frozen=True)
class DivisorRow:
    """How many t in 1..r make t / r have the denominator `divisor`, and what it gives."""

    divisor: int
    counted: int
    method: str | None


@dataclass(frozen=True, repr=False)
class Orders(Report):
    """The orders modulo N = (2 q1 + 1)(2 q2 + 1), and what an exact query of base 2 returns."""

    modulus: int
    factors: tuple[int, int]
    rows: tuple[OrderRow, ...]
    order_of_two: int
    divisors: tuple[DivisorRow, ...]
    failure_rate: float
    predicted_failure_rate: float
    shor_success_rate: float
    """The share of all bases whose true order lets Shor's step split N."""

    @property
    def agrees(self) -> bool:
        """Whether the enumeration bears out both the table and the lemma."""
        return (
            all(row.counted == row.predicted for row in self.rows)
            and self.order_of_two in (self.rows[-2].order, self.rows[-1].order)
            and math.isclose(self.failure_rate, self.predicted_failure_rate)
        )

    @property
    def ok(self) -> bool:
        return self.agrees

    def fields(self) -> dict[str, Any]:
        return {
            "modulus": str(self.modulus),
            "factors": [str(factor) for factor in self.factors],
            "rows": [{**vars(row), "order": str(row.order)} for row in self.rows],
            "order_of_two": str(self.order_of_two),
            "divisors": [{**vars(row), "divisor": str(row.divisor)} for row in self.divisors],
            "failure_rate": self.failure_rate,
            "predicted_failure_rate": self.predicted_failure_rate,
            "shor_success_rate": self.shor_success_rate,
            "agrees": self.agrees,
        }

    def blocks(self) -> list[Block]:
        p1, p2 = self.factors
        table = [
            (row.name, str(row.order), f"{row.counted:,}", row.formula, f"{row.predicted:,}")
            for row in self.rows
        ]
        lemma = [
            (str(row.divisor), f"{row.counted:,}", row.method or "none") for row in self.divisors
        ]
        return [
            f"N = {self.modulus} = {p1} x {p2}, so q1 = {p1 // 2} and q2 = {p2 // 2}. "
            "This study enumerates classically and makes no query.",
            "Table I: the bases of each order.",
            Table(("Order", "Value", "Counted", "Formula", "Predicted"), table),
            f"Lemma 1: the order of 2 is r = {self.order_of_two}, "
            "and a query returns d = r / gcd(t, r) for a uniform t.",
            Table(("d", "Values of t", "Step that factors N"), lemma),
            Facts(
                [
                    ("One query fails", f"{self.failure_rate:.4g}"),
                    ("1 / (q1 q2)", f"{self.predicted_failure_rate:.4g}"),
                    ("Shor's step works", f"for {self.shor_success_rate:.1%} of bases"),
                    ("Agrees with the paper", "yes" if self.agrees else "no"),
                ]
            ),
        ]

    def plot(self, path: PathLike | None = None) -> "Figure":
        """The table and the lemma as bars, saved to `path` if one is given."""
        canvas, (left, right) = plotting.figure(2)
        names = [f"${row.name.replace('q', 'q_')}$" for row in self.rows]
        left.bar(
            names, [row.counted for row in self.rows], color=plotting.COLOURS[0], label="Counted"
        )
        left.plot(names, [row.predicted for row in self.rows], "kD", ms=5, label="Table I")
        left.set(yscale="log", xlabel="Order", ylabel="Number of bases", ylim=(0.5, None))
        left.set_title(f"Orders modulo {self.modulus}")
        for works, label in ((True, "Gives the factors"), (False, "Needs another query")):
            bars = {
                place: row.counted / self.order_of_two
                for place, row in enumerate(self.divisors)
                if bool(row.method) == works
            }
            right.bar(
                list(bars), list(bars.values()), color=plotting.COLOURS[not works], label=label
            )
        name_of = {row.order: name for row, name in zip(self.rows, names, strict=True)}
        right.set_xticks(range(len(self.divisors)), [name_of[row.divisor] for row in self.divisors])
        right.set(yscale="log", xlabel="Divisor $d$ returned", ylabel="Probability")
        right.set(ylim=(0.5 / self.order_of_two, 2), title="One exact query with base 2")
        for panel in (left, right):
            panel.legend(frameon=False, loc="upper left")
            panel.grid(False, axis="x")
        return plotting.finish(canvas, path)


def orders(modulus: inputs.Integer, *, plot: PathLike | None = None) -> Orders:
    """Count the orders of all bases modulo a safe semiprime of up to 10^8.

    >>> study = orders(77)
    >>> study.order_of_two, study.agrees
    (30, True)
    """
    modulus = inputs.modulus(modulus)
    p1, p2 = _safe_factors(modulus)
    if plot is not None:
        plotting.check_path(plot)
    q1, q2 = p1 // 2, p2 // 2
    formulas = [
        ("1", 1, "1", 1),
        ("2", 2, "3", 3),
        ("q1", q1, "q1 - 1", q1 - 1),
        ("q2", q2, "q2 - 1", q2 - 1),
        ("2 q1", 2 * q1, "3 (q1 - 1)", 3 * (q1 - 1)),
        ("2 q2", 2 * q2, "3 (q2 - 1)", 3 * (q2 - 1)),
        ("q1 q2", q1 * q2, "(q1 - 1)(q2 - 1)", (q1 - 1) * (q2 - 1)),
        ("2 q1 q2", 2 * q1 * q2, "3 (q1 - 1)(q2 - 1)", 3 * (q1 - 1) * (q2 - 1)),
    ]
    counts: Counter[int] = Counter()
    splits = 0
    for bases in _chunks(modulus - 1, "Finding the order of every base"):
        found, works = _orders(bases[(bases % p1 != 0) & (bases % p2 != 0)], q1, q2, modulus)
        counts += _tally(found)
        splits += int(works.sum())
    order = int(_orders(np.array([2]), q1, q2, modulus)[0][0])
    divisors = _divisors(modulus, order)
    study = Orders(
        modulus=modulus,
        factors=(p1, p2),
        rows=tuple(OrderRow(name, r, counts[r], text, n) for name, r, text, n in formulas),
        order_of_two=order,
        divisors=divisors,
        failure_rate=sum(row.counted for row in divisors if not row.method) / order,
        predicted_failure_rate=1 / (q1 * q2),
        shor_success_rate=splits / counts.total(),
    )
    if plot is not None:
        study.plot(plot)
    return study


def _safe_factors(modulus: int) -> tuple[int, int]:
    if modulus > MAX_MODULUS:
        raise InputError(
            f"N is {inputs.brief(modulus)}, but this study visits every base, so its limit is "
            f"{MAX_MODULUS:,}. Try 1081, or a number from `onequery semiprime --bits 20`."
        )
    p1 = next((n for n in range(2, math.isqrt(modulus) + 1) if modulus % n == 0), 1)
    p2 = modulus // p1
    if not (5 < p1 < p2 and is_prime(p2) and is_prime(p1 // 2) and is_prime(p2 // 2)):
        raise InputError(
            f"N is {modulus}, but Table I is for a product of two distinct safe primes above 5. "
            "Try 77 or 1081, or a number from `onequery semiprime --bits 20`."
        )
    return p1, p2


def _orders(bases: Integers, q1: int, q2: int, modulus: int) -> tuple[Integers, Any]:
    """Each base's order, and whether Shor's step works for it."""
    first = power(bases, q1, modulus)
    odd_powers = {
        1: bases,
        q1: first,
        q2: power(bases, q2, modulus),
        q1 * q2: power(first, q2, modulus),
    }
    found, works = np.zeros_like(bases), np.zeros(len(bases), bool)
    for odd, value in odd_powers.items():
        found[(found == 0) & (value == 1)] = odd
        even = (found == 0) & (value * value % modulus == 1)
        found[even] = 2 * odd
        works |= even & (value != modulus - 1)
    return found, works


def _divisors(modulus: int, order: int) -> tuple[DivisorRow, ...]:
    counts: Counter[int] = Counter()
    for numerators in _chunks(order, "Reducing every fraction t / r"):
        counts += _tally(order // np.gcd(numerators, order))
    return tuple(DivisorRow(d, counts[d], from_order(modulus, d).method) for d in sorted(counts))


def _chunks(last: int, activity: str) -> Iterator[Integers]:
    for start in range(1, last + 1, _CHUNK):
        progress.report(activity, start / last)
        yield np.arange(start, min(start + _CHUNK, last + 1), dtype=np.int64)


def _tally(values: Integers) -> Counter[int]:
    distinct, counts = np.unique(values, return_counts=True)
    return Counter(dict(zip(distinct.tolist(), counts.tolist(), strict=True)))
