"""What a recovery returns."""

from dataclasses import dataclass
from typing import NamedTuple

RECOVERIES = ("shor", "paper", "extended")


@dataclass(frozen=True)
class Outcome:
    """The factors that a query gave, or the reason that it gave none."""

    factors: tuple[int, ...] = ()
    """Ascending and repeated by multiplicity, with product N; empty if none was found."""
    complete: bool = False
    """Whether every factor is prime."""
    method: str | None = None
    """The step that first split N."""
    detail: str = ""
    """One line for a person: how that step went, or why there is no factor."""
    fraction: tuple[int, int] | None = None
    """The fraction t / d that the reading approximates."""
    divisor: int | None = None
    """d: a divisor of the order, if the reading was a good one."""
    order: int | None = None
    """A value confirmed by base^order = 1."""
    base_exhausted: bool = False
    """The order is known and gave no factor, so the next query needs another base."""
    classical: bool = False
    """The factors owe nothing to the query."""


class Split(NamedTuple):
    """A proper factor, and the step that found it."""

    factor: int
    method: str
    detail: str
