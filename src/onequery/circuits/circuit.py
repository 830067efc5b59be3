"""The `Circuit` value: what the user asked for, checked."""

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, cast

from onequery.circuits import variants
from onequery.common import inputs
from onequery.common.errors import InputError
from onequery.common.inputs import Integer, brief, quoted
from onequery.recovery import ShortLogarithm, short_exponent_bits, short_logarithm

if TYPE_CHECKING:
    from onequery.circuits.diagram import Diagram

PROFILES = ("base", "adaptive_ri", "adaptive_rif", "adaptive")
MAX_WINDOW = 10
MAX_PADDING = 128
# Up to here the exact `windowed` is the default; beyond, the cheaper `coset`.
SMALL_BITS = 32


class CircuitOptions(TypedDict, total=False):
    """The keywords of `Circuit`, which every function that builds one also takes."""

    variant: str | None
    base: Integer | None
    qft: str | None
    qft_cutoff: Integer | None
    exponent: Integer | None
    optimize: str | None
    adder: str | None
    exponent_window: Integer | None
    multiplicand_window: Integer | None
    padding: Integer | None
    tradeoff: Integer | None
    profile: str | None


@dataclass(frozen=True, init=False, repr=False)
class Circuit:
    """An order-finding circuit for `modulus`. docs/reference.md lists the options.

    An option left at None is chosen when the circuit is used, and named in the result.

    >>> Circuit(77, variant="fourier", exponent="short").exponent_bits
    11
    """

    modulus: int
    _: KW_ONLY
    variant: str
    base: int
    qft: str | None
    qft_cutoff: int | None
    exponent: str | int
    optimize: str
    adder: str | None
    exponent_window: int | None
    multiplicand_window: int | None
    padding: int | None
    tradeoff: int | None
    profile: str | None
    # Held here so that a circuit of a registered variant can travel to another process.
    row: variants.Variant = field(init=False)

    def __init__(self, modulus: Integer, **options: Unpack[CircuitOptions]) -> None:
        number = _odd_modulus(modulus)
        values = check_options(options)
        default = "windowed" if number.bit_length() <= SMALL_BITS else "coset"
        row = variants.find(values["variant"] or ("residue" if values["tradeoff"] else default))
        values |= {
            "modulus": number,
            "row": row,
            "variant": row.name,
            "base": inputs.coprime_base(values["base"] or 2, number),
            "exponent": values["exponent"] or "standard",
            "optimize": values["optimize"] or "toffolis",
        }
        self.__dict__.update(values)
        self._check_combination()

    @property
    def bits(self) -> int:
        """n, the bit length of the modulus."""
        return self.modulus.bit_length()

    @property
    def logarithm(self) -> ShortLogarithm | None:
        """The two exponent registers of a `tradeoff` circuit."""
        return None if self.tradeoff is None else short_logarithm(self.bits, self.tradeoff)

    @property
    def exponent_bits(self) -> int:
        """m, the number of bits in a reading."""
        if logarithm := self.logarithm:
            return logarithm.exponent_bits
        if isinstance(self.exponent, int):
            return self.exponent
        return short_exponent_bits(self.bits) if self.exponent == "short" else 2 * self.bits

    @property
    def measures_ancillas(self) -> bool:
        """Whether the profile lets the circuit uncompute by measurement."""
        return self.profile in (None, "adaptive")

    @property
    def options(self) -> CircuitOptions:
        """The keywords that rebuild this circuit from its modulus."""
        return cast(CircuitOptions, {k: getattr(self, k) for k in CircuitOptions.__annotations__})

    def replace(self, **options: Unpack[CircuitOptions]) -> "Circuit":
        """This circuit with some options changed."""
        return Circuit(self.modulus, **(self.options | options))

    def diagram(self) -> "Diagram":
        """The QDK's drawing of this circuit, which must be small."""
        from onequery.circuits.diagram import draw

        return draw(self)

    def __repr__(self) -> str:
        given = [f"{k}={quoted(v)}" for k, v in self.options.items() if v is not None]
        return f"Circuit({brief(self.modulus)}, {', '.join(given)})"

    def _check_combination(self) -> None:
        for name in variants.TUNING:
            if getattr(self, name) is not None and name not in self.row.options:
                takers = [row.name for row in variants.all_variants() if name in row.options]
                raise InputError(
                    f"{flag(name)} does not apply to the {self.variant} variant. "
                    f"Leave it out, or use one of: {', '.join(takers)}."
                )
        if self.tradeoff is not None and self.exponent != "standard":
            raise InputError(
                f"--exponent is {self.exponent}, but --tradeoff sets the exponent's length "
                "itself. Give only one of the two."
            )
        if self.profile == "base" and self.qft == "semiclassical":
            raise InputError(
                "The semiclassical QFT branches on measurements, which the base profile cannot. "
                "Use --qft full, or --profile adaptive_ri."
            )
        for name, limit in (
            ("exponent_window", self.bits // 2),
            ("multiplicand_window", self.bits),
        ):
            if (getattr(self, name) or 0) > limit:
                raise InputError(
                    f"{flag(name)} is {getattr(self, name)}, but N has {self.bits} bits, so it "
                    f"must be at most {limit}: a wider table would do the work classically."
                )


def check_options(options: CircuitOptions) -> dict[str, Any]:
    """Every option as a plain value or None. These checks need no modulus."""
    given: dict[str, Any] = dict(options)
    if unknown := sorted(given.keys() - CircuitOptions.__annotations__.keys()):
        known = ", ".join(CircuitOptions.__annotations__)
        raise InputError(f"There is no option {quoted(unknown[0])}. Circuit options are: {known}.")
    choices = {
        "variant": [row.name for row in variants.all_variants()],
        "qft": ("semiclassical", "full"),
        "optimize": ("toffolis", "qubits"),
        "adder": ("and", "in-place"),
        "profile": PROFILES,
    }
    ranges = {
        "base": (2, None),
        "qft_cutoff": (1, None),
        "exponent_window": (1, MAX_WINDOW),
        "multiplicand_window": (1, MAX_WINDOW),
        "padding": (1, MAX_PADDING),
        "tradeoff": (1, None),
    }
    values: dict[str, Any] = dict.fromkeys(CircuitOptions.__annotations__)
    for name, value in given.items():
        if value is None:
            continue
        if name in choices:
            values[name] = inputs.choice(value, flag(name), choices[name])
        elif name in ranges:
            values[name] = inputs.integer(value, flag(name), *ranges[name])
        else:
            values[name] = _exponent(value)
    if values["tradeoff"] is not None:
        short_logarithm(SMALL_BITS, values["tradeoff"])  # It knows the supported range.
    return values


def as_circuit(subject: "Circuit | Integer", options: CircuitOptions) -> Circuit:
    """The circuit for a function's first argument and its circuit keywords."""
    if not isinstance(subject, Circuit):
        return Circuit(subject, **options)
    changes: Any = {name: value for name, value in options.items() if value is not None}
    return subject.replace(**changes) if changes else subject


def stand_in(bits: int, base: Integer | None = None) -> int:
    """An odd modulus of `bits` bits, coprime to `base`, for costing a size and not a number.

    Its bits alternate, which is the dearest case wherever cost depends on them.
    """
    number = (1 << bits + 1) // 3 | 1
    while math.gcd(number, inputs.integer(2 if base is None else base, "--base", 2)) > 1:
        number += 2
    if number.bit_length() != bits:
        raise InputError(f"The base {quoted(base)} does not suit {bits} bits. Give a smaller one.")
    return number


def flag(name: str) -> str:
    """The command-line spelling of a keyword."""
    return "--" + name.replace("_", "-")


def _odd_modulus(value: Integer) -> int:
    number = inputs.modulus(value)
    if number % 2 == 0:
        raise InputError(
            f"N = {brief(number)} is even, but a circuit needs an odd N. "
            "Divide out the factor 2, as `onequery factor` does."
        )
    return number


def _exponent(value: object) -> str | int:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        if (word := value.strip().lower()) in ("standard", "short"):
            return word
        raise InputError(
            f"--exponent is {quoted(value)}, but it must be standard, short or a number of bits."
        )
    return inputs.integer(value, "--exponent", 1, inputs.MAX_EXPONENT_BITS)
