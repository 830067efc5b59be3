"""The providers' published price formulas."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from onequery.backends.azure.gates import Gates

DATE = "2026-08"
SOURCE = "https://learn.microsoft.com/azure/quantum/pricing"
USD_PER_HQC = 125_000 / 10_000
# Rigetti bills time and publishes no rule for it, so these two are our own round figures.
SECONDS_PER_GATE = 100e-9
SECONDS_PER_SHOT = 1e-3


@dataclass(frozen=True)
class Price:
    """An estimate for one job. `amount` is None where no formula is known."""

    amount: float | None
    unit: str
    usd: float | None
    formula: str

    def fields(self) -> dict[str, Any]:
        return {**asdict(self), "estimate": True, "date": DATE, "source": SOURCE}

    def __str__(self) -> str:
        if not self.amount:
            return "unknown" if self.amount is None else "free"
        if self.unit == "USD":
            return f"USD {self.amount:,.2f}"
        credits = f"{self.amount:,.1f} {self.unit}"
        return credits if self.usd is None else f"{credits} (USD {self.usd:,.0f})"

    def describe(self) -> str:
        """The price with its standing."""
        return f"{self}, an estimate from the prices of {DATE}" if self.amount else str(self)


Tariff = Callable[[Gates, int], Price]


def free(gates: Gates, shots: int) -> Price:
    return Price(0.0, "USD", 0.0, "no charge")


def unknown(gates: Gates, shots: int) -> Price:
    return Price(None, "USD", None, "none is known for this target; ask the provider")


def quantinuum(gates: Gates, shots: int, *, emulator: bool = False) -> Price:
    others = gates.qubits + gates.measurements + gates.resets
    credits = 5 + shots * (gates.one_qubit + 10 * gates.two_qubit + 5 * others) / 5000
    formula = (
        "H2's 5 + shots x (one-qubit gates + 10 x two-qubit gates + 5 x preparations, "
        "measurements and resets) / 5000"
    )
    if emulator:
        return Price(round(credits, 2), "eHQC", None, f"{formula}, in a plan's emulator credits")
    formula += f", at the Standard plan's USD {USD_PER_HQC:.2f} per HQC"
    return Price(round(credits, 2), "HQC", round(credits * USD_PER_HQC, 2), formula)


def _ionq(one: float, two: float, minimum: float, gates: Gates, shots: int) -> Price:
    # The source both adds the minimum and calls it a floor. Adding it cannot come out too low.
    usd = round(minimum + shots * (one * gates.one_qubit + two * gates.two_qubit), 2)
    formula = f"{minimum:g} + shots x ({one:g} x one-qubit gates + {two:g} x two-qubit gates)"
    return Price(usd, "USD", usd, formula)


def rigetti(gates: Gates, shots: int) -> Price:
    seconds = shots * (SECONDS_PER_SHOT + SECONDS_PER_GATE * (gates.one_qubit + gates.two_qubit))
    usd = round(0.02 * math.ceil(seconds / 0.01), 2)
    formula = (
        "0.02 per 10 ms of execution; the time is our guess of 100 ns a gate and 1 ms a shot, "
        "before routing"
    )
    return Price(usd, "USD", usd, formula)


quantinuum_emulator = partial(quantinuum, emulator=True)
aria = partial(_ionq, 0.000220, 0.000975, 97.50)
forte = partial(_ionq, 0.0001645, 0.001121, 168.195)
