import numpy as np
import pytest
from scipy import optimize, stats

from core.censored import censored_regression


def campaign(seed, size=80, stopped=0.25, widening=0.0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(2.4, 2.6, size)
    y = 45 - 16 * x + 0.2 * np.exp(widening * (x - 2.5)) * rng.standard_normal(size)
    limit = np.quantile(y, 1 - stopped)
    return x, np.minimum(y, limit), y > limit


def log_likelihood(y, censored, mean, scatter):
    return np.where(censored, stats.norm.logsf(y, mean, scatter), stats.norm.logpdf(y, mean, scatter)).sum()


@pytest.mark.parametrize("degree", [1, 2])
def test_without_censoring_it_is_least_squares(degree):
    x, y, _ = campaign(0, stopped=0)
    fit = censored_regression(x, y, degree=degree)
    coefficients, unscaled = np.polyfit(x, y, degree, cov="unscaled")
    variance = np.mean((y - np.polyval(coefficients, x)) ** 2)
    assert fit.coefficients == pytest.approx(coefficients[::-1], rel=1e-8)
    assert fit.scatter(2.5) ** 2 == pytest.approx(variance)
    assert fit.covariance[:-1, :-1] == pytest.approx(variance * unscaled[::-1, ::-1], rel=1e-5)
    assert fit.errors[-1] == pytest.approx((2 * len(y)) ** -0.5)


def test_one_sample_agrees_with_scipy():
    _, y, censored = campaign(1)
    fit = censored_regression(np.zeros_like(y), y, censored, degree=0)
    peer = stats.norm.fit(stats.CensoredData.right_censored(y, censored))
    assert (fit.mean(0), fit.scatter(0)) == pytest.approx(peer, rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_a_general_optimiser_finds_the_same_maximum(seed):
    x, y, censored = campaign(seed, stopped=0.1 * seed, widening=-4)
    fit = censored_regression(x - 2.5, y, censored, scatter_degree=1)

    def cost(p):
        return -log_likelihood(y, censored, p[0] + p[1] * (x - 2.5), np.exp(p[2] + p[3] * (x - 2.5)))

    peer = optimize.minimize(cost, [5, -16, -1.6, -4], method="BFGS")
    estimate = np.r_[fit.coefficients, fit.log_scatter]
    assert estimate == pytest.approx(peer.x, abs=1e-3)
    assert fit.log_likelihood == pytest.approx(-cost(estimate))
    steps = 1e-4 * np.eye(4)
    curvature = [
        [sum(i * j * cost(estimate + i * a + j * b) for i in (1, -1) for j in (1, -1)) / 4e-8 for a in steps]
        for b in steps
    ]
    assert np.linalg.inv(fit.covariance) == pytest.approx(np.array(curvature), rel=1e-4, abs=1e-4)


def test_a_change_of_units_changes_nothing():
    x, y, censored = campaign(2)
    fit = censored_regression(x, y, censored, 2, 1)
    scaled = censored_regression(1e6 * x - 7, 1e-9 * y, censored.astype(int), 2, 1)
    assert scaled.quantile(1e6 * x - 7, 0.1) == pytest.approx(1e-9 * fit.quantile(x, 0.1), rel=1e-8, abs=0)


def test_the_error_of_a_quantile_is_its_scatter_between_campaigns():
    fits = [censored_regression(*campaign(seed, size=200)) for seed in range(400)]
    scatter = np.std([fit.quantile(2.42, 0.1) for fit in fits])
    assert np.mean([fit.quantile_error(2.42, 0.1) for fit in fits]) == pytest.approx(scatter, rel=0.1)


def test_small_and_heavily_censored_campaigns_converge():
    for seed in range(200):
        x, y, censored = campaign(seed, size=12, stopped=0.6)
        fit = censored_regression(x, y, censored)
        assert fit.log_likelihood >= log_likelihood(y, censored, 45 - 16 * x, 0.2)


@pytest.mark.parametrize(
    ("x", "y", "censored", "cause"),
    [
        ([1, 2, 3], [1, 2], None, "one length"),
        ([1, 2, 3], [1, np.nan, 2], None, "finite"),
        ([1, 2, 3], [1, 3, 2], [0, 2, 0], "True and False"),
        ([1, 2, 3], [1, 3, 2], [1, 1, 1], "at least 3 uncensored"),
        ([1, 1, 1, 2], [1, 3, 2, 5], [0, 0, 0, 1], "different values of x"),
        ([1, 2, 3], [2, 4, 6], None, "scatter is zero"),
        ([1, 2, 3, 4], [2, 4, 6, 5], [0, 0, 0, 1], "no maximum"),
    ],
)
def test_data_that_fix_no_fit_are_refused(x, y, censored, cause):
    with pytest.raises(ValueError, match=cause):
        censored_regression(x, y, censored)
