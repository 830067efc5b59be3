import fractions
import math
import random

import gmpy2
import numpy as np
import pytest
from brute import order_distribution, order_of
from hypothesis import given
from hypothesis import strategies as st
from known import SAFE_2048

from onequery.backends.distribution import order_reading, true_order
from onequery.common.errors import InputError
from onequery.recovery import RECOVERIES, from_reading, short_exponent_bits
from onequery.recovery.peaks import MAX_REACH, convergent
from onequery.recovery.plane import Plane

LARGE = math.prod(SAFE_2048)


def successes(factors, bits, trials, recovery="paper"):
    modulus, rng = math.prod(factors), random.Random(1)
    order = true_order(modulus, 2, factors)
    readings = [order_reading(order, bits, rng) for _ in range(trials)]
    return sum(
        from_reading(modulus, j, bits, recovery=recovery).factors == factors for j in readings
    )


def lucky(modulus, bits, trials, recovery="paper"):
    rng = random.Random(1)
    readings = [rng.getrandbits(bits) for _ in range(trials)]
    return sum(bool(from_reading(modulus, j, bits, recovery=recovery).factors) for j in readings)


@given(st.integers(0, 255), st.integers(1, 60), st.integers(1, 300), *[st.integers(-200, 200)] * 2)
def test_the_plane_lists_exactly_the_points_in_a_box(reading, width, height, left, bottom):
    plane = Plane(reading, 8, width, height)
    rows = plane.rows(left, bottom)
    points = [plane.point(a, b) for b, first, last in rows for a in range(first, last + 1)]
    assert sorted(points) == [
        (x, y)
        for x in range(left, left + width + 1)
        for y in range(bottom, bottom + height + 1)
        if (y - reading * x) % 256 == 0
    ]


def test_the_convergent_of_each_peak_is_its_fraction():
    for t in range(253):
        expected = fractions.Fraction(t, 253).as_integer_ratio()
        assert convergent(round(t * 2**22 / 253), 22, 1081) == expected


@pytest.mark.parametrize(
    ("modulus", "bits", "recovery", "least", "chance"),
    [
        (77, 14, "paper", 0.91, 0.02),
        (77, 14, "shor", 0.26, 0.01),
        (77, 11, "paper", 0.86, 0.05),
        (77, 11, "extended", 0.86, 0.05),
        (161, 12, "paper", 0.90, 0.05),
        (21, 10, "extended", 0.63, 0.04),
        (15, 8, "paper", 0.74, 0.08),
    ],
)
def test_rates_over_every_reading(modulus, bits, recovery, least, chance):
    outcomes = (
        from_reading(modulus, j, bits, recovery=recovery, shortcuts=False) for j in range(1 << bits)
    )
    works = np.array([bool(outcome.factors) for outcome in outcomes])
    assert order_distribution(order_of(2, modulus), bits) @ works >= least
    assert works.mean() <= chance


@pytest.mark.parametrize(("factors", "least"), [((7, 23), 940), ((23, 47), 975)])
def test_one_query_nearly_always_suffices(factors, least):
    bits = 2 * math.prod(factors).bit_length()
    assert successes(factors, bits, 1000) >= least
    assert lucky(math.prod(factors), bits, 1000) <= 25


@pytest.mark.parametrize("bits", [4096, 3072])
def test_2048_bits(bits):
    assert successes(SAFE_2048, bits, 30) == 30
    assert lucky(LARGE, bits, 10) == lucky(LARGE, bits, 10, "extended") == 0


@pytest.mark.slow
@pytest.mark.parametrize(("bits", "least"), [(4096, 9980), (3072, 9900)])
def test_2048_bit_rates(bits, least):
    assert successes(SAFE_2048, bits, 10_000) >= least


@pytest.mark.parametrize(("bits", "method"), [(4096, "quadratic"), (3072, "short-lattice")])
def test_the_search_reaches_into_the_tails_and_stops(bits, method):
    order = true_order(LARGE, 2, SAFE_2048)
    peak = (random.Random(1).randrange(order) << bits) // order
    for offset in (1 - MAX_REACH, MAX_REACH - 1):
        assert from_reading(LARGE, peak + offset, bits).method == method
        assert not from_reading(LARGE, peak + offset, bits, recovery="shor").factors
        assert not from_reading(LARGE, peak + 2 * offset, bits).factors


def test_the_short_exponent_needs_no_safe_primes():
    rng = random.Random(1)
    for _ in range(20):
        factors = sorted(int(gmpy2.next_prime(rng.randrange(2**31, 2**32))) for _ in range(2))
        assert successes(tuple(factors), short_exponent_bits(64), 10) >= 9


def test_extended_beats_paper_beats_shor_on_ordinary_primes():
    shor, paper, extended = (successes((1000003, 1000033), 80, 200, r) for r in RECOVERIES)
    assert shor < paper < extended
    assert extended >= 190


@pytest.mark.parametrize("recovery", RECOVERIES)
def test_empty_readings_are_not_fermats_method(recovery):
    modulus = 1009 * 1013
    for bits in (30, 40):
        for j in (0, 1, 2, 2**bits - 1, 2 ** (bits - 1), 2 ** (bits - 1) + 1):
            assert not from_reading(modulus, j, bits, recovery=recovery).factors
    for bits in range(1, 31, 3):
        assert lucky(modulus, bits, 40, recovery) <= 8


def test_a_reading_can_exhaust_the_base():
    outcome = from_reading(33, round(3 * 2**12 / 10), 12, recovery="shor")
    assert (outcome.fraction, outcome.order, outcome.base_exhausted) == ((3, 10), 10, True)


@given(
    st.integers(1, 500) | st.integers(1, 2**96),
    st.integers(1, 260),
    st.fractions(0, 1),
    st.integers(-3, 3),
)
def test_never_a_wrong_factor_and_never_a_hang(half, bits, phase, offset):
    modulus, reading = 2 * half + 1, (int(phase * 2**bits) + offset) % 2**bits
    for recovery in RECOVERIES:
        outcome = from_reading(modulus, reading, bits, recovery=recovery, shortcuts=False)
        assert outcome.detail
        assert outcome.fraction[1] == outcome.divisor
        assert all(type(x) is int for x in (*outcome.factors, *outcome.fraction))
        assert outcome.order is None or pow(2, outcome.order, modulus) == 1
        if outcome.factors:
            assert math.prod(outcome.factors) == modulus
            assert 1 < outcome.factors[0] < modulus


@pytest.mark.parametrize(("reading", "bits"), [(-1, 14), (2**14, 14), (0, 0)])
def test_a_reading_must_fit_its_register(reading, bits):
    with pytest.raises(InputError):
        from_reading(77, reading, bits)
