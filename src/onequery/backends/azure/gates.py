"""The gates that a provider bills, counted in the QIR that it would be sent."""

import re
from collections import Counter
from dataclasses import dataclass

from onequery.common.errors import InputError

RULE = (
    "Gates are counted in the QIR, with every branch taken: a Toffoli as 6 two-qubit and 9 "
    "one-qubit gates, a swap as 3 two-qubit gates."
)

# (one-qubit gates, two-qubit gates, measurements, resets)
_COSTS = {
    **dict.fromkeys(("x", "y", "z", "h", "s", "sx", "t", "rx", "ry", "rz"), (1, 0, 0, 0)),
    **dict.fromkeys(("cx", "cy", "cz", "rxx", "ryy", "rzz"), (0, 1, 0, 0)),
    "ccx": (9, 6, 0, 0),
    "swap": (0, 3, 0, 0),
    "m": (0, 0, 1, 0),
    "mz": (0, 0, 1, 0),
    "mresetz": (0, 0, 1, 1),
    "reset": (0, 0, 0, 1),
}
_CALL = re.compile(r"call void @__quantum__qis__(\w+?)__(?:body|adj)\(")
_QUBITS = re.compile(r'"required_num_qubits"="(\d+)"')


@dataclass(frozen=True)
class Gates:
    """One shot."""

    qubits: int
    one_qubit: int
    two_qubit: int
    measurements: int
    resets: int


def count_gates(qir: str) -> Gates:
    """The gates of a program that has no loops."""
    calls = Counter(match[1] for match in _CALL.finditer(qir))
    if unknown := sorted(calls.keys() - _COSTS.keys()):
        raise InputError(
            f"The circuit uses the gate {unknown[0]}, which has no price here. "
            f"Build it from: {', '.join(_COSTS)}."
        )
    qubits = _QUBITS.search(qir)
    assert qubits is not None
    totals = (sum(_COSTS[name][kind] * n for name, n in calls.items()) for kind in range(4))
    return Gates(int(qubits[1]), *totals)
