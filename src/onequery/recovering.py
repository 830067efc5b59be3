"""`recover`: factors from an order or from readings, with no circuit run."""

from dataclasses import dataclass
from typing import Any

from onequery import recovery as recoveries
from onequery.common import inputs
from onequery.common.errors import InputError
from onequery.common.inputs import Integer, brief, decimal
from onequery.common.report import Block, Facts, Report
from onequery.recovery import Outcome
from onequery.steps import Step, product


@dataclass(frozen=True, repr=False)
class Recovery(Report):
    """What one order, one reading or many readings say about N."""

    modulus: int
    base: int
    recovery: str
    outcome: Outcome
    readings: tuple[int, ...] = ()
    exponent_bits: int | None = None

    @property
    def factors(self) -> tuple[int, ...]:
        """Ascending, with product N; empty if there are none."""
        return self.outcome.factors

    @property
    def reason(self) -> str | None:
        return None if self.factors else self.outcome.detail

    @property
    def ok(self) -> bool:
        return bool(self.factors)

    def fields(self) -> dict[str, Any]:
        return {
            **self._step().fields(),
            "base": self.base if self.base < 2**53 else decimal(self.base),
            "exponent_bits": self.exponent_bits,
            "recovery": self.recovery,
            "complete": self.outcome.complete,
            "reason": self.reason,
        }

    def blocks(self) -> list[Block]:
        facts = self._step().facts()
        if self.factors and not self.outcome.complete:
            facts.append(("note", "not every factor is prime; `onequery factor` goes on"))
        return [product(self.modulus, self.factors), Facts(facts)]

    def _step(self) -> Step:
        return Step.of(self.modulus, self.outcome, self.readings, self.exponent_bits)


def recover(
    modulus: Integer,
    *,
    order: Integer | None = None,
    reading: Integer | None = None,
    exponent_bits: Integer | None = None,
    base: Integer | None = None,
    recovery: str = "paper",
    no_shortcuts: bool = False,
) -> Recovery:
    """Factors of N from the `order` of the base or a divisor of it, or from one `reading`.

    >>> recover(1081, order=23).factors
    (23, 47)
    """
    number = inputs.modulus(modulus)
    recovery = inputs.choice(recovery, "--recovery", recoveries.RECOVERIES)
    if (order is None) == (reading is None):
        raise InputError("recover needs exactly one of --order and --reading.")
    unit = inputs.coprime_base(2 if base is None else base, number)
    if order is not None:
        if exponent_bits is not None:
            raise InputError("--exponent-bits describes a reading. Leave it out with --order.")
        divisor = inputs.integer(order, "--order", 1, 1 << inputs.MAX_EXPONENT_BITS)
        outcome = recoveries.from_order(
            number, divisor, base=unit, recovery=recovery, shortcuts=not no_shortcuts
        )
        return Recovery(number, unit, recovery, outcome)

    if exponent_bits is None:
        raise InputError(
            "A reading j stands for j / 2^m, and m was not given. Add --exponent-bits; "
            f"the standard circuit for this N has {2 * number.bit_length()}."
        )
    bits = inputs.integer(exponent_bits, "--exponent-bits", 1, inputs.MAX_EXPONENT_BITS)
    value = inputs.integer(reading, "--reading")
    if value >> bits:
        raise InputError(
            f"The reading {brief(value)} has {value.bit_length()} bits, more than the {bits} of "
            "--exponent-bits. Check both."
        )
    outcome = recoveries.from_reading(
        number, value, bits, base=unit, recovery=recovery, shortcuts=not no_shortcuts
    )
    return Recovery(number, unit, recovery, outcome, (value,), bits)
