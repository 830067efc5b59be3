"""Azure's result documents, read into counts. `recover --counts` shares this."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from onequery.common.inputs import MAX_EXPONENT_BITS, MAX_SHOTS, quoted

ERROR = "error"
"""The pattern of a shot that failed."""
LOST = "-"

_BITS = {"0": "0", "1": "1", "zero": "0", "one": "1", "false": "0", "true": "1"}
_BITS |= dict.fromkeys(("-", "2", "loss"), LOST)


class Malformed(Exception):
    """What is wrong with a document. Whoever catches it knows which document that is."""


@dataclass(frozen=True)
class Shots:
    """The shots of one run."""

    counts: Mapping[int, int]
    """Reading -> number of shots."""
    bits: int | None
    """The length of a reading, if the source shows it."""
    errors: int = 0
    lost: int = 0
    """Shots in which a qubit was lost."""
    remarks: tuple[str, ...] = ()

    @property
    def total(self) -> int:
        return sum(self.counts.values()) + self.errors + self.lost

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.errors and not self.lost:
            return self.remarks
        left_out = (
            f"Of {self.total:,} shots, {self.errors:,} ended in an error and {self.lost:,} lost a "
            "qubit. They give no reading and are left out of the rates."
        )
        return (*self.remarks, left_out)

    def fields(self) -> dict[str, Any]:
        return {"error_shots": self.errors, "lost_shots": self.lost}


@dataclass(frozen=True)
class Tally:
    """Shots by pattern: text of 0, 1 and `LOST` in the order written, or `ERROR`."""

    patterns: Counter[str] = field(default_factory=Counter)
    remarks: tuple[str, ...] = ()

    def shots(self, *, lsb_first: bool = True) -> Shots:
        lengths = sorted({len(pattern) for pattern in self.patterns if pattern != ERROR})
        if len(lengths) > 1:
            raise Malformed(
                f"its readings have from {lengths[0]} to {lengths[-1]} bits, but all must have "
                "the same length"
            )
        counts = {
            int(pattern[::-1] if lsb_first else pattern, 2): shots
            for pattern, shots in self.patterns.items()
            if shots and pattern != ERROR and LOST not in pattern
        }
        errors = self.patterns[ERROR]
        lost = self.patterns.total() - sum(counts.values()) - errors
        return Shots(counts, lengths[0] if lengths else None, errors, lost, self.remarks)


def load(text: str) -> Any:
    """The JSON document in `text`."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_float=_number)
    except json.JSONDecodeError as error:
        raise Malformed(f"line {error.lineno} is not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise Malformed("its JSON is nested too deeply or has too long a number") from None


def is_result(document: object) -> bool:
    return isinstance(document, Mapping) and any(
        key in document for key in ("DataFormat", "Results", "Histogram", "Shots")
    )


def parse(document: object, shots: int | None = None) -> Tally:
    """A v1 or v2 result. `shots` turns the probabilities of v1 into counts."""
    if not isinstance(document, Mapping) or not is_result(document):
        raise Malformed("it has neither Results nor a Histogram")
    results = document.get("Results", [document])
    if not (isinstance(results, list) and len(results) == 1 and isinstance(results[0], Mapping)):
        raise Malformed(f"Results is {quoted(results)}, but it must list exactly one result")
    histogram, listed = (results[0].get(key) or [] for key in ("Histogram", "Shots"))
    if not (isinstance(histogram, list) and isinstance(listed, list)):
        raise Malformed("Histogram and Shots must be lists")
    if histogram and not isinstance(histogram[0], Mapping):
        if len(histogram) % 2:
            raise Malformed("its Histogram must alternate outcomes and probabilities")
        labels = map(pattern, histogram[::2])
        return tally(zip(labels, map(weight, histogram[1::2]), strict=True), shots)
    # IonQ's Shots are not samples and can fall short; a Histogram can leave out failed shots.
    by_bar = tally(map(_bar, histogram))
    by_shot = tally((pattern(shot), 1) for shot in listed)
    return by_shot if by_shot.patterns.total() > by_bar.patterns.total() else by_bar


def pattern(outcome: object) -> str:
    """One outcome: a list of results, the text of such a list, or a bit string.

    >>> pattern([1, 0, "Loss"]), pattern("[One, Zero]"), pattern("0010")
    ('10-', '10', '0010')
    """
    if isinstance(outcome, Mapping) and ("Error" in outcome or "Code" in outcome):
        return ERROR
    items: Iterable[object] = ()
    if isinstance(outcome, list | tuple):
        items = outcome
    elif isinstance(outcome, str):
        text = outcome.strip()
        if text[:1] + text[-1:] in ("[]", "()"):
            items = [item.strip(" '\"") for item in text[1:-1].split(",")]
        elif re.fullmatch(r"(?:0b)?[01-][01 _-]*", text):
            items = re.sub("^0b|[ _]", "", text)
    bits = [_BITS.get(_word(item), "?") for item in items]
    if not 0 < len(bits) <= MAX_EXPONENT_BITS or "?" in bits:
        raise Malformed(f"the outcome {quoted(outcome)} is not a string or list of bits")
    return "".join(bits)


def weight(value: object) -> float:
    """A count or a probability."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}", value):
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= MAX_SHOTS:
        raise Malformed(f"the count {quoted(value)} is not a number from 0 to {MAX_SHOTS:,}")
    return value


def tally(entries: Iterable[tuple[str, float]], shots: int | None = None) -> Tally:
    """Add up (pattern, weight). Weights are whole counts, or probabilities over `shots`."""
    pairs = list(entries)
    total = sum(value for _, value in pairs)
    broken = next((value for _, value in pairs if value % 1), None)
    remarks: tuple[str, ...] = ()
    if broken is not None and not 0.9 <= total <= 1.01:
        raise Malformed(
            f"the count {broken:g} is not whole, and as probabilities the counts would add up "
            f"to {total:g} instead of 1"
        )
    if broken is not None or (total == 1 and shots):
        if shots is None:
            shots = _fewest_shots([value for _, value in pairs])
            remarks = (
                f"These are probabilities. They are read as {shots:,} shots, the fewest that "
                "explain them; --shots gives the true number.",
            )
        pairs = _share_out(pairs, shots)
    patterns: Counter[str] = Counter()
    for key, value in pairs:
        patterns[key] += int(value)
    if patterns.total() > MAX_SHOTS:
        raise Malformed(f"it holds {patterns.total():,} shots, but the limit is {MAX_SHOTS:,}")
    return Tally(patterns, remarks)


def _share_out(pairs: list[tuple[str, float]], shots: int) -> list[tuple[str, float]]:
    """Largest remainders first: plain rounding would wipe out a thinly spread distribution."""
    shares = [value * shots for _, value in pairs]
    spare = min(shots, round(sum(shares))) - sum(map(math.floor, shares))
    lucky = set(sorted(range(len(pairs)), key=lambda i: -(shares[i] % 1))[: max(spare, 0)])
    return [(key, math.floor(shares[i]) + (i in lucky)) for i, (key, _) in enumerate(pairs)]


def _fewest_shots(probabilities: list[float]) -> int:
    shots = 1
    for value in set(probabilities):
        fraction = Fraction(value).limit_denominator(10_000)
        shots = math.lcm(shots, fraction.denominator)
        if abs(fraction - value) > 1e-9 or shots > MAX_SHOTS:
            raise Malformed("it holds probabilities, and --shots must say of how many shots")
    return shots


def _bar(bar: object) -> tuple[str, float]:
    if not isinstance(bar, Mapping) or "Count" not in bar:
        raise Malformed(f"the Histogram entry {quoted(bar)} has no Count")
    return pattern(bar.get("Outcome", bar.get("Display"))), weight(bar["Count"])


def _word(item: object) -> str:
    if isinstance(item, str):
        return item.lower()
    return str(int(item)) if isinstance(item, int) and 0 <= item <= 2 else ""


def _number(text: str) -> float:
    """Some writers give every number a decimal point."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = dict(pairs)
    if len(document) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise Malformed(f"the key {quoted(key)} occurs twice")
    return document
