"""What one job on one target would take and cost, and the user's consent to that."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from onequery.backends.azure.choice import Choice
from onequery.backends.azure.prices import Price
from onequery.backends.azure.targets import Target
from onequery.common import consent
from onequery.common.errors import InputError

# H2's two-qubit error. It stands for every device, unless `azure plan` is given another.
ERROR_RATE = 1e-3


@dataclass(frozen=True)
class Offer:
    target: Target
    choice: Choice
    shots: int
    error_rate: float = ERROR_RATE

    @property
    def reason(self) -> str | None:
        """Why the job does not fit, if it does not."""
        most = self.target.max_shots
        if self.choice.reason is None and most and self.shots > most:
            return (
                f"--shots is {self.shots:,}, but {self.target.name} takes at most {most:,} in a "
                "job. Ask for fewer."
            )
        return self.choice.reason

    @property
    def fits(self) -> bool:
        return self.reason is None

    @property
    def qubits(self) -> int | None:
        return self.choice.qubits

    @property
    def profile(self) -> str:
        plan = self.choice.plan
        return (plan and plan.circuit.profile) or self.target.profile

    @property
    def price(self) -> Price | None:
        """None if no circuit fits, as then there are no gates to price."""
        gates = self.choice.gates
        return self.target.tariff(gates, self.shots) if gates else None

    @property
    def error_free(self) -> float | None:
        """The chance that no two-qubit gate of a shot fails. A checker runs no shot."""
        if not self.choice.gates or self.target.kind == "checker":
            return None
        rate = self.error_rate if self.target.noisy else 0.0
        return math.pow(1 - rate, self.choice.gates.two_qubit)

    def fields(self) -> dict[str, Any]:
        plan, gates = self.choice.plan, self.choice.gates
        return {
            "target": self.target.name,
            "kind": self.target.kind,
            "fits": self.fits,
            "reason": self.reason,
            "qubits": self.qubits,
            "target_qubits": self.target.qubits,
            "profile": self.profile,
            "variant": plan and plan.circuit.variant,
            "circuit": plan and plan.fields(),
            "gates": gates and {k: v for k, v in asdict(gates).items() if k != "qubits"},
            "shots": self.shots,
            "paid": self.target.paid,
            "price": self.price and self.price.fields(),
            "error_rate": self.error_rate if self.target.noisy else 0.0,
            "error_free_chance": self.error_free,
        }

    def warning(self) -> str | None:
        if self.error_free is None or self.error_free >= 0.5:
            return None
        return (
            f"Expect mostly noise: at a two-qubit error rate of {self.error_rate:g}, the chance "
            f"that a shot sees no gate error is {chance(self.error_free)}."
        )


def chance(value: float) -> str:
    """
    >>> chance(0.039), chance(7.3e-9), chance(0.0)
    ('3.9%', '7e-09', '<1e-99')
    """
    if value < 1e-99:
        return "<1e-99"
    return f"{value:.1%}" if value >= 0.001 else f"{value:.0e}"


class Purse:
    """Lets paid jobs through. `yes` stands for one job; each further one is asked for anew."""

    def __init__(self, yes: object) -> None:
        if not isinstance(yes, bool | None):
            raise InputError(f"yes is a {type(yes).__name__}, but it must be True or False.")
        self._yes, self._spent = bool(yes), False

    def approve(self, offer: Offer) -> None:
        """Return only if the job is free or agreed to."""
        if not offer.target.paid:
            return
        assert offer.price is not None
        job = f"{offer.shots:,} shot{'s' * (offer.shots > 1)} on {offer.target.name}"
        cost = f"The price of {job} is {offer.price.describe()}."
        if self._yes and self._spent:
            raise InputError(f"--yes covers one paid job, so no further one was sent. {cost}")
        if not self._yes:
            terms = " ".join(filter(None, (cost, offer.warning())))
            answer = consent.ask(f"{terms}\nSubmit {'another' if self._spent else 'this'} job?")
            if answer is None:
                raise InputError(
                    f"{terms} A paid job needs your consent, so nothing was sent. "
                    "Add --yes (in Python, yes=True) to accept the price."
                )
            if not answer:
                raise InputError(f"The job of {job} was declined, and was not sent.")
        self._spent = True
