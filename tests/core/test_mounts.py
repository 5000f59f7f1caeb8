import numpy as np
import pytest
from scipy.optimize import minimize

from core.mounts import MountedBody, lines_of_action


def random_springs(seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=6) + 1j * rng.normal(size=6)
    return points, np.exp(2j * np.pi * rng.random(6)), rng.uniform(1, 10, 6), rng.normal(size=3)


def test_a_bolt_group_shares_its_load_as_the_handbook_says():
    bolts, force, arm = np.array([1 + 2j, -1 + 2j, -1 - 2j, 1 - 2j]), 12.0, 5.0
    body = MountedBody(lines_of_action(bolts, [[1], [1j]]).reshape(-1, 3), np.ones(8))
    along_x, along_y = body.forces(lines_of_action(arm, force * 1j)).reshape(2, 4)
    expected = 1j * force / 4 + 1j * bolts * force * arm / np.sum(abs(bolts) ** 2)
    assert along_x + 1j * along_y == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_small_motions_are_those_of_least_energy_with_exact_rotations(seed):
    points, directions, stiffness, load = random_springs(seed)
    small = 1e-6

    def energy(q):
        moved = q[0] + 1j * q[1] + points * np.expm1(1j * small * q[2]) / small
        return stiffness @ (moved * directions.conj()).real ** 2 / 2 - load @ q

    body = MountedBody(lines_of_action(points, directions), stiffness)
    assert body.displacement(load) == pytest.approx(minimize(energy, np.zeros(3)).x, abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_forces_balance_and_the_centre_moves_with_the_body(seed):
    points, directions, stiffness, load = random_springs(seed)
    body = MountedBody(lines_of_action(points, directions), stiffness)
    assert body.forces(load) @ body.lines == pytest.approx(load)
    assert body.displacement(lines_of_action(body.centre, [1, 1j]))[:, 2] == pytest.approx([0, 0], abs=1e-12)
    moved = MountedBody(lines_of_action(1j * points + 3, 1j * directions), stiffness)
    assert moved.centre == pytest.approx(1j * body.centre + 3)


@pytest.mark.parametrize(
    ("points", "directions", "stiffness", "cause"),
    [
        ([0, 1, 2], 1j, [1, 1, 1], "free to slide"),
        ([1 + 1j] * 3, [1, 1j, 1 + 1j], [1, 1, 1], "free to slide or to turn"),
        ([0, 1, 2], [1, 1j, 1j], [1, -1, 1], "not negative"),
        ([0, np.nan, 2], [1, 1j, 1j], [1, 1, 1], "finite"),
        ([0, 1, 2], [1, 1j, 1j], [1, 1], "one stiffness"),
    ],
)
def test_springs_that_cannot_hold_a_body_are_refused(points, directions, stiffness, cause):
    with pytest.raises(ValueError, match=cause):
        MountedBody(lines_of_action(points, directions), np.array(stiffness, dtype=float))
