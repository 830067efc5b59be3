"""Times whole commands from a cold start, with the peak memory of all their processes.

python benchmarks/run.py             every target, in about five minutes
python benchmarks/run.py estimate    those whose command contains the word
python benchmarks/run.py --largest   the largest semiprime, in up to ten minutes more
"""

import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil

VARIANTS = ("ripple", "fourier", "windowed", "coset", "residue")
PROFILES = ("base", "adaptive_ri", "adaptive_rif", "adaptive")
N_64 = 15394413797065613891

# (command, most seconds, most GB). None stands for no target: the row is there to compare with.
BENCHMARKS: list[tuple[str, float | None, float | None]] = [
    ("--help", 0.3, None),
    *((f"estimate --bits 2048 --variant {variant}", 10, 1) for variant in VARIANTS),
    ("estimate --bits 2048 --tradeoff 8", 10, 1),
    *((f"estimate --bits 8192 --variant {variant}", 60, None) for variant in VARIANTS),
    ("compare --bits 2048", 30, None),
    *((f"qir 77 --profile {profile}", None, 1) for profile in PROFILES),
    ("qir 77 --variant fourier", None, 1),
    ("qir 77 --variant residue --profile adaptive", None, 1),
    ("azure plan 77", 20, None),
    ("sample 17869 --shots 1 --seed 1 --backend fast", 7, None),
    ("sample 17869 --shots 1 --seed 1 --backend qdk", None, None),
    ("sample 77 --shots 1000 --seed 1 --backend fast", 5, None),
    ("sample 77 --shots 1000 --seed 1 --backend qdk", None, None),
    ("factor 1001677 --seed 1", 30, None),
    (f"verify {N_64} --variant coset", None, None),
    ("study composites --limit 100000000", 600, None),
]
LARGEST = ("factor 67116061 --seed 1 --max-bits 27 --max-memory 18", 600, 16)


def measure(command: str) -> tuple[float, float]:
    """(seconds, peak GB)."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "onequery", *command.split()], stdout=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(min(0.1, 0.005 + (time.perf_counter() - start) / 50))
    if process.returncode:
        sys.exit(f"`onequery {command}` exited with {process.returncode}")
    return time.perf_counter() - start, peak / 1e9


def main() -> int:
    os.environ.setdefault("QDK_PYTHON_TELEMETRY", "none")
    words = sys.argv[1:]
    chosen = [row for row in BENCHMARKS if all(word in row[0] for word in words)]
    missed = 0
    print("| `onequery ...` | seconds | GB | target |\n|---|--:|--:|---|")
    for command, seconds, gigabytes in [LARGEST] if words == ["--largest"] else chosen:
        took, used = measure(command)
        limits = [f"{n:g} {unit}" for n, unit in ((seconds, "s"), (gigabytes, "GB")) if n]
        late = took > (seconds or took) or used > (gigabytes or used)
        missed += late
        target = ", ".join(limits) + " MISSED" * late
        print(f"| `{command}` | {took:.2f} | {used:.2f} | {target} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
