import numpy as np
import pytest
from scipy import stats

from core.detection import roc_area, roc_curve


@pytest.mark.parametrize("seed", range(6))
def test_area_is_the_mann_whitney_statistic_even_with_ties(seed):
    rng = np.random.default_rng(seed)
    signal, noise = rng.normal(1, 2, 30).round(seed % 3), rng.normal(0, 2, 70).round(seed % 3)
    assert roc_area(signal, noise) == pytest.approx(stats.mannwhitneyu(signal, noise).statistic / (30 * 70))
    assert roc_area(signal, noise) + roc_area(noise, signal) == pytest.approx(1)
    for share in roc_curve(signal, noise):
        assert (share[0], share[-1]) == (0, 1)
        assert np.all(np.diff(share) >= 0)


@pytest.mark.parametrize("distance", [0.3, 1, 2.5])
def test_a_known_pulse_in_white_noise(distance):
    rng, pulse = np.random.default_rng(1), np.sin(np.arange(20))
    pulse *= distance / np.linalg.norm(pulse)
    noise, more = rng.normal(size=(2, 20000, 20))
    area = roc_area((more + pulse) @ pulse, noise @ pulse)
    assert area == pytest.approx(stats.norm.cdf(distance / np.sqrt(2)), abs=0.01)


@pytest.mark.parametrize(("signal", "noise", "cause"), [([], [1], "signal"), ([1], [np.nan], "noise")])
def test_missing_scores_are_refused(signal, noise, cause):
    with pytest.raises(ValueError, match=cause):
        roc_area(signal, noise)
