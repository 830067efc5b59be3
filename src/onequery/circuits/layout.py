"""The sizes that a variant picks for a circuit."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from onequery.circuits.residues import ResidueSizes


@dataclass(frozen=True)
class Layout:
    """How one circuit is cut up. The names follow the Q# `Plan`."""

    windows: tuple[int, ...]
    """Widths of the exponent windows, most significant first."""
    register_bits: int
    adder: str | None = None
    exponent_window: int | None = None
    multiplicand_window: int | None = None
    doubling_bits: int = 0
    padding: int | None = None
    deviation: float = 0.0
    """The chance, at worst, that approximate arithmetic spoils the reading."""
    wrong_branches: float = 0.0
    """A bound on the fraction of the padding's branches that end with a wrong value."""
    spread_bits: int = 0
    """Simulating takes up to 2^spread_bits times the basis states of an exact circuit."""
    residues: "ResidueSizes | None" = None


def cut(total: int, width: int) -> list[int]:
    """`total` bits in slices of `width`, with a short one last if need be."""
    return [width] * (total // width) + [total % width] * (total % width > 0)


def cut_counts(total: int, width: int) -> list[tuple[int, int]]:
    """The slices of `cut` as (width, how many)."""
    full, rest = divmod(max(total, 0), width)
    return [(size, count) for size, count in ((width, full), (rest, 1)) if size and count]
