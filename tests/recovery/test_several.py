import itertools
import math
import random
import sys

import pytest
from brute import logarithm_distribution
from hypothesis import given, settings
from hypothesis import strategies as st
from known import SAFE_2048

from onequery.backends.distribution import logarithm_reading
from onequery.common.errors import InputError
from onequery.recovery import from_readings, require_lattice, short_logarithm
from onequery.recovery.lattice import close_vectors
from onequery.study.semiprimes import semiprime

LARGE = math.prod(SAFE_2048)


def modelled(factors, tradeoff, rng):
    modulus = math.prod(factors)
    shape = short_logarithm(modulus.bit_length(), tradeoff)
    return [logarithm_reading(modulus, factors, 2, shape, rng) for _ in range(shape.runs)]


@pytest.mark.parametrize(
    ("tradeoff", "bits", "runs"),
    [(2, 2047, 3), (8, 1279, 9), (10, 1229, 11), (11, 1209, 13), (20, 1127, 24), (29, 1095, 39)],
)
def test_the_shape_is_that_of_the_published_table(tradeoff, bits, runs):
    shape = short_logarithm(2048, tradeoff)
    assert (shape.first_bits + shape.second_bits, shape.runs) == (bits, runs)


@pytest.mark.parametrize("tradeoff", [0, 30, True, 1.5])
def test_the_tradeoff_has_a_range(tradeoff):
    with pytest.raises(InputError, match="--tradeoff"):
        short_logarithm(2048, tradeoff)


def test_the_first_vector_is_the_closest():
    rng = random.Random(1)
    for _ in range(20):
        a, b, *target = (rng.randrange(64) for _ in range(4))
        target.append(0)
        found = close_vectors([[a, b, 1], [64, 0, 0], [0, 64, 0]], target)[0]
        near = itertools.product(range(-64, 65), (-64, 0, 64), (-64, 0, 64))
        best = min(math.dist((a * d % 64 + x, b * d % 64 + y, d), target) for d, x, y in near)
        assert math.dist(found, target) == pytest.approx(best)


@pytest.mark.parametrize("modulus", [77, 143, 161, 221, 253, 323, 1081])
def test_small_moduli_from_the_brute_force_distribution(modulus):
    shape, rng = short_logarithm(modulus.bit_length(), 2), random.Random(1)
    weights = logarithm_distribution(modulus, 2, shape)

    def successes(weights):
        draws = (rng.choices(range(len(weights)), weights, k=shape.runs) for _ in range(30))
        return sum(bool(from_readings(modulus, readings, 2).factors) for readings in draws)

    assert successes(weights.tolist()) >= 12
    assert successes([1] * len(weights)) <= 3


@pytest.mark.parametrize(
    ("tradeoff", "trials"),
    [
        (1, 5),
        (8, 20),
        pytest.param(8, 500, marks=pytest.mark.slow),
        pytest.param(14, 40, marks=pytest.mark.slow),
        pytest.param(29, 5, marks=pytest.mark.slow),
    ],
)
def test_2048_bits(tradeoff, trials):
    rng = random.Random(1)
    outcomes = [
        from_readings(LARGE, modelled(SAFE_2048, tradeoff, rng), tradeoff) for _ in range(trials)
    ]
    assert sum(outcome.factors == SAFE_2048 for outcome in outcomes) >= 0.95 * trials
    assert outcomes[0].method == "short-logarithm"


@pytest.mark.parametrize("bits", [33, 64, 129])
def test_middle_sizes_and_odd_lengths(bits):
    number, rng = semiprime(bits, seed=1), random.Random(1)
    draws = (modelled(number.factors, 8, rng) for _ in range(10))
    assert sum(from_readings(number.modulus, readings, 8).complete for readings in draws) >= 8


@pytest.mark.parametrize(
    ("tradeoff", "place"),
    [(8, 0), (8, 4), (8, 9), *(pytest.param(s, 13, marks=pytest.mark.slow) for s in (20, 29))],
)
def test_one_bad_reading_does_not_spoil_the_rest(tradeoff, place):
    rng = random.Random(place)
    readings = modelled(SAFE_2048, tradeoff, rng)
    readings.insert(place, rng.getrandbits(short_logarithm(2048, tradeoff).exponent_bits))
    assert from_readings(LARGE, readings, tradeoff).factors == SAFE_2048


def test_too_few_readings_give_nothing():
    readings = modelled(SAFE_2048, 8, random.Random(1))
    for few in ([], readings[:6], readings[:1] * 9, [0] * 9):
        assert "of about 9 needed" in from_readings(LARGE, few, 8).detail
    assert not from_readings(77, [0] * 9, 2).factors


@settings(max_examples=40)
@given(st.integers(1, 500) | st.integers(1, 2**80), st.integers(1, 4), st.data())
def test_never_a_wrong_factor_and_never_a_hang(half, tradeoff, data):
    modulus = 2 * half + 1
    bits = short_logarithm(modulus.bit_length(), tradeoff).exponent_bits
    readings = data.draw(st.lists(st.integers(0, 2**bits - 1), max_size=8))
    factors = from_readings(modulus, readings, tradeoff).factors
    assert not factors or (math.prod(factors) == modulus and 1 < factors[0] < modulus)


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    with pytest.raises(InputError, match="pip install python-flint"):
        require_lattice()
