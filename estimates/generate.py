"""Regenerates everything in this folder: `make estimates`."""

from dataclasses import replace
from pathlib import Path

import onequery
from onequery.circuits.circuit import stand_in
from onequery.common.files import write_atomically
from onequery.common.report import Table
from onequery.estimation.table import Comparison
from onequery.estimation.units import amount, duration

FOLDER = Path(__file__).parent
# Safe semiprimes from 7 bits up to the size that the fast simulator reaches.
SMALL = (77, 253, 1081, 17869, 1001677, 53762053)
SIZES = (256, 512, 1024, 2048, 3072, 4096)
BASE_SIZES = (7, 11, 20, 256, 2048)


def save(table: Comparison, plotted: Comparison, name: str) -> None:
    assert not table.failed, table.failed
    table.save(FOLDER / f"{name}.json")
    table.save(FOLDER / f"{name}.csv")
    plotted.plot(FOLDER / f"{name}.png")


def base_savings() -> Table:
    def toffolis(bits: int, variant: str, base: int) -> int:
        circuit = onequery.Circuit(stand_in(bits, 3), variant=variant, base=base)
        return onequery.estimate(circuit, hardware="none").logical.toffolis

    rows = []
    for variant in ("ripple", "windowed", "coset"):
        for bits in BASE_SIZES:
            two, three = toffolis(bits, variant, 2), toffolis(bits, variant, 3)
            rows.append((variant, str(bits), f"{two:,}", f"{three:,}", f"{1 - two / three:.2%}"))
    return Table(("variant", "bits", "Toffolis, base 2", "Toffolis, base 3", "saved"), rows)


def headline_table(table: Comparison) -> Table:
    rows = [
        (
            row.label.replace("lean", "(optimize qubits)"),
            f"{row.expected_queries:.1f}",
            amount(row.logical.qubits),
            amount(row.expected_toffolis),
            amount(row.best_physical.qubits),
            duration(row.best_physical.runtime_seconds),
        )
        for row in sorted(table.rows, key=lambda row: -row.logical.qubits)
    ]
    rows += [
        (f"{e.name} (published)", f"{e.queries:.1f}", amount(e.qubits), amount(e.toffolis), "", "")
        for e in table.published
    ]
    return Table(
        ("Circuit", "Queries", "Logical qubits", "Toffolis", "Physical qubits", "Runtime"), rows
    )


def main() -> None:
    small = onequery.compare(SMALL)
    save(small, small, "small")

    large = onequery.compare(
        bits=SIZES,
        exponent=["standard", "short"],
        optimize=["toffolis", "qubits"],
        tradeoff=["auto", 8],
        published=True,
    )
    shown = tuple(
        row
        for row in large.rows
        if row.exponent_bits < 2 * row.bits and ("lean" not in row.label or row.variant == "coset")
    )
    save(large, replace(large, rows=shown), "large")
    headline = Comparison(
        tuple(row for row in shown if row.bits == 2048 and row.variant in ("coset", "residue")),
        published=tuple(e for e in large.published if e.bits == 2048 and "Gidney" in e.name),
    )
    write_atomically(FOLDER / "headline.md", headline_table(headline).to_markdown() + "\n")
    headline.plot(FOLDER / "rsa2048.png")
    write_atomically(FOLDER / "base.md", base_savings().to_markdown() + "\n")


if __name__ == "__main__":
    main()
