"""Picks adders and windows for the variants that multiply whole registers.

The formulas here only steer the search. Every reported cost is counted from the Q#.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from onequery.circuits.layout import Layout, cut, cut_counts

if TYPE_CHECKING:
    from onequery.circuits.circuit import Circuit

WIDEST_WINDOW = 8
SIMULATED_PADDING = 3
FOURIER_CUTOFF = 52  # As in Arithmetic/FourierBasis.qs.


@dataclass(frozen=True)
class Prices:
    """Toffolis for the building blocks of one circuit."""

    adder: str
    measured: bool

    @classmethod
    def of(cls, circuit: "Circuit") -> "Prices":
        # Uncomputed by Toffolis, a temporary AND saves nothing and costs a qubit.
        lean = circuit.optimize == "qubits" or not circuit.measures_ancillas
        return cls(circuit.adder or ("in-place" if lean else "and"), circuit.measures_ancillas)

    def add(self, bits: int) -> int:
        return bits if self.adder == "and" and self.measured else 2 * bits

    def carries(self, bits: int) -> int:
        return bits if self.adder == "and" else 0

    def lookup(self, address: int) -> int:
        return ((1 << address) - address - 1) * (1 if self.measured else 2)

    def unlookup(self, address: int) -> int:
        if not self.measured:
            return self.lookup(address)
        return self.lookup(address // 2) + self.lookup(address - address // 2)

    def lookup_add(self, address: int, bits: int) -> int:
        return self.lookup(address) + self.add(bits) + self.unlookup(address)


def score(circuit: "Circuit", toffolis: int, qubits: int) -> int:
    """What the search lowers. For qubits it is the product, so that one is not bought dearly."""
    return toffolis * (qubits if circuit.optimize == "qubits" else 1)


def exponent_windows(circuit: "Circuit") -> range:
    """The exponent windows to try. None is wider than half of N."""
    given = circuit.exponent_window
    return range(given or 1, (given or min(WIDEST_WINDOW, circuit.bits // 2)) + 1)


def multiplicand_windows(circuit: "Circuit") -> range:
    """The multiplicand windows to try. A table over all of a small N would do the multiplying."""
    given = circuit.multiplicand_window
    return range(given or 1, (given or min(WIDEST_WINDOW, (circuit.bits + 1) // 2)) + 1)


def ripple(circuit: "Circuit", budget: float | None) -> Layout:
    # Exponent bit i takes 2^i doublings; a multiplication costs as much as 2n of them.
    doubling = (2 * circuit.bits - 1).bit_length() if circuit.base == 2 else 0
    return Layout(
        (1,) * circuit.exponent_bits,
        circuit.bits,
        adder=Prices.of(circuit).adder,
        doubling_bits=min(doubling, circuit.exponent_bits - 1),
    )


def fourier(circuit: "Circuit", budget: float | None) -> Layout:
    n, m = circuit.bits, circuit.exponent_bits
    # Each row of a QFT past the cut-off loses less than pi / 2^cut-off of phase.
    rows = (m - 1) * (8 * n + 4) * max(0, n - FOURIER_CUTOFF)
    return Layout((1,) * m, n, deviation=rows * math.pi / 2**FOURIER_CUTOFF, spread_bits=n + 1)


def windowed(circuit: "Circuit", budget: float | None) -> Layout:
    n, m, prices = circuit.bits, circuit.exponent_bits, Prices.of(circuit)

    def multiplication(width: int, step: int) -> int:
        upper = sum(c * prices.lookup_add(width + w, 4 * n) for w, c in cut_counts(n - step, step))
        return 2 * upper + prices.lookup(width + step) + prices.unlookup(width + step)

    def cost(choice: tuple[int, int, int, int]) -> int:
        first, width, step, doubling = choice
        middle = cut_counts(m - first - doubling, width)
        toffolis = (
            prices.lookup(first)
            + sum(count * multiplication(size, step) for size, count in middle)
            + (2**doubling - 1) * (n + prices.add(2 * n))
        )
        return score(circuit, toffolis, 4 * n + prices.carries(n) + 2 * width + step)

    doublings = range(n.bit_length() + 3 if circuit.base == 2 else 1)
    choices = [(*c, d) for c in _window_choices(circuit) for d in doublings if c[0] + d <= m]
    first, width, step, doubling = min(choices, key=cost)
    return Layout(
        (first, *cut(m - first - doubling, width), *[1] * doubling),
        n,
        adder=prices.adder,
        exponent_window=width,
        multiplicand_window=step,
        doubling_bits=doubling,
    )


def coset(circuit: "Circuit", budget: float | None) -> Layout:
    n, m, prices = circuit.bits, circuit.exponent_bits, Prices.of(circuit)

    def wrong_branches(choice: tuple[int, int, int], padding: int) -> float:
        # Each addition spoils at most one branch in 2^padding (Gidney, arXiv:1905.08488).
        first, width, step = choice
        return 2 * -(-(m - first) // width) * -(-(n + padding) // step) * 0.5**padding

    def padding_for(choice: tuple[int, int, int]) -> int:
        if circuit.padding is not None or budget is None:
            return circuit.padding or SIMULATED_PADDING
        padding = 1
        while 2 * math.sqrt(wrong_branches(choice, padding)) > budget:
            padding += 1
        return padding

    def cost(choice: tuple[int, int, int]) -> int:
        first, width, step = choice
        size = n + padding_for(choice)
        toffolis = prices.lookup(first) + sum(
            2 * windows * slices * prices.lookup_add(exponent + factor, size)
            for exponent, windows in cut_counts(m - first, width)
            for factor, slices in cut_counts(size, step)
        )
        return score(circuit, toffolis, 3 * size + prices.carries(size) + 2 * width + step)

    best = first, width, step = min(_window_choices(circuit), key=cost)
    padding = padding_for(best)
    return Layout(
        (first, *cut(m - first, width)),
        2 * (n + padding),
        adder=prices.adder,
        exponent_window=width,
        multiplicand_window=step,
        padding=padding,
        deviation=min(1.0, 2 * math.sqrt(wrong_branches(best, padding))),
        wrong_branches=min(1.0, wrong_branches(best, padding)),
        spread_bits=2 * padding,
    )


def _window_choices(circuit: "Circuit") -> Iterator[tuple[int, int, int]]:
    """(first window, later windows, multiplicand window)."""
    for width in exponent_windows(circuit):
        for step in multiplicand_windows(circuit):
            # With no multiplicand in its address, the first table can take more of the exponent.
            first = circuit.exponent_window or min(width + step, circuit.bits // 2)
            yield min(first, circuit.exponent_bits), width, step
