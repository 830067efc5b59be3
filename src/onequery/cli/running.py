"""factor, sample and recover."""

from typing import Any

import click

import onequery
from onequery.cli import options, output


@click.command(
    epilog=options.examples(
        "factor 1081",
        "factor 15 --no-shortcuts",
        "factor 77 --variant fourier --seed 1 --json",
    )
)
@click.argument("n")
@options.recovery
@options.text("--max-queries", "Q", "Give up after this many queries. Default: 20.")
@options.no_shortcuts
@options.circuit
@options.backend
@options.seed
@options.as_json
def factor(n: str, **typed: Any) -> int:
    """Find the prime factors of N by quantum order finding."""
    return output.run(onequery.factor, n, **typed)


@click.command(
    epilog=options.examples(
        "sample 77 --shots 1000 --plot readings.png",
        "sample 15 --base 11 --exponent 8 --noise 0.001",
    )
)
@click.argument("n")
@options.text("--shots", "S", "How many times to run the circuit. Default: 100.")
@options.circuit
@options.backend
@options.seed
@options.plot
@options.as_json
def sample(n: str, **typed: Any) -> int:
    """Run the circuit for N and count its readings."""
    return output.run(onequery.sample, n, **typed)


@click.command(
    epilog=options.examples(
        "recover 1081 --order 253",
        "recover 77 --reading 3823 --exponent-bits 14",
    )
)
@click.argument("n")
@options.text("--order", "D", "The order of the base, or a divisor of it.")
@options.text("--reading", "J", "One reading of the circuit.")
@options.text("--exponent-bits", "M", "The number of bits in a reading.")
@options.base
@options.recovery
@options.no_shortcuts
@options.as_json
def recover(n: str, **typed: Any) -> int:
    """Turn an order or readings into factors of N."""
    return output.run(onequery.recover, n, **typed)


COMMANDS = (factor, sample, recover)
