"""Number theory the slow, obvious way, for the fast code to be checked against."""

import math
from functools import cache

import numpy as np


@cache
def prime_factors(n):
    factors, trial = [], 2
    while trial * trial <= n:
        while n % trial == 0:
            factors.append(trial)
            n //= trial
        trial += 1
    return tuple(factors + [n] * (n > 1))


def is_safe(p):
    return len(prime_factors(p)) == 1 and len(prime_factors(p // 2)) == 1


def order_of(base, modulus):
    assert math.gcd(base, modulus) == 1
    order, value = 1, base % modulus
    while value != 1:
        order, value = order + 1, value * base % modulus
    return order


def fourier_distribution(values):
    """Reading probabilities for an array of work-register values, one axis per register."""
    return sum(abs(np.fft.fftn(values == v) / values.size) ** 2 for v in np.unique(values))


def order_distribution(order, bits):
    return fourier_distribution(np.arange(1 << bits) % order)


def logarithm_distribution(modulus, base, shape):
    """Indexed by the reading j + k * 2^first_bits."""
    second = shape.second_base(modulus, base)
    a = [pow(base, x, modulus) for x in range(1 << shape.first_bits)]
    b = [pow(second, x, modulus) for x in range(1 << shape.second_bits)]
    return fourier_distribution(np.outer(b, a) % modulus).ravel()
