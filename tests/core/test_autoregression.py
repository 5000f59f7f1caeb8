import numpy as np
import pytest
from scipy import linalg, signal
from statsmodels.tsa import stattools

from core.autoregression import ar_spectrum, autocovariance, levinson
from izvestia.printed import as_numbers, printed_table

PRINTED = as_numbers(printed_table("evoked-response/covariances.csv")["C"])
SERIES = 3 + signal.lfilter([1], [1, -0.9, 0.6], np.random.default_rng(46).normal(size=(4, 80)))
COVARIANCES = [PRINTED, *autocovariance(SERIES, 12)]


def test_autocovariance_equals_statsmodels():
    assert autocovariance(SERIES, 9) == pytest.approx(np.array([stattools.acovf(x)[:10] for x in SERIES]))


@pytest.mark.parametrize("c", COVARIANCES)
@pytest.mark.parametrize("order", [1, 2, 3, 4, 5, 12])
class TestFits:
    def test_equals_statsmodels_and_a_toeplitz_solve(self, c, order):
        alpha, variance = levinson(c)
        peer = stattools.levinson_durbin(c, order, isacov=True)
        assert variance[order] == pytest.approx(peer[0])
        assert alpha[order, :order] == pytest.approx(peer[1])
        assert alpha[order, :order] == pytest.approx(linalg.solve_toeplitz(c[:order], c[1 : order + 1]))
        assert not alpha[order, order:].any()

    def test_spectrum_gives_the_fitted_covariances_back(self, c, order):
        alpha, variance = levinson(c)
        spectrum = ar_spectrum(np.linspace(0, np.pi, 4097), alpha[order], variance[order])
        assert np.fft.irfft(spectrum)[: order + 1] == pytest.approx(c[: order + 1])


def test_many_series_at_once_equal_each_alone():
    for together, alone in zip(levinson(COVARIANCES), levinson(COVARIANCES[2]), strict=True):
        assert together[2] == pytest.approx(alone)


def test_peak_of_the_second_order():
    omega, (a1, a2) = np.linspace(0, np.pi, 20001), (0.934, -0.691)
    peak = omega[ar_spectrum(omega, [a1, a2], 1).argmax()]
    assert np.cos(peak) == pytest.approx(a1 * (a2 - 1) / (4 * a2), abs=1e-4)


@pytest.mark.parametrize(
    ("c", "cause"), [([0, 0], "variance"), ([1, 0.9, -0.9], "lag 2"), ([1, np.nan], "lag 1")]
)
def test_impossible_covariances_are_refused(c, cause):
    with pytest.raises(ValueError, match=cause):
        levinson(c)


def test_too_many_lags_are_refused():
    with pytest.raises(ValueError, match="lags"):
        autocovariance([1, 2, 3], 3)
