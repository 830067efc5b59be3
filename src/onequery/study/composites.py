"""The paper's last experiment: which composites escape one correct query with base 2."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from onequery.common import inputs, plotting
from onequery.common.files import PathLike
from onequery.common.report import Block, Report, Table
from onequery.study.order_sieve import Segment, segments
from onequery.study.sieve import Integers, checkpoints

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIRST = 10
DEFAULT_LIMIT = 10**6
MAX_LIMIT = 10**9


@dataclass(frozen=True)
class CompositeCount:
    """The composites from 10 to `limit`, given the true order r of 2. Even ones never fail."""

    limit: int
    composites: int
    shor_failures: int
    """Those that the textbook step does not split."""
    trick_failures: int
    """Those of them that gcd(r, N) and the primes 3 and 5 do not split either."""
    miller_rescues: int
    """Those of them for which lambda(N) / r is a power of two."""


@dataclass(frozen=True, repr=False)
class Composites(Report, CompositeCount):
    """The counts at the limit, and in `rows` at ten limits to a decade below it."""

    rows: tuple[CompositeCount, ...]

    def fields(self) -> dict[str, Any]:
        totals = {field.name: getattr(self, field.name) for field in fields(CompositeCount)}
        return {**totals, "rows": [asdict(row) for row in self.rows]}

    def blocks(self) -> list[Block]:
        def row(label: str, count: int, whole: int, paper: str) -> tuple[str, ...]:
            return label, f"{count:,}", f"{count / whole:.2%}" if whole else "-", paper

        return [
            f"The composites from {FIRST} to {self.limit:,}, given the true order r of 2. Even "
            "ones count as factored. This study counts classically and makes no query.",
            Table(
                ("", "Count", "Share", "Paper, at 10^8"),
                [
                    ("Composites", f"{self.composites:,}", "-", "-"),
                    row("Escape the textbook step", self.shor_failures, self.composites, "6%"),
                    row("Also gcd(r, N), l = 3, 5", self.trick_failures, self.composites, "1.5%"),
                    row(
                        "Of those, Miller rescues", self.miller_rescues, self.trick_failures, "60%"
                    ),
                ],
            ),
        ]

    def plot(self, path: PathLike | None = None) -> "Figure":
        """The share that escapes each step against the limit, saved to `path` if one is given."""
        canvas, (panel,) = plotting.figure()
        # Below 100, single numbers swing the shares.
        rows = [row for row in self.rows if row.limit >= 100] or list(self.rows)
        curves = {
            "Textbook step": [row.shor_failures for row in rows],
            r"and $\gcd(r, N)$, $\ell = 3, 5$": [row.trick_failures for row in rows],
            "and Miller's algorithm": [row.trick_failures - row.miller_rescues for row in rows],
        }
        for index, (label, counts) in enumerate(curves.items()):
            panel.plot(
                [row.limit for row in rows],
                [100 * count / row.composites for count, row in zip(counts, rows, strict=True)],
                color=plotting.COLOURS[index],
                marker=plotting.MARKERS[index],
                ms=3,
                linewidth=1.2,
                label=label,
            )
        panel.set(xscale="log", xlabel="Limit on $N$", ylabel="Composites left unfactored (%)")
        panel.set(ylim=(0, 1.25 * panel.get_ylim()[1]), title="One correct query with base 2")
        panel.legend(frameon=False, loc="upper right")
        return plotting.finish(canvas, path)


def composites(
    limit: inputs.Integer = DEFAULT_LIMIT, *, plot: PathLike | None = None
) -> Composites:
    """Count the composites up to `limit`, from 10 to 10^9, that escape each step.

    >>> study = composites(10_000)
    >>> study.composites, study.shor_failures, study.trick_failures, study.miller_rescues
    (8766, 798, 184, 126)
    """
    limit = inputs.integer(limit, "--limit", FIRST, MAX_LIMIT)
    if plot is not None:
        plotting.check_path(plot)
    marks = checkpoints(FIRST, limit)
    counts = np.zeros((4, len(marks)), np.int64)
    counts[0] = (marks - FIRST) // 2 + 1  # The even numbers.
    for segment in segments(limit):
        for count, numbers in zip(counts, classify(segment), strict=True):
            count += np.searchsorted(numbers[numbers >= FIRST], marks, "right")
    table = np.vstack([marks, counts]).T.tolist()
    rows = tuple(CompositeCount(*row) for row in table)
    study = Composites(**asdict(rows[-1]), rows=rows)
    if plot is not None:
        study.plot(plot)
    return study


def classify(segment: Segment) -> tuple[Integers, Integers, Integers, Integers]:
    """The segment's numbers, and those that each count of `CompositeCount` takes in."""
    numbers, order, common, carmichael = segment
    # gcd(2^(r/l) - 1, N) is proper when the order modulo some prime of N holds fewer l's than r.
    spread = order // common
    shor = spread % 2 == 1
    tricks = shor & (spread % 3 != 0) & (spread % 5 != 0)
    tricks[tricks] = np.gcd(order[tricks], numbers[tricks]) == 1
    index = carmichael // order
    miller = tricks & (index & (index - 1) == 0)
    return numbers, numbers[shor], numbers[tricks], numbers[miller]
