"""What a backend is: circuit, shots and seed in, readings out."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypedDict

from onequery.backends.noise import Noise
from onequery.circuits.circuit import Circuit, CircuitOptions, as_circuit
from onequery.circuits.plan import Plan
from onequery.common.inputs import Integer


class BackendOptions(TypedDict, total=False):
    """The keywords that choose and set up a backend."""

    backend: str | None
    noise: Noise | float | str | None
    max_bits: Integer | None
    max_memory: float | str | None
    factors: Iterable[Integer] | str | None
    order: Integer | None
    workspace: Any
    """An `azure.quantum.Workspace`."""
    resource_id: str | None
    yes: bool | None
    timeout: float | str | None
    qubits: Integer | None


class RunOptions(CircuitOptions, BackendOptions, total=False):
    """The keywords of a function that builds a circuit and runs it."""


@dataclass(frozen=True)
class Run:
    """What a backend did."""

    plan: Plan
    backend: str
    counts: Mapping[int, int]
    """Reading -> number of shots."""
    notes: tuple[str, ...] = ()
    """Sentences that every result from this run must show."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """JSON fields that every result from this run must carry."""
    spoiled: int = 0
    """Shots that ran and gave no reading."""
    noisy: bool = False
    """The readings may be noise, so that a factor from them may be luck."""
    syntax_check: bool = False
    """The program was only compiled, and accepted. There are no counts."""


class Backend(ABC):
    seeded = True
    """Whether the seed decides the readings."""
    shots_per_run = 1
    """What `factor` asks for at a time, unless told."""

    def expect(self, modulus: int, recovery: str) -> None:  # noqa: B027
        """Hear what the coming runs are for, in case another process must finish the work."""

    def circuit(self, subject: Circuit | Integer, options: CircuitOptions) -> Circuit:
        """The circuit to run here. A backend may fill in the options that the user left open."""
        return as_circuit(subject, options)

    @abstractmethod
    def run(self, circuit: Circuit, shots: int, seed: int) -> Run:
        """Run `circuit`, or refuse it before any work starts."""


def split_options(options: RunOptions) -> tuple[CircuitOptions, BackendOptions]:
    """An unknown keyword goes with the circuit's, whose check names it."""
    circuit: Any = {k: v for k, v in options.items() if k not in BackendOptions.__annotations__}
    backend: Any = {k: v for k, v in options.items() if k in BackendOptions.__annotations__}
    return circuit, backend
