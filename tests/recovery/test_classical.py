import math

import pytest
from brute import prime_factors

from onequery.common.errors import InputError
from onequery.recovery import is_prime, settle


def test_settle_takes_exactly_the_four_shortcuts():
    for n in range(2, 3000):
        factors, settled = prime_factors(n), settle(n)
        power = math.gcd(*(factors.count(p) for p in factors)) > 1
        assert is_prime(n) == (len(factors) == 1)
        assert bool(settled) == (is_prime(n) or n % 2 == 0 or power or n % 5 == 0)
        if settled:
            assert math.prod(settled.factors) == n
            assert min(settled.factors) > 1
            kept = None if settled.method == "multiple-of-5" else settled
            assert settle(n, shortcuts=False) == kept


@pytest.mark.parametrize(
    ("n", "method", "factors"),
    [
        (2, "prime", (2,)),
        (84, "even", (2, 2, 21)),
        (25, "perfect-power", (5, 5)),
        (21**6, "perfect-power", (21,) * 6),
        (15, "multiple-of-5", (3, 5)),
        pytest.param(2**521 - 1, "prime", (2**521 - 1,), id="mersenne"),
        pytest.param(2**16383, "even", (2,) * 16383, id="limit"),
    ],
)
def test_settle_names_its_step(n, method, factors):
    assert (settle(n).method, settle(n).factors) == (method, factors)


@pytest.mark.parametrize("n", [-7, 0, 1, 561, 2047, 5459, 3215031751, 3825123056546413051])
def test_pseudoprimes_are_not_prime(n):
    assert not is_prime(n)


def test_settle_refuses_one():
    with pytest.raises(InputError, match="at least 2"):
        settle(1)
