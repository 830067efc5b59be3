import math
import random

import gmpy2
import numpy as np
import pytest
from brute import logarithm_distribution, order_distribution, order_of, prime_factors
from known import SAFE_2048
from scipy import stats

from onequery.backends import distribution
from onequery.backends.distribution import logarithm_reading, order_reading, true_order
from onequery.common.errors import InputError
from onequery.recovery import short_logarithm


def assert_fits(readings, probabilities):
    seen = np.bincount(readings, minlength=len(probabilities))
    assert not seen[probabilities < 1e-20].any()
    # Pool neighbours in order of probability, so that the tails are tested as well.
    ranked = np.argsort(-probabilities)[: np.count_nonzero(probabilities >= 1e-20)]
    expected = probabilities[ranked] * len(readings)
    before = np.minimum(np.cumsum(expected) - expected, len(readings) - 20)
    pools = np.unique(before // 20, return_inverse=True)[1]
    result = stats.chisquare(np.bincount(pools, seen[ranked]), np.bincount(pools, expected))
    assert result.pvalue > 1e-3


@pytest.mark.parametrize(
    ("order", "bits"), [(2, 8), (3, 4), (6, 10), (30, 12), (33, 8), (30, 5), (253, 5), (3, 1)]
)
def test_order_readings_fit_the_fourier_transform(order, bits):
    rng = random.Random(1)
    readings = [order_reading(order, bits, rng) for _ in range(20_000)]
    assert_fits(readings, order_distribution(order, bits))


def test_large_readings_have_their_tails():
    order, rng = true_order(math.prod(SAFE_2048), 2, SAFE_2048), random.Random(1)
    errors = [order_reading(order, 4096, rng) * order % 2**4096 for _ in range(3000)]
    far = sum(min(error, 2**4096 - error) > 4 * order for error in errors)
    assert stats.binomtest(far, 3000, 1 / (4 * math.pi**2)).pvalue > 1e-3


@pytest.mark.parametrize(
    ("factors", "large"), [((3, 5), False), ((7, 11), False), ((23, 47), False), ((83, 107), True)]
)
def test_logarithm_readings_fit_the_fourier_transform(factors, large, monkeypatch):
    modulus, rng = math.prod(factors), random.Random(1)
    shape = short_logarithm(modulus.bit_length(), 8)
    if large:  # Take the path for large N, on a small N that meets its assumption.
        monkeypatch.setattr(distribution, "EXACT_LOGARITHM_BITS", 0)
    readings = [logarithm_reading(modulus, factors, 2, shape, rng) for _ in range(10_000)]
    assert_fits(readings, logarithm_distribution(modulus, 2, shape))


def test_the_logarithm_needs_a_semiprime():
    with pytest.raises(InputError, match="two distinct odd primes"):
        logarithm_reading(105, (3, 5, 7), 2, short_logarithm(7, 2), random.Random(1))


def test_true_order_equals_counting():
    for modulus in range(4, 600):
        for base in (2, 3):
            if math.gcd(base, modulus) == 1:
                order, factors = order_of(base, modulus), prime_factors(modulus)
                assert true_order(modulus, base, factors) == order
                assert true_order(modulus, base, factors, order * 60) == order


@pytest.mark.parametrize("parts", [(16411, 16411), (16417, 16421, 16427), (10**9 + 7, 10**9 + 9)])
def test_true_order_splits_p_minus_one(parts):
    product = math.prod(parts)
    k = next(k for k in range(2, 1000, 2) if gmpy2.is_prime(k * product + 1))
    p = k * product + 1
    base = pow(3, k * parts[0], p)
    assert true_order(p, base, [p]) == product // parts[0]


def test_a_hard_p_minus_one_asks_for_the_order(monkeypatch):
    monkeypatch.setattr(distribution, "RHO_STEPS", 4096)
    hard = (2**89 - 1) * (2**107 - 1)
    p = next(k * hard + 1 for k in range(2, 10_000, 2) if gmpy2.is_prime(k * hard + 1))
    with pytest.raises(InputError, match="--order"):
        true_order(3 * p, 2, (3, p))
    assert (p - 1) % true_order(3 * p, 2, (3, p), 7 * (p - 1)) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((77, 2, (7, 13)), "multiply to 91"),
        ((77, 2, ()), "multiply to 1"),
        ((105, 2, (5, 21)), "21, which is not prime"),
        ((77, 2, (1, 77)), "at least 2"),
        ((77, 7, (7, 11)), "shares the factor 7"),
        ((77, 2, (7, 11), 15), "--order is 15"),
    ],
)
def test_true_order_checks_what_it_is_told(arguments, message):
    with pytest.raises(InputError, match=message):
        true_order(*arguments)
