import numpy as np
import pytest
from scipy import integrate, stats

from core.tolerance import distribution_free_rank, lower_bound, tolerance_factor


@pytest.mark.parametrize("seed", range(20))
def test_the_factor_gives_its_confidence_by_quadrature(seed):
    rng = np.random.default_rng(seed)
    n, p, confidence = (
        int(2 * 10 ** rng.uniform(0, 4)),
        10 ** rng.uniform(-4, -0.05),
        rng.uniform(0.02, 0.995),
    )
    factor = tolerance_factor(n, p, confidence)
    spread = stats.chi(n - 1, scale=(n - 1) ** -0.5)
    s = np.linspace(*spread.ppf([1e-12, 1 - 1e-12]), 40001)
    covered = stats.norm.cdf(np.sqrt(n) * (stats.norm.ppf(p) + factor * s))
    assert integrate.simpson(covered * spread.pdf(s), x=s) == pytest.approx(confidence, abs=1e-6)


def test_the_bound_on_the_median_is_students():
    sample = np.random.default_rng(0).normal(5, 2, 12)
    interval = stats.ttest_1samp(sample, 0).confidence_interval(0.9)
    assert lower_bound(sample, 0.5, [0.95, 0.05]) == pytest.approx(interval)


def test_the_bound_covers_as_often_as_it_claims():
    samples = np.random.default_rng(1).standard_normal((100_000, 5))
    assert np.mean(lower_bound(samples, 0.1, 0.95) < stats.norm.ppf(0.1)) == pytest.approx(0.95, abs=0.003)


def test_a_large_sample_tends_to_the_normal_limit():
    z, n = stats.norm.ppf(0.99), 1e6
    excess = stats.norm.ppf(0.95) * np.sqrt((1 + z**2 / 2) / n)
    assert tolerance_factor(n, 0.01, 0.95) - z == pytest.approx(excess, rel=0.005)


@pytest.mark.parametrize("p", [0.1, 0.01])
def test_the_smallest_value_serves_from_the_size_that_wilks_formula_gives(p):
    size = int(np.ceil(np.log(0.05) / np.log(1 - p)))
    assert [distribution_free_rank(n, p, 0.95) for n in (size - 1, size)] == [0, 1]


def test_the_rank_is_the_last_that_keeps_the_confidence():
    rank = distribution_free_rank(101, 0.1, 0.95)
    assert stats.beta.cdf(0.1, rank, 102 - rank) >= 0.95 > stats.beta.cdf(0.1, rank + 1, 101 - rank)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((1, 0.1, 0.9), "size"),
        ((2.5, 0.1, 0.9), "size"),
        ((5, 0, 0.9), "quantile"),
        ((5, 0.1, 95), "confidence"),
    ],
)
def test_nonsense_is_refused_by_name(arguments, name):
    with pytest.raises(ValueError, match=name):
        tolerance_factor(*arguments)
