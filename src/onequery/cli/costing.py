"""estimate, compare, verify and qir."""

from typing import Any

import click

import onequery
from onequery.cli import options, output
from onequery.common import inputs

_FORMATS = ("table", "json", "csv", "markdown")

key = options.path("--key", description="An RSA public key or certificate: PEM, DER or OpenSSH.")


@click.command(
    epilog=options.examples(
        "estimate --bits 2048 --exponent short",
        "estimate --bits 2048 --tradeoff 8 --hardware gate-1e-4",
        "estimate --key server.pem --json",
    )
)
@click.argument("n", required=False)
@options.text("--bits", "n", "Cost any N of this length.")
@key
@options.circuit
@options.hardware
@options.as_json
def estimate(n: str | None, **typed: Any) -> int:
    """Count the qubits, gates and time that N would take."""
    return output.run(onequery.estimate, n, **typed)


@click.command(
    epilog=options.examples(
        "compare --bits 2048 --exponent short --published",
        "compare --bits 512,1024 --variant coset,residue --plot cost.png",
        "compare 1081 --optimize toffolis,qubits --format csv",
    )
)
@click.argument("n", required=False)
@options.text("--bits", "n,n,...", "The lengths of N to cost.")
@key
@options.circuit
@options.hardware
@click.option("--published", is_flag=True, help="Show published costs beside ours.")
@options.text("--format", "KIND", "table (default), json, csv or markdown.", *_FORMATS)
@options.path("-o", "--output", description="Also save the table: .csv, .json or .md.")
@options.plot
@options.as_json
def compare(n: str | None, as_json: bool, format: str | None, **typed: Any) -> int:
    """Set variants, sizes and hardware side by side.

    Each circuit option and --hardware takes a list, as in --exponent standard,short.
    In a list, auto leaves the option open, as in --tradeoff auto,8.
    """
    kind = "json" if as_json else inputs.choice(format or "table", "--format", _FORMATS)
    with output.showing_progress():
        result = onequery.compare(n, **options.given(typed))
    if kind in ("table", "json"):
        return output.show(result, kind == "json")
    output.write(result.to_csv() if kind == "csv" else result.to_markdown())
    return 0 if result.ok else 1


@click.command(epilog=options.examples("verify 1081", "verify 64507 --variant residue --json"))
@click.argument("n")
@options.circuit
@options.text("--max-bits", "B", "Run the whole exponentiation up to this length of N.")
@options.seed
@options.as_json
def verify(n: str, **typed: Any) -> int:
    """Check the circuit's values, ancillas and phases."""
    return output.run(onequery.verify, n, **typed)


@click.command(epilog=options.examples("qir 77 -o order77.ll", "qir 15 --profile base"))
@click.argument("n")
@options.circuit
@options.path("-o", "--output", description="Write here instead of to standard output.")
def qir(n: str, **typed: Any) -> None:
    """Compile the circuit for N to QIR.

    The profile is adaptive_ri unless given. The program returns the reading as one array of
    results, least significant bit first.
    """
    if typed["output"] == "-":
        typed["output"] = None
    with output.showing_progress():
        text = onequery.qir(n, **options.given(typed))
    if typed["output"] is None:
        output.write(text)


COMMANDS = (estimate, compare, verify, qir)
