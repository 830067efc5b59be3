"""From readings or an order to factors: number theory that knows nothing of circuits."""

from onequery.recovery.classical import Settled, is_prime, settle
from onequery.recovery.divisors import from_order
from onequery.recovery.lattice import require_lattice
from onequery.recovery.logarithm import ShortLogarithm, short_logarithm
from onequery.recovery.outcome import RECOVERIES, Outcome
from onequery.recovery.readings import from_reading
from onequery.recovery.several import from_readings
from onequery.recovery.short_exponent import short_exponent_bits

__all__ = [
    "RECOVERIES",
    "Outcome",
    "Settled",
    "ShortLogarithm",
    "from_order",
    "from_reading",
    "from_readings",
    "is_prime",
    "require_lattice",
    "settle",
    "short_exponent_bits",
    "short_logarithm",
]
