import numpy as np
import pytest
from scipy.integrate import solve_ivp

from core.flywheel import periodic_speed

PHI = np.linspace(0, 2 * np.pi, 720, endpoint=False)
MOTOR = np.polynomial.Polynomial([-300, 5, -0.02])  # zero at 100 and 150 rad/s, and 12.5 N·m at its peak


def test_constant_inertia_and_load_run_at_the_upper_root():
    assert periodic_speed(np.full(12, 0.1), 8, MOTOR, 150) == pytest.approx(140)


@pytest.mark.parametrize("inertia", [1e-4, 0.02, 50])
def test_a_motor_linear_in_energy_has_a_closed_form(inertia):
    speed = periodic_speed(inertia, 5 + 3 * np.cos(PHI), lambda w: 105 - 0.01 * w**2, 90)
    ripple = (-3 * np.exp(1j * PHI) / (0.01 + 0.5j * inertia)).real
    assert speed**2 - 1e4 == pytest.approx(ripple, abs=1e-4 * ripple.max())


@pytest.mark.parametrize("seed", range(5))
def test_integration_in_time_returns_to_the_same_speed(seed):
    mean, swing, peak, phase = np.random.default_rng(seed).uniform([0.01, 0, 0, 0], [0.2, 0.1, 5, 6])

    def inertia(phi):
        return mean * (1 + swing * np.cos(2 * phi))

    def load(phi):
        return peak * (1 + np.sin(phi + phase))

    def lagrange(phi, w):
        return (MOTOR(w) - load(phi) + w**2 * mean * swing * np.sin(2 * phi)) / (inertia(phi) * w)

    speed = periodic_speed(inertia(PHI), load(PHI), MOTOR, 150)
    turn = solve_ivp(lagrange, (0, 2 * np.pi), speed[:1], t_eval=[*PHI, 2 * np.pi], rtol=1e-10, atol=1e-10)
    assert turn.y[0] == pytest.approx([*speed, speed[0]], abs=1e-3)


@pytest.mark.parametrize(
    ("inertia", "load", "start", "cause"),
    [
        (np.ones(9), 13, 150, "stalls"),
        (np.ones(9), 1, 105, "stalls"),
        (np.zeros(9), 1, 150, "positive"),
        (np.ones(9), np.nan, 150, "finite"),
        (1, 1, 150, "three or more"),
    ],
)
def test_impossible_machines_are_refused(inertia, load, start, cause):
    with pytest.raises(ValueError, match=cause):
        periodic_speed(inertia, load, MOTOR, start)
