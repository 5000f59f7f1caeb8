from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from core.subsampling import mean_ratio_quantile, subsample_ratios, variance_ratio_quantile


@pytest.mark.parametrize(("size", "base_size"), [(2, 3), (3, 8), (10, 12), (30, 101)])
@pytest.mark.parametrize("probability", [0.1, 0.5, 0.95])
def test_quantiles_cover_fresh_normal_samples(size, base_size, probability):
    draws, variation = 40_000, 0.05
    scores = stats.zscore(np.random.default_rng(1).normal(size=(draws, base_size)), axis=1, ddof=1)
    part = (1 + variation * scores)[:, :size]
    variance = variation**2 / part.var(axis=1, ddof=1) < variance_ratio_quantile(size, probability, base_size)
    mean = 1 / part.mean(axis=1) < mean_ratio_quantile(size, probability, base_size, variation)
    four_errors = 4 * np.sqrt(probability * (1 - probability) / draws)
    assert [variance.mean(), mean.mean()] == pytest.approx([probability] * 2, abs=four_errors)


def test_an_endless_base_gives_chi_squared_and_normal_quantiles():
    n, p = np.array([[2], [10], [450]]), np.array([0.5, 0.9, 0.999])
    assert variance_ratio_quantile(n, p, 1e9) == pytest.approx((n - 1) / stats.chi2.isf(p, n - 1), rel=1e-5)
    shortfall = 1 - 1 / mean_ratio_quantile(n, p, 1e9, 0.02)
    assert shortfall == pytest.approx(0.02 * stats.norm.ppf(p) / np.sqrt(n), rel=1e-5, abs=1e-12)


def test_the_whole_base_has_no_error():
    assert variance_ratio_quantile(500, 0.999, 500) == 1
    assert mean_ratio_quantile(500, 0.999, 500, 0.1) == 1
    ratios = subsample_ratios([1e4, 3e5, 2e6], 3, 5, np.random.default_rng(0))
    for ratio in (ratios.mean, ratios.variance, ratios.variation, ratios.duration):
        assert ratio == pytest.approx(np.ones(5))


def test_draws_are_the_possible_subsets_equally_often():
    lives = np.array([1.1e4, 2.3e4, 7e4, 1.9e5, 6e5, 4.1e6])
    x = np.log10(lives)
    ratios = subsample_ratios(lives, 3, 20_000, np.random.default_rng(2))
    counts = []
    for members in map(list, combinations(range(6), 3)):
        same = np.isclose(ratios.duration, lives[members].sum() / lives.sum(), rtol=1e-12)
        assert np.allclose(ratios.mean[same], x.mean() / x[members].mean())
        assert np.allclose(ratios.variance[same], x.var(ddof=1) / x[members].var(ddof=1))
        assert np.allclose(
            ratios.variation[same], stats.variation(x, ddof=1) / stats.variation(x[members], ddof=1)
        )
        counts.append(same.sum())
    assert sum(counts) == 20_000
    assert stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize(("base_size", "size"), [(40, 30), (700, 30), (2500, 1200)])
def test_finite_population_moments_hold_for_skewed_lives(base_size, size):
    rng, repeats = np.random.default_rng(base_size), 4000
    lives = 1e3 + 1e6 * rng.weibull(1.5, base_size)
    x = np.log10(lives)
    ratios = subsample_ratios(lives, size, repeats, rng)
    squared_error = (x.mean() / ratios.mean - x.mean()) ** 2
    assert ratios.mean.shape == (repeats,)
    for sample, expected in [
        (1 / ratios.variance, 1),
        (ratios.duration, size / base_size),
        (squared_error, x.var(ddof=1) * (1 / size - 1 / base_size)),
    ]:
        assert sample.mean() == pytest.approx(expected, abs=4 * stats.sem(sample))


def test_a_draw_of_equal_lives_has_an_infinite_variance_ratio():
    ratios = subsample_ratios([7e5] * 9 + [9e5], 7, 200, np.random.default_rng(3))
    assert np.isinf(ratios.variance).any()
    assert np.all(np.isinf(ratios.variance) | (ratios.variance < 1))


@pytest.mark.parametrize(
    ("call", "quantity"),
    [
        (lambda: variance_ratio_quantile(1, 0.9, 500), "size"),
        (lambda: variance_ratio_quantile(501, 0.9, 500), "size"),
        (lambda: variance_ratio_quantile(30, 1, 500), "probability"),
        (lambda: variance_ratio_quantile(30, 0.9, np.inf), "base_size"),
        (lambda: mean_ratio_quantile(30, np.nan, 500, 0.02), "probability"),
        (lambda: mean_ratio_quantile(30, 0.9, 500, -0.02), "variation"),
        (lambda: mean_ratio_quantile(2, 0.999, 500, 0.9), "variation"),
        (lambda: subsample_ratios([1e5, 0, 1e6], 2, 5, np.random.default_rng(0)), "lives"),
        (lambda: subsample_ratios([1e5] * 3, 2, 5, np.random.default_rng(0)), "lives"),
        (lambda: subsample_ratios([1e5, 1e6], 3, 5, np.random.default_rng(0)), "size"),
        (lambda: subsample_ratios([1e5, 1e6], 2, 0, np.random.default_rng(0)), "repeats"),
    ],
)
def test_meaningless_input_is_refused_by_name(call, quantity):
    with pytest.raises(ValueError, match=f"^{quantity} "):
        call()
