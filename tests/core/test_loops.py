import numpy as np
import pytest

from core.loops import Arm, follow, spatial_four_bar
from core.rigid import chain, denavit_hartenberg, unit

TURN = np.linspace(0, 2 * np.pi, 37)
Z = (0, 0, 1)


def planar(crank, coupler, rocker, frame):
    return Arm((0, 0, 0), Z, (crank, 0, 0)), Arm((frame, 0, 0), Z, (rocker, 0, 0)), coupler


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("branch", [1, -1])
def test_a_random_four_bar_closes_and_its_derivatives_are_its_differences(seed, branch):
    rng = np.random.default_rng(seed)
    pivot, rocker = rng.normal(size=3), Arm(*rng.normal(size=(3, 3)))
    distances = np.linalg.norm(rocker.tip(TURN) - pivot, axis=1)
    # A crank this short always turns fully.
    crank = Arm(pivot, rng.normal(size=3), np.ptp(distances) / 4 * unit(rng.normal(size=3)))
    coupler = distances.mean()
    before, loop, after = (
        spatial_four_bar(crank, rocker, coupler, TURN + h, branch) for h in (-1e-5, 0, 1e-5)
    )
    assert loop.assembled.all()
    rod = loop.rocker_tip[0] - loop.crank_tip[0]
    assert np.allclose(np.linalg.norm(rod, axis=1), coupler)
    assert (
        branch * (np.linalg.norm(rocker.tip(loop.angle[0] + 1e-4) - loop.crank_tip[0], axis=1) - coupler) > 0
    ).all()
    for name in ("angle", "crank_tip", "rocker_tip"):
        slopes = (getattr(after, name) - getattr(before, name))[:2] / 2e-5
        assert np.allclose(slopes, getattr(loop, name)[1:], atol=1e-6)


def test_the_planar_case_obeys_freudensteins_equation_for_many_linkages_at_once():
    couplers = np.array([[3.0], [3.5]])
    psi = spatial_four_bar(*planar(1, couplers, 2, 3), TURN).angle[0]
    constant = (1 - couplers**2 + 4 + 9) / 4
    assert np.allclose(3 * np.cos(psi) - 1.5 * np.cos(TURN) + constant, np.cos(TURN - psi))


def test_both_solvers_agree_and_stop_at_the_limit_position():
    crank, rocker, coupler = planar(2, 2, 1.5, 3)
    loop = spatial_four_bar(crank, rocker, coupler, TURN)
    limit = np.arccos((4 + 9 - 3.5**2) / 12)
    assert np.array_equal(loop.assembled, np.minimum(TURN, 2 * np.pi - TURN) < limit)
    found = follow(lambda x, phi: np.linalg.norm(rocker.tip(x) - crank.tip(phi), axis=1) - 2, [-1.5], TURN)
    assert np.array_equal(found.assembled, limit > TURN)
    assert np.allclose(found.values[found.assembled, 0], np.unwrap(loop.angle[0, found.assembled]))


def test_long_steps_do_not_jump_between_branches_that_nearly_touch():
    found = follow(lambda x, t: x**2 - t**2 - 1e-4, [1.0], [-1, -0.3, 0.4, 1])
    assert np.allclose(found.values[:, 0], np.hypot([-1, -0.3, 0.4, 1], 0.01))


def test_a_whole_turn_in_one_step_does_not_leap_a_gap():
    assert follow(lambda x, t: x**2 - np.cos(t), [1.0], [0, 2 * np.pi]).assembled.tolist() == [True, False]


@pytest.mark.parametrize("error", [0, 0.002])
def test_bennetts_overconstrained_loop_moves_only_with_exact_lengths(error):
    alpha, beta = 0.5, 1.2
    lengths = np.tile([np.sin(alpha), np.sin(beta) * (1 + error)], 2)

    def gap(x, drive):
        return chain(denavit_hartenberg([drive, *x], 0, lengths, [alpha, beta] * 2))[-1] - np.eye(4)

    drives = np.linspace(0.6, 2.6, 9)
    law = 2 * np.arctan(np.sin((beta + alpha) / 2) / np.sin((beta - alpha) / 2) / np.tan(drives / 2))
    found = follow(gap, [law[0] + 0.05, -0.6, -law[0]], drives)
    if error:
        assert not found.assembled.any()
    else:
        assert np.allclose(found.values, np.column_stack([law, -drives, -law]))


def test_a_drive_may_be_a_vector():
    path = np.column_stack([np.cos(TURN), np.sin(TURN)])
    found = follow(lambda x, d: np.array([x[0] ** 2 - x[1] ** 2, 2 * x[0] * x[1]]) - d, [1, 0], path)
    assert np.allclose(found.values @ [1, 1j], np.exp(0.5j * TURN))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spatial_four_bar(*planar(1, 0, 2, 3), 0), "coupler"),
        (lambda: spatial_four_bar(*planar(0, 3, 2, 3), 0), "arm"),
        (lambda: spatial_four_bar(*planar(1, 3, 2, 3), 0, branch=0), "branch"),
        (lambda: follow(np.subtract, [0], [0, np.nan]), "path"),
    ],
)
def test_refuses_nonsense(call, message):
    with pytest.raises(ValueError, match=message):
        call()
