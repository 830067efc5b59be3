"""The noise model that both simulators share."""

from dataclasses import dataclass

from onequery.common import inputs
from onequery.common.errors import InputError


@dataclass(frozen=True)
class Noise:
    """Errors on the compiled circuit.

    After each gate, each qubit that it touches suffers X, Y or Z with total probability `gate`.
    Each recorded measurement is wrong with probability `readout`. Resets and idling are perfect.
    """

    gate: float = 0.0
    readout: float = 0.0

    def __post_init__(self) -> None:
        for name in ("gate", "readout"):
            rate = inputs.real(getattr(self, name), f"The {name} error of --noise", 0, 1)
            object.__setattr__(self, name, rate)

    @classmethod
    def parse(cls, value: "Noise | float | str | None") -> "Noise":
        """One rate for both, or the text GATE/READOUT.

        >>> Noise.parse("1e-4/0.01")
        Noise(gate=0.0001, readout=0.01)
        """
        if value is None or isinstance(value, Noise):
            return value or cls()
        if isinstance(value, str) and "," in value:
            raise InputError(
                f"--noise is {inputs.quoted(value)}, but it must be one rate, like 0.001, "
                "or GATE/READOUT, like 0.001/0.01."
            )
        gate, _, readout = value.partition("/") if isinstance(value, str) else (value, "", "")
        return cls(gate, readout or gate)  # type: ignore[arg-type]

    def __bool__(self) -> bool:
        return bool(self.gate or self.readout)

    def __str__(self) -> str:
        return f"{self.gate:g}" if self.gate == self.readout else f"{self.gate:g}/{self.readout:g}"
