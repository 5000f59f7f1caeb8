import numpy as np
import pytest

from core.rubbing import rub

BLOCK = [[1.0, 0.0, 1.0, 0.0]]


def two_level(slip):
    return 0.35 if slip else 0.45


@pytest.mark.parametrize("severity", [0.5, 2.0, 6.0])
def test_stick_slip_has_the_period_of_the_closed_form(severity):
    # The surface starts from rest with a jerk, so the first release is no part of the cycle.
    speed = np.r_[0, np.full(40_000, 0.1 / severity)]
    motion = rub(BLOCK, 0, two_level, speed, 1.0, 0.002)
    releases = np.flatnonzero(np.diff(motion.stuck.astype(int)) == -1)
    period = 2 * (severity + np.pi - np.arctan(severity))
    assert 0.002 * np.diff(releases[1:]).mean() == pytest.approx(period, rel=3e-3)
    assert np.array_equal(motion.velocity[motion.stuck], speed[motion.stuck])


def test_steady_sliding_stays_steady():
    motion = rub([[1, 0.01, 1, 0.3], [2, 0.01, -0.5, 1]], 0.5, two_level, np.ones(500), 2.0, 0.05)
    assert np.allclose(motion.velocity, 0, atol=1e-12)
    assert np.allclose(motion.friction, 0.7)


@pytest.mark.parametrize("friction", [0.2, 0.6])
def test_a_small_vibration_grows_as_the_eigenvalues_say(friction):
    mount, contact, decay, step = np.array([[2.0, 0.4], [0.4, 0.7]]), 1.3, 0.02, 0.02
    squares, shapes = np.linalg.eigh(mount)
    modes = np.column_stack([np.sqrt(squares), [decay] * 2, shapes.T])
    load = np.ones(6000)
    load[1] += 1e-8
    motion = rub(modes, contact, lambda _: friction, np.ones(6000), load, step)

    # Prony's method: four poles explain the record.
    samples = motion.normal[10::40] - 1
    history = np.column_stack([samples[3 - k : len(samples) - 1 - k] for k in range(4)])
    poles = np.roots(np.r_[1, -np.linalg.lstsq(history, samples[4:])[0]])
    coupled = np.linalg.eigvals(mount + contact * np.array([[0, -friction], [0, 1]]))
    expected = (np.sqrt(decay**2 - coupled + 0j).real - decay).max()
    assert np.log(abs(poles).max()) / (40 * step) == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("seed", range(5))
def test_the_contact_never_pulls_and_friction_only_opposes_slip(seed):
    rng = np.random.default_rng(seed)
    modes = np.column_stack([rng.uniform(0.5, 2, 3), rng.uniform(0, 0.05, 3), rng.uniform(-1, 1, (3, 2))])
    speed = np.sin(np.linspace(0, 20, 3000))
    motion = rub(modes, 2.0, lambda _: 0.5, speed, rng.uniform(0.5, 1.5, 3000), 0.05)
    assert (motion.normal >= 0).all()
    assert (abs(motion.friction) <= 0.5 * motion.normal).all()
    assert (motion.friction * (speed - motion.velocity) >= 0).all()
    assert np.allclose(abs(motion.friction[~motion.stuck]), 0.5 * motion.normal[~motion.stuck])
    assert 0 < motion.stuck.mean() < 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"modes": [[1, 0, 1]]}, "four finite"),
        ({"modes": [[0, 0, 1, 0]]}, "positive frequencies"),
        ({"modes": [[1, 0, 0, 1]]}, "along the surface"),
        ({"speed": [np.nan]}, "speed"),
        ({"load": [1, 1, 1]}, "load"),
        ({"load": 0}, "load"),
        ({"contact_stiffness": -1}, "contact stiffness"),
        ({"step": 1}, "fastest mode"),
    ],
)
def test_bad_input_is_named(change, cause):
    good = {"modes": BLOCK, "contact_stiffness": 0, "speed": [1, 1], "load": 1, "step": 0.1}
    with pytest.raises(ValueError, match=cause):
        rub(coefficient=two_level, **good | change)
