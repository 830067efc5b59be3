"""Whether sampled readings fit a distribution. Runs are seeded, so a pass stays a pass."""

import numpy as np
from brute import order_distribution, order_of
from scipy import stats

SIGNIFICANCE = 1e-3


def fits(counts, probabilities):
    """A chi-squared test, with rare readings pooled."""
    observed = np.zeros(len(probabilities))
    for reading, shots in counts.items():
        observed[reading] = shots
    expected = probabilities * observed.sum()
    if observed[expected < 1e-9].any():
        return False
    common = expected >= 5
    assert common.sum() >= 2, "too few shots for this test to see anything"
    rest = expected[~common].sum()
    pooled = stats.poisson(rest).sf(observed[~common].sum() - 1) if rest > 1e-9 else 1
    statistic = ((observed - expected)[common] ** 2 / expected[common]).sum()
    return min(pooled, stats.chi2(common.sum()).sf(statistic)) > SIGNIFICANCE


def fits_order_finding(counts, circuit):
    order = order_of(circuit.base, circuit.modulus)
    return fits(counts, order_distribution(order, circuit.exponent_bits))


def agree(first, second):
    """A two-sample chi-squared test, with rare readings pooled."""
    readings = sorted({*first, *second})
    table = np.array([[counts.get(r, 0) for r in readings] for counts in (first, second)])
    common = table.sum(axis=0) >= 16
    assert common.sum() >= 2, "too few shots for this test to see anything"
    table = np.column_stack([table[:, common], table[:, ~common].sum(axis=1)])
    return stats.chi2_contingency(table[:, table.any(axis=0)]).pvalue > SIGNIFICANCE


def distance(counts, probabilities, bins):
    """The total variation distance, over `bins` equal ranges of readings centred on 0."""
    observed = np.zeros(len(probabilities))
    for reading, shots in counts.items():
        observed[reading] = shots
    gap = np.roll(observed / observed.sum() - probabilities, len(observed) // bins // 2)
    return abs(gap.reshape(bins, -1).sum(axis=1)).sum() / 2
