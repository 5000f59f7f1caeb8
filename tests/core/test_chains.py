import numpy as np
import pytest

from core.chains import drive_torques, force_matrix, joint_loads, rod_inertia
from core.rigid import carry, chain, denavit_hartenberg


@pytest.mark.parametrize("links", [1, 2, 6])
def test_loads_are_the_moments_and_forces_of_plain_statics(links):
    rng = np.random.default_rng(links)
    steps = denavit_hartenberg(*rng.normal(size=(4, 20, links)))
    forces, points = rng.normal(size=(2, 20, links, 3))
    frames = chain(steps)
    places = carry(frames[:, 1:], points)
    found = joint_loads(steps, force_matrix(forces, points))
    for i in range(links):
        moment = np.cross(places[:, i:] - frames[:, i, None, :3, 3], forces[:, i:]).sum(axis=1)
        local = np.stack([moment, forces[:, i:].sum(axis=1)], axis=1) @ frames[:, i, :3, :3]
        assert np.allclose(found[:, i], local.reshape(-1, 6))


def test_a_rod_with_a_bob_is_a_compound_pendulum():
    angle, length = np.linspace(-3, 3, 7)[:, None], 0.4
    inertia = rod_inertia(2, (-length, 0, 0), (0, 0, 0)) + rod_inertia(0.5, (0, 0, 0), (0, 0, 0))
    torque = drive_torques(denavit_hartenberg(angle, 0, length, 0), [inertia], [5], [3], (0, -9.81, 0))
    assert np.allclose(torque, 3 * (2 / 3 + 0.5) * length**2 + 9.81 * 1.5 * length * np.cos(angle))


@pytest.mark.parametrize("seed", range(5))
def test_six_joints_obey_dalembert_with_differenced_accelerations(seed):
    rng = np.random.default_rng(seed)
    q, v, a, *table = rng.normal(size=(6, 6))
    masses, (starts, ends), h = rng.uniform(0.5, 2, 6), rng.normal(size=(2, 6, 3)), 1e-4
    # Two Gauss points carry a rod's mass, centre and second moments exactly.
    beads = np.array([starts + (0.5 + side / 12**0.5) * (ends - starts) for side in (-1, 1)])

    def places(angles):
        return carry(chain(denavit_hartenberg(angles, *table))[1:], beads)

    second = (places(q + h * v + h**2 * a / 2) - 2 * places(q) + places(q - h * v + h**2 * a / 2)) / h**2
    needed = masses[:, None] / 2 * (second + np.array([0, 0, 9.81]))
    expected = [(needed * (places(q + d) - places(q - d))).sum() / (2 * h) for d in h * np.eye(6)]
    inertias = [rod_inertia(*rod) for rod in zip(masses, starts, ends, strict=True)]
    assert np.allclose(drive_torques(denavit_hartenberg(q, *table), inertias, v, a), expected, atol=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: force_matrix([1, 2]), "three components"),
        (lambda: rod_inertia(-1, (0, 0, 0), (1, 0, 0)), "mass"),
        (lambda: joint_loads(np.zeros((3, 4, 4)), np.zeros((2, 4, 4))), "each link"),
        (lambda: drive_torques(np.zeros((2, 4, 4)), np.zeros((2, 4, 4)), [1], [1]), "each link"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
