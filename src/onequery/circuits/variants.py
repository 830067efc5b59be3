"""The table of variants. A new one is a Q# file and a row here."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import TYPE_CHECKING

from onequery.circuits import residues, tuning
from onequery.circuits.bridge import Interpreter, QdkError
from onequery.circuits.layout import Layout, cut
from onequery.common import files, inputs
from onequery.common.errors import InputError

if TYPE_CHECKING:
    from onequery.circuits.circuit import Circuit

TUNING = ("adder", "exponent_window", "multiplicand_window", "padding", "tradeoff")
"""The options that only some variants take."""

MAX_SOURCE_BYTES = 1 << 20


@dataclass(frozen=True)
class Variant:
    """One way to exponentiate."""

    name: str
    operation: str
    """A Q# expression of type (Plan, Window, Qubit[], Qubit[]) => Unit."""
    layout: "Callable[[Circuit, float | None], Layout]"
    """Picks the sizes for a deviation budget, or for simulation if that is None."""
    options: tuple[str, ...] = ()
    """Those of `TUNING` that apply."""
    encoding: str = "plain"
    """How the register holds its value: plain, coset or fraction."""
    counting: str = "equal"
    """What one window's count is to the others of its kind: equal, bound or unknown."""
    part: str | None = None
    """The operation cut to `{passes}` of its n passes, if a whole one is too long to count."""
    simulated_bits: int = inputs.MAX_BITS
    """The longest N that is simulated unasked, if that is below a backend's own limit."""
    compiled_bits: int = 0
    """Up to this length, with default sizes, it is known to fit the QIR compiler."""
    verified_bits: int = 64
    """The longest N whose whole exponentiation `verify` runs unasked."""
    blocks: tuple[str, ...] = ()
    """The building blocks in `blocks.py` that it is made of."""
    source: str = ""
    """Q# beyond our own project."""


_ADDERS = ("add", "compare")

_TABLE = {
    row.name: row
    for row in (
        Variant(
            "ripple",
            "Exponentiation.Ripple.Ripple",
            tuning.ripple,
            TUNING[:1],
            compiled_bits=16,
            blocks=(*_ADDERS, "modular add of a constant", "modular doubling"),
        ),
        Variant(
            "fourier",
            "Exponentiation.Fourier.Fourier",
            tuning.fourier,
            counting="bound",
            part="Exponentiation.Fourier.FourierPart({passes}, _, _, _, _)",
            simulated_bits=9,
            compiled_bits=8,
            verified_bits=9,
        ),
        Variant(
            "windowed",
            "Exponentiation.Windowed.Windowed",
            tuning.windowed,
            TUNING[:3],
            compiled_bits=26,
            blocks=(*_ADDERS, "modular add", "modular doubling", "lookup and add"),
        ),
        Variant(
            "coset",
            "Exponentiation.Coset.Coset",
            tuning.coset,
            TUNING[:4],
            encoding="coset",
            simulated_bits=9,
            blocks=(*_ADDERS, "lookup and add", "coset preparation"),
        ),
        Variant(
            "residue",
            "Exponentiation.Residue.Exponent.Residue({system}, _, _, _, _)",
            residues.layout,
            TUNING,
            encoding="fraction",
            simulated_bits=8,
            blocks=(*_ADDERS, "reduction", "lookup and add"),
        ),
    )
}
BUILT_IN = tuple(_TABLE)


def all_variants() -> list[Variant]:
    return list(_TABLE.values())


def find(name: str) -> Variant:
    return _TABLE[inputs.choice(name, "--variant", list(_TABLE))]


def register_variant(
    name: str,
    source: str | PurePath,
    operation: str,
    *,
    exponent_window: int = 1,
    uniform_cost: bool = False,
) -> None:
    """Make your own Q# a variant, for the rest of this process. See docs/extending.md.

    `source` is Q# text, or the path of a .qs file. `operation` names its operation
    `(power : BigInt, modulus : BigInt, exponent : Qubit[], xs : Qubit[]) : Unit`, which maps
    |e>|x> to |e>|power^e x mod N> for up to `exponent_window` bits of e. With `uniform_cost` you
    state that its cost does not depend on `power`, so that one call is counted for all.
    """
    if not (isinstance(name, str) and re.fullmatch(r"[a-z][a-z0-9_-]{0,31}", name)):
        raise InputError(
            f"The name is {inputs.quoted(name)}, but it must start with a lower-case letter, "
            "followed by up to 31 more of those, digits, _ or -."
        )
    if name in BUILT_IN:
        raise InputError(f"{name} is a built-in variant. Choose another name.")
    if not (isinstance(operation, str) and re.fullmatch(r"\w+(\.\w+)*", operation)):
        raise InputError(f"The operation is {inputs.quoted(operation)}, but it must be a Q# name.")
    if not isinstance(source, str) or source.endswith(".qs"):
        source = files.decode(files.read_bytes(source, MAX_SOURCE_BYTES))
    width = inputs.integer(exponent_window, "exponent_window", 1, inputs.MAX_EXPONENT_BITS)
    # A named wrapper lets the compiler check the operation's type now.
    source = (
        f"{source}\noperation RegisteredVariant("
        "plan : Plans.Plan, window : Plans.Window, exponent : Qubit[], xs : Qubit[]) : Unit {\n"
        f"    Exponentiation.Custom.Custom({operation}, plan, window, exponent, xs);\n}}"
    )
    try:
        Interpreter(source=source).check()
    except QdkError as error:
        raise InputError(
            f"The variant {name} does not compile. `source` must be Q# text or a .qs file, "
            f"and {operation} must take (BigInt, BigInt, Qubit[], Qubit[]). {error}"
        ) from None
    _TABLE[name] = Variant(
        name,
        "RegisteredVariant",
        partial(_registered_layout, width),
        counting="equal" if uniform_cost else "unknown",
        verified_bits=32,
        source=source,
    )


def _registered_layout(width: int, circuit: "Circuit", budget: float | None) -> Layout:
    width = min(width, circuit.bits // 2)
    first = min(width, tuning.WIDEST_WINDOW, circuit.exponent_bits)
    windows = (first, *cut(circuit.exponent_bits - first, width))
    return Layout(windows, circuit.bits, exponent_window=width)
