"""Base and Adaptive_RI QIR, read into a flat list of gates."""

import math
import re
import struct
from dataclasses import dataclass
from typing import NamedTuple

from onequery.common.errors import InputError

Conditions = tuple[tuple[int, bool], ...]

# These equal an rz up to a global phase.
_ANGLES = {
    "z": math.pi,
    "s": math.pi / 2,
    "s__adj": -math.pi / 2,
    "t": math.pi / 4,
    "t__adj": -math.pi / 4,
}
_PLAIN = ("x", "cx", "ccx", "swap", "cz", "h", "reset")
GATES = (*_PLAIN, *_ANGLES, "rz", "m", "mresetz")

_CALL = re.compile(r"call void @__quantum__qis__(\w+?)(?:__body)?\((.*)\)")
_POINTER = re.compile(r"\(i64 (\d+) to|\* (null)")
_READ = re.compile(r"(%\w+) = call .*@__quantum__\w+?__read_result\w*\((.*)\)")
_NEGATE = re.compile(r"(%\w+) = (?:icmp eq i1 (%\w+), false|xor i1 (%\w+), true)")
_BRANCH = re.compile(r"br (?:i1 (%\w+), label %(\w+), )?label %(\w+)")
_IGNORED = re.compile(r"ret |call void @__quantum__rt__(initialize|array_record_output)\(|$")


class Gate(NamedTuple):
    name: str
    """x, cx, ccx, swap, cz, rz, h, m or reset."""
    qubits: tuple[int, ...]
    angle: float = 0.0
    result: int = 0
    conditions: Conditions = ()
    """The gate applies if each of these results has this value."""


@dataclass(frozen=True)
class Program:
    qubits: int
    results: int
    gates: list[Gate]
    output: list[int]
    """The results that make up a reading, least significant first."""


def parse(qir: str) -> Program:
    """The gates of `qir`. Anything that is not simulated exactly is refused by name."""
    start = qir.index("{\n", qir.index("define ")) + 2
    gates: list[Gate] = []
    output: list[int] = []
    seen: dict[str, tuple[Gate, ...]] = {}  # Most lines occur many times.
    flow = _Flow()
    for line in qir[start : qir.index("\n}", start)].split("\n"):
        found = seen.get(line)
        if found is None and (call := _CALL.search(line)):
            found = seen[line] = _gates(call[1], call[2])
        if found is None:
            if "result_record_output" in line:
                output.append(_pointers(line)[0])
            else:
                flow.follow(line.strip())
        elif not flow.conditions:
            gates += found
        elif found[0].name in ("h", "m", "reset"):
            raise _unsupported(f"{found[0].name} under a branch")
        else:
            gates += [gate._replace(conditions=flow.conditions) for gate in found]
    # Nothing after the last measurement can change a reading.
    while gates and gates[-1].name != "m":
        gates.pop()
    qubits, results = (_required(qir, kind) for kind in ("qubits", "results"))
    return Program(qubits, results, gates, output)


class _Flow:
    """Follows nested if/else on measurement results, to know each block's conditions."""

    def __init__(self) -> None:
        self.conditions: Conditions = ()
        self.tests: dict[str, tuple[int, bool]] = {}
        self.ways_in: dict[str, list[Conditions]] = {}
        self.entered: set[str] = set()

    def follow(self, line: str) -> None:
        if line.endswith(":"):
            self.entered.add(line[:-1])
            self.conditions = _merged(self.ways_in.get(line[:-1], [()]))
        elif read := _READ.match(line):
            self.tests[read[1]] = _pointers(read[2])[0], True
        elif negate := _NEGATE.match(line):
            result, value = self.tests[negate[2] or negate[3]]
            self.tests[negate[1]] = result, not value
        elif branch := _BRANCH.match(line):
            if branch[1]:
                result, value = self.tests[branch[1]]
                self._leave(branch[2], ((result, value),))
                self._leave(branch[3], ((result, not value),))
            else:
                self._leave(branch[3], ())
        elif not _IGNORED.match(line):
            raise _unsupported(f"the instruction `{line[:60]}`")

    def _leave(self, block: str, extra: Conditions) -> None:
        if block in self.entered:
            raise _unsupported("a loop")
        self.ways_in.setdefault(block, []).append(self.conditions + extra)


def _merged(ways: list[Conditions]) -> Conditions:
    if len(ways) == 1:
        return ways[0]
    first, second = ways[:2]
    if len(ways) == 2 and first and second == (*first[:-1], (first[-1][0], not first[-1][1])):
        return first[:-1]
    raise _unsupported("branches that are not a plain if/else")


def _gates(name: str, arguments: str) -> tuple[Gate, ...]:
    operands = _pointers(arguments)
    if name in _PLAIN:
        return (Gate(name, operands),)
    if name in _ANGLES:
        return (Gate("rz", operands, _ANGLES[name]),)
    if name == "rz":
        return (Gate("rz", operands, _double(arguments.split()[1].rstrip(","))),)
    if name in ("m", "mresetz"):
        measure = Gate("m", operands[:1], result=operands[1])
        return (measure,) if name == "m" else (measure, Gate("reset", operands[:1]))
    raise _unsupported(f"the gate {name}")


def _pointers(text: str) -> tuple[int, ...]:
    return tuple(int(number or 0) for number, _ in _POINTER.findall(text))


def _double(text: str) -> float:
    if text.startswith("%"):
        raise _unsupported("an angle computed at run time")
    return struct.unpack(">d", bytes.fromhex(text[2:]))[0] if text[:2] == "0x" else float(text)


def _required(qir: str, kind: str) -> int:
    marker = f'"required_num_{kind}"="'
    start = qir.rindex(marker) + len(marker)
    return int(qir[start : qir.index('"', start)])


def _unsupported(what: str) -> InputError:
    return InputError(
        f"The compiled circuit has {what}, which the fast backend and noise do not take. "
        f"They take {', '.join(GATES)}. Use --backend qdk with no noise."
    )
