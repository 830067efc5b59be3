"""A circuit with every choice made, and its Q# entry expression."""

import math
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

from onequery.circuits import residues
from onequery.circuits.bridge import Interpreter
from onequery.circuits.circuit import SMALL_BITS, Circuit
from onequery.circuits.layout import Layout
from onequery.common.inputs import brief, decimal

DEFAULT_DEVIATION = 0.01
DEFAULT_CUTOFF = 32
# Finer rotations are lost in a double, and the QDK's counter takes them as free.
FINEST_CUTOFF = 50


@dataclass(frozen=True)
class Plan:
    """What is simulated, compiled or counted."""

    circuit: Circuit
    layout: Layout

    @property
    def qft(self) -> str:
        return self.circuit.qft or ("full" if self.circuit.profile == "base" else "semiclassical")

    @property
    def qft_cutoff(self) -> int:
        asked = self.circuit.qft_cutoff or DEFAULT_CUTOFF
        return min(asked, FINEST_CUTOFF, max(1, self.circuit.exponent_bits - 1))

    @property
    def deviation(self) -> float:
        """The chance, at worst, that the arithmetic or the QFT's cut-off spoils the reading."""
        # Each bit past the cut-off is measured up to pi / 2^K out of phase.
        cut_bits = max(0, self.circuit.exponent_bits - 1 - self.qft_cutoff)
        return min(1.0, self.layout.deviation + cut_bits * math.pi / 2 ** (self.qft_cutoff + 1))

    @property
    def interpreter(self) -> Interpreter:
        return Interpreter(self.circuit.profile, self.circuit.row.source)

    def entry(self) -> str:
        """The Q# expression for one query."""
        return f"OrderFinding.FindOrder({self.variant_source()}, {self.source()})"

    def source(self, *, shortcut: bool = False, branch: int = -1) -> str:
        """The Q# `Plan`."""
        circuit, layout = self.circuit, self.layout
        return struct(
            "Plans.Plan",
            Modulus=big(circuit.modulus),
            Bits=circuit.bits,
            Base=big(circuit.base),
            Windows=list(layout.windows),
            SecondBits=circuit.logarithm.second_bits if circuit.logarithm else 0,
            RegisterBits=layout.register_bits,
            MultiplicandWindow=layout.multiplicand_window or 1,
            DoublingBits=layout.doubling_bits,
            InPlace=layout.adder == "in-place",
            Semiclassical=self.qft == "semiclassical",
            QftCutoff=self.qft_cutoff,
            Shortcut=shortcut,
            Branch=big(branch),
        )

    def variant_source(self, *, shortcut: bool = False) -> str:
        """The variant's Q# operation, with its classical data unless only counting."""
        sizes = self.layout.residues
        if sizes is None:
            return self.circuit.row.operation
        records = [] if shortcut else residues.tables(self.circuit, sizes)
        primes = [
            struct("Exponentiation.Residue.System.Prime", **{k: big(v) for k, v in record.items()})
            for record in records
        ]
        system = struct(
            "Exponentiation.Residue.System.System",
            PrimeBits=sizes.prime_bits,
            ExponentWindow=sizes.exponent_window,
            Parts=list(sizes.parts),
            ProductWindow=sizes.product_window,
            OutputWindow=sizes.output_window,
            MaskBits=sizes.mask_bits,
            PrimeCount=sizes.prime_count,
            Primes=f"[{', '.join(primes)}]",
        )
        return self.circuit.row.operation.format(system=system)

    def fields(self) -> dict[str, Any]:
        """The JSON fields that name this circuit."""
        circuit, layout = self.circuit, self.layout
        return {
            "modulus": decimal(circuit.modulus),
            "bits": circuit.bits,
            "variant": circuit.variant,
            # A base is a JSON number unless a double could not hold it.
            "base": circuit.base if circuit.base < 2**53 else decimal(circuit.base),
            "exponent": None if circuit.tradeoff else circuit.exponent,
            "exponent_bits": circuit.exponent_bits,
            "tradeoff": circuit.tradeoff,
            "qft": self.qft,
            "qft_cutoff": self.qft_cutoff,
            "optimize": circuit.optimize,
            "adder": layout.adder,
            "exponent_window": layout.exponent_window,
            "multiplicand_window": layout.multiplicand_window,
            "doubling_bits": layout.doubling_bits,
            "padding": layout.padding,
            "residues": layout.residues
            and asdict(layout.residues) | {"parts": list(layout.residues.parts)},
            "deviation": self.deviation,
            "profile": circuit.profile,
        }

    def describe(self) -> str:
        """This circuit in one line."""
        circuit, layout = self.circuit, self.layout
        cut_off = self.qft_cutoff < circuit.exponent_bits - 1
        parts = [
            circuit.variant,
            f"base {brief(circuit.base)}",
            f"{circuit.exponent_bits} exponent bit" + "s" * (circuit.exponent_bits > 1),
            circuit.tradeoff and f"tradeoff {circuit.tradeoff}",
            f"{self.qft} QFT" + (f" cut off at {self.qft_cutoff}" if cut_off else ""),
            layout.adder and ("AND adders" if layout.adder == "and" else "in-place adders"),
            layout.multiplicand_window
            and f"windows {layout.exponent_window} and {layout.multiplicand_window}",
            layout.padding and f"padding {layout.padding}",
            circuit.profile and f"{circuit.profile} profile",
        ]
        return ", ".join(part for part in parts if part)


@lru_cache(maxsize=64)
def plan_for_budget(circuit: Circuit, deviation: float = DEFAULT_DEVIATION) -> Plan:
    """The plan whose padding, unless given, keeps the deviation within `deviation`."""
    return Plan(circuit, circuit.row.layout(circuit, deviation))


@lru_cache(maxsize=64)
def plan_to_run(circuit: Circuit) -> Plan:
    """The plan to simulate or compile. Each padding bit doubles a superposition, so a small N
    gets little padding unless it is given."""
    if circuit.bits > SMALL_BITS:
        return plan_for_budget(circuit)
    return Plan(circuit, circuit.row.layout(circuit, None))


def big(value: int | list[Any]) -> str:
    """A Q# BigInt, or nested arrays of them. Hexadecimal has no length limit in Python."""
    if isinstance(value, list):
        return f"[{', '.join(map(big, value))}]"
    return f"{value:#x}L"


def struct(name: str, **fields: object) -> str:
    """A Q# struct. Strings are taken as Q# source."""
    values = {k: str(v).lower() if isinstance(v, bool) else v for k, v in fields.items()}
    return f"new {name} {{ {', '.join(f'{k} = {v}' for k, v in values.items())} }}"
