import numpy as np
import pytest
from scipy import linalg, signal

from core.vibration import (
    encirclements,
    fit_receptance,
    fit_ring_down,
    lumped_modes,
    lumped_response,
    receptance,
)


def random_modes(count):
    rng = np.random.default_rng(736)
    natural = 10 ** rng.uniform(0, 4, count)
    return list(
        zip(10 ** rng.uniform(2, 9, count), natural, natural * rng.uniform(0.005, 0.2, count), strict=True)
    )


@pytest.mark.parametrize(("stiffness", "natural", "decay"), random_modes(8))
class TestRandomModes:
    def test_receptance_equals_scipy(self, stiffness, natural, decay):
        mass, omega = stiffness / natural**2, np.linspace(0, 3 * natural, 200)
        _, expected = signal.freqresp(([1], [mass, 2 * mass * decay, stiffness]), omega)
        np.testing.assert_allclose(receptance(omega, stiffness, natural, decay), expected, rtol=1e-9)

    def test_mobility_is_a_circle(self, stiffness, natural, decay):
        omega = np.linspace(0, 3 * natural, 200)
        radius = natural**2 / (4 * stiffness * decay)
        mobility = 1j * omega * receptance(omega, stiffness, natural, decay)
        np.testing.assert_allclose(np.abs(mobility - radius), radius, rtol=1e-9)

    def test_noisy_response_gives_the_mode_back(self, stiffness, natural, decay):
        omega = np.linspace(0.2 * natural, 2 * natural, 1500)
        clean = receptance(omega, stiffness, natural, decay)
        noise = np.random.default_rng(1).normal(0, 0.01 * np.abs(clean).max(), (len(omega), 2)) @ [1, 1j]
        fit = fit_receptance(omega, clean + noise)
        assert (fit.scale, fit.decay) == pytest.approx((stiffness, decay), rel=0.03)
        assert fit.natural == pytest.approx(natural, rel=0.002)

    def test_simulated_tap_with_lead_in_and_offset_gives_the_mode_back(self, stiffness, natural, decay):
        time = np.linspace(0, 120 / natural, 900)
        _, swing = signal.impulse(([1 / stiffness], [1, 2 * decay, natural**2]), T=time)
        record = np.concatenate([np.zeros(100), swing])[:900] + 3 * swing.max()
        fit = fit_ring_down(time + 50 / natural, record)
        assert (fit.natural, fit.decay) == pytest.approx((natural, decay), rel=1e-5)

    @pytest.mark.parametrize("gain", [0.01, 0.1, 0.5, 3])
    def test_nyquist_count_equals_the_unstable_roots(self, stiffness, natural, decay, gain):
        omega, lag = np.linspace(0, 20 * natural, 40_000), 1 / natural
        loop = gain * stiffness * receptance(omega, stiffness, natural, decay) / (1 + 1j * omega * lag)
        cubic = np.polyadd(np.polymul([natural**-2, 2 * decay / natural**2, 1], [lag, 1]), [gain])
        assert encirclements(loop) == (np.roots(cubic).real > 0).sum()


def test_what_is_no_mode_is_refused():
    omega = np.linspace(1, 30, 100)
    with pytest.raises(ValueError, match="stiffness"):
        receptance(omega, 0, 10, 1)
    with pytest.raises(ValueError, match="negative imaginary"):
        fit_receptance(omega, receptance(omega, 1, 10, 1).conj())
    with pytest.raises(ValueError, match="no resonance"):
        fit_receptance(omega, receptance(omega, 1, 100, 1))
    with pytest.raises(ValueError, match="times"):
        fit_ring_down(omega[::-1], np.cos(omega))
    with pytest.raises(ValueError, match="full cycle"):
        fit_ring_down(omega, np.exp(-omega / 9))
    with pytest.raises(ValueError, match="highest frequency"):
        encirclements([2, 2 - 1j])


@pytest.mark.parametrize("count", [1, 3, 6])
def test_lumped_masses_agree_with_the_stiffness_form(count):
    rng = np.random.default_rng(count)
    root, masses, friction = rng.normal(size=(count, count)), rng.uniform(1, 9, count), rng.random(count)
    stiffness = root @ root.T + np.eye(count)
    influence = np.linalg.inv(stiffness)
    natural, shapes = lumped_modes(influence, masses)
    assert natural**2 == pytest.approx(linalg.eigvalsh(stiffness, np.diag(masses)))
    assert shapes.T / natural**2 @ shapes == pytest.approx(influence)
    assert np.all(shapes[:, 0] >= 0)
    omega = np.linspace(0, 3, 7)
    expected = [np.linalg.inv(stiffness + np.diag(1j * w * friction - w**2 * masses)) for w in omega]
    assert lumped_response(omega, influence, masses, friction) == pytest.approx(np.array(expected))


def test_one_lumped_mass_is_one_mode():
    omega = np.linspace(0, 30, 50)
    assert lumped_response(omega, [[1 / 200]], [2], [4])[:, 0, 0] == pytest.approx(
        receptance(omega, 200, 10, 1)
    )


@pytest.mark.parametrize(
    ("influence", "masses", "cause"), [(np.eye(2), [1, 0], "mass"), ([[1, 2], [2, 1]], [1, 1], "definite")]
)
def test_lumped_modes_refuse_nonsense(influence, masses, cause):
    with pytest.raises(ValueError, match=cause):
        lumped_modes(influence, masses)
