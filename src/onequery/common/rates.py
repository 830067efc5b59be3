"""Success rates with their uncertainty."""

import math
from dataclasses import dataclass

_Z = 1.959964  # two-sided 95%


@dataclass(frozen=True)
class Rate:
    """`successes` out of `trials`."""

    successes: int
    trials: int

    @property
    def value(self) -> float:
        return self.successes / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, which stays sensible at rates of 0 and 1."""
        scale = self.trials + _Z**2
        centre = (self.successes + _Z**2 / 2) / scale
        half = _Z * math.sqrt(self.successes * (1 - self.value) + _Z**2 / 4) / scale
        return (
            centre - half if self.successes else 0.0,
            centre + half if self.successes < self.trials else 1.0,
        )

    def beats(self, other: "Rate") -> bool:
        """Whether this rate's whole interval lies above the other's."""
        return self.interval[0] > other.interval[1]

    def __str__(self) -> str:
        low, high = self.interval
        return f"{self.value:.1%} ({low:.1%} to {high:.1%})"
