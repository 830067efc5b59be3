import gmpy2
import pytest
from known import SAFE_2048

from onequery.common.errors import InputError
from onequery.study.semiprimes import semiprime


@pytest.mark.parametrize("bits", [*range(7, 41), 65, 256])
def test_every_size_gives_a_safe_semiprime(bits):
    for seed in range(3):
        number = semiprime(bits, seed=seed)
        p, q = number.factors
        assert (number.modulus, number.modulus.bit_length()) == (p * q, bits)
        assert all(map(gmpy2.is_prime, (p, q, p // 2, q // 2)))
        assert 5 < p < q
        assert q < 2 * p or bits in (8, 9, 10, 11)


def test_the_reported_seed_repeats_the_number():
    number = semiprime(64)
    assert semiprime(64, seed=number.seed) == number
    assert semiprime(64, seed=1).modulus != semiprime(64, seed=2).modulus


def test_the_report_gives_every_digit():
    number = semiprime(256, seed=1)
    assert number.to_dict()["factors"] == [str(p) for p in number.factors]
    assert str(number.modulus) in number.to_text()


@pytest.mark.slow
def test_the_fixture_comes_from_seed_one():
    assert semiprime(2048, seed=1).factors == SAFE_2048


@pytest.mark.parametrize(("bits", "message"), [(6, "77, has 7 bits"), (4097, "limit is 4,096")])
def test_sizes_are_limited(bits, message):
    with pytest.raises(InputError, match=message):
        semiprime(bits)
