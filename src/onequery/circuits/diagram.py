"""The QDK's own drawing of a small circuit."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from onequery.circuits.counting import count
from onequery.circuits.plan import plan_to_run
from onequery.common.errors import InputError

if TYPE_CHECKING:
    from onequery.circuits.circuit import Circuit

MAX_BITS = 6
MAX_GATES = 2_000


@dataclass(frozen=True, repr=False)
class Diagram:
    """Prints as text. In a notebook with `qdk[jupyter]` it shows as the QDK's circuit widget."""

    text: str
    data: str

    def json(self) -> str:
        """The diagram in the QDK's format, as `qdk.widgets.Circuit` expects it."""
        return self.data

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **options: Any) -> Any:
        try:
            from qsharp_widgets import Circuit as Widget
        except ImportError:
            return {"text/plain": self.text}
        return Widget(self)._repr_mimebundle_(**options)


def draw(circuit: "Circuit") -> Diagram:
    # A drawing cannot follow a branch, so it shows the Base profile's circuit.
    plan = plan_to_run(circuit.replace(profile="base", qft="full"))
    if circuit.bits <= MAX_BITS:
        counts = count(plan)
        if counts.toffolis + counts.t_gates + counts.rotations <= MAX_GATES:
            return Diagram(*plan.interpreter.draw(plan.entry()))
    raise InputError(
        f"{circuit!r} is too large to draw: the limit is {MAX_BITS} bits and {MAX_GATES:,} "
        "Toffolis and rotations. Try Circuit(15, exponent=3)."
    )
