import itertools
import math

import gmpy2
import pytest
from brute import order_of, prime_factors
from hypothesis import given
from hypothesis import strategies as st
from known import SAFE_2048

from onequery.common.errors import InputError
from onequery.recovery import RECOVERIES, from_order
from onequery.recovery.orders import reduce_order


def test_every_safe_semiprime_below_a_million():
    safe = [p for p in range(7, 10**6 // 7, 4) if gmpy2.is_prime(p) and gmpy2.is_prime(p // 2)]
    checked = 0
    for p, q in itertools.combinations(safe, 2):
        if (modulus := p * q) >= 10**6:
            continue
        odd = (p // 2) * (q // 2)
        order = odd if pow(2, odd, modulus) == 1 else 2 * odd
        for d in (p // 2, q // 2, p - 1, q - 1, odd, 2 * odd):
            if order % d == 0:
                outcome = from_order(modulus, d)
                assert outcome.factors == (p, q)
                assert outcome.method == ("quadratic" if d % odd == 0 else "divisor-plus-one")
        assert not from_order(modulus, 1).factors
        assert not from_order(modulus, 2).factors
        checked += 1
    assert checked > 2000


@pytest.mark.parametrize("recovery", ["paper", "extended"])
def test_2048_bits(recovery):
    p, q = SAFE_2048
    for d in (p // 2, q - 1, (p // 2) * (q // 2)):
        outcome = from_order(p * q, d, recovery=recovery)
        assert (outcome.factors, outcome.complete) == (SAFE_2048, True)
        assert all(type(factor) is int for factor in outcome.factors)
        assert len(outcome.detail) < 200


@pytest.mark.parametrize(
    ("modulus", "divisor", "recovery", "method"),
    [
        (77, 30, "shor", "half-order"),
        (91, 12, "paper", "divisor-plus-one"),
        (17 * 31, 40, "paper", "half-order"),
        (17 * 31, 20, "paper", "half-order"),
        (23 * 23, 253, "paper", "gcd-order"),
        (23 * 73, 99, "paper", "small-prime"),
        (29 * 53, 364, "paper", "miller"),
        (233 * 1103, 29, "extended", "ekera"),
    ],
)
def test_each_step_is_named(modulus, divisor, recovery, method):
    outcome = from_order(modulus, divisor, recovery=recovery)
    assert (outcome.method, outcome.factors) == (method, prime_factors(modulus))
    assert outcome.complete
    assert not outcome.classical


def test_multiples_of_five_are_classical():
    outcome = from_order(105, 1)
    assert (outcome.factors, outcome.complete, outcome.classical) == ((5, 21), False, True)
    assert not from_order(105, 1, shortcuts=False).factors
    assert not from_order(105, 1, recovery="shor").factors
    outcome = from_order(15, 4, shortcuts=False)
    assert (outcome.factors, outcome.classical) == ((3, 5), False)


@pytest.mark.parametrize("recovery", RECOVERIES)
@pytest.mark.parametrize(("modulus", "d"), [(77, 1), (77, 2), (77, 7), (77, 2 * 65537), (51, 3)])
def test_luck_is_not_credited(modulus, d, recovery):
    outcome = from_order(modulus, d, recovery=recovery)
    assert (outcome.factors, outcome.method, outcome.base_exhausted) == ((), None, False)
    assert outcome.detail


def test_only_the_order_itself_exhausts_a_base():
    assert from_order(33, 10, recovery="shor").base_exhausted
    assert from_order(161, 33, recovery="shor").base_exhausted
    assert from_order(233 * 1103, 29).base_exhausted
    for d in (15, 60, 120):
        outcome = from_order(77, d, recovery="shor")
        assert (outcome.factors, outcome.base_exhausted) == ((), False)


def test_the_smooth_multiplier_restores_lost_primes():
    modulus = 1009 * 1013
    order = order_of(2, modulus)
    assert not from_order(modulus, order // 21).factors
    outcome = from_order(modulus, order // 21, recovery="extended")
    assert (outcome.factors, outcome.order) == ((1009, 1013), order)


def test_one_order_gives_every_prime():
    for modulus in range(9, 3000, 2):
        if len(factors := prime_factors(modulus)) > 1:
            order = order_of(2, modulus)
            outcome = from_order(modulus, order, recovery="extended", shortcuts=False)
            assert outcome.factors == factors


def test_a_multiple_of_the_order_is_reduced():
    for modulus in range(3, 500, 2):
        order = order_of(2, modulus)
        assert reduce_order(modulus, 2, order * 360 * 65537) == order
        assert reduce_order(modulus, 2, order + 1) is None


@given(st.integers(1, 10**5) | st.integers(1, 2**200), st.integers(1, 600) | st.integers(1, 2**200))
def test_never_a_wrong_factor(half, divisor):
    modulus = 2 * half + 1
    for recovery in RECOVERIES:
        outcome = from_order(modulus, divisor, recovery=recovery, shortcuts=False)
        if outcome.factors:
            assert math.prod(outcome.factors) == modulus
            assert 1 < outcome.factors[0] <= outcome.factors[-1] < modulus
            assert outcome.complete == all(map(gmpy2.is_prime, outcome.factors))
        assert outcome.order is None or pow(2, outcome.order, modulus) == 1


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((77, 0), {}, "--order is 0"),
        ((77, 30), {"base": 7}, "shares the factor 7"),
        ((77, 30), {"recovery": "best"}, "shor, paper, extended"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(InputError, match=message):
        from_order(*arguments, **options)


@pytest.mark.slow
@pytest.mark.parametrize("recovery", RECOVERIES)
def test_the_largest_modulus(recovery):
    outcome = from_order(2**16384 - 1, 16384, recovery=recovery, shortcuts=False)
    assert math.prod(outcome.factors) == 2**16384 - 1
