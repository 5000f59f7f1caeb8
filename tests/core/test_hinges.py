from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from core.hinges import Bennett, HingePair, bennett_through, bennett_twist, fit_pair, pairs_through, rod_hinge
from core.joints import Joint, Linkage
from core.rigid import carry, denavit_hartenberg, inverse, pose, rotation, screw_motion, unit


def random_poses(rng, count):
    return pose(rotation(1.5 * rng.normal(size=(count, 3))), rng.normal(size=(count, 3)))


def random_pair(rng):
    return HingePair(rng.normal(size=(2, 3)), unit(rng.normal(size=(2, 3))), random_poses(rng, 1)[0])


def same_fixed_axis(one, other, tolerance=1e-6):
    across = np.cross(one.directions[0], [other.directions[0], other.points[0] - one.points[0]])
    return np.abs(across).max() < tolerance


def cost(fit, radius):
    return (fit.shifts**2).sum() + radius**2 * (fit.turns**2).sum()


@pytest.mark.parametrize("seed", range(10))
def test_three_poses_give_back_the_chain_that_made_them_and_one_more(seed):
    rng = np.random.default_rng(seed)
    maker = random_pair(rng)
    poses = maker.poses(rng.uniform(-3, 3, (3, 2)))
    pairs = pairs_through(poses)
    assert sum(same_fixed_axis(maker, pair) for pair in pairs) == 1
    for pair in pairs:
        assert np.allclose(pair.poses(pair.nearest(poses, 1).angles), poses, atol=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_a_bennett_coupler_passes_through_any_three_poses(seed):
    poses = random_poses(np.random.default_rng(seed), 3)
    loop, angles = bennett_through(poses)
    held = inverse(loop.frames(angles)[:, 2]) @ poses
    assert np.allclose(held, held[0], atol=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_the_loop_closes_and_its_output_never_jumps(seed):
    rng = np.random.default_rng(seed)
    loop = Bennett(rng.normal(), *rng.uniform(-3, 3, 2), random_poses(rng, 1)[0])
    angles = np.linspace(-7, 7, 4001)
    last = denavit_hartenberg(0, 0, loop.crank, loop.crank_twist) @ denavit_hartenberg(angles, 0, 0, 0)
    assert np.allclose(loop.frames(angles)[:, 3] @ last, loop.base)
    assert np.abs(np.diff(loop.output(angles))).max() < 1


def test_the_general_solver_moves_the_loop_in_the_same_way():
    loop = Bennett(0.2, 0.7, 1.5, np.eye(4))
    frames = loop.frames(0.5)
    links = [(0, 1), (0, 3), (3, 2), (2, 1)]
    linkage = Linkage([Joint("R", pair, f[:3, 3], f[:3, 2]) for pair, f in zip(links, frames, strict=True)])
    turns = np.linspace(0, 6, 7)
    assert linkage.freedoms() == (1, 3)
    assert np.allclose(
        linkage.move(-turns).values[:, 2] @ frames[2], loop.frames(0.5 + turns)[:, 2], atol=1e-8
    )


@pytest.mark.parametrize("seed", range(20))
def test_one_root_of_the_synthesis_is_the_loop_that_set_the_task(seed):
    rng = np.random.default_rng(seed)
    twist, crank_twist, start, change = rng.uniform(-3, 3, 4)
    loop = Bennett(1, twist, crank_twist, np.eye(4))
    (wanted,) = np.diff(loop.output([start, start + change]))
    roots = np.array([bennett_twist(twist, start, change, wanted, root) for root in (1, -1)])
    assert np.abs(roots - crank_twist).min() < 1e-8
    for root in roots:
        (turned,) = np.diff(replace(loop, crank_twist=root).output([start, start + change]))
        assert np.exp(1j * turned) == pytest.approx(np.exp(1j * wanted))


def test_a_task_with_no_loop_gives_nan():
    assert np.isnan(bennett_twist(0.7, 1.4, 0.3, 2.0))


@pytest.mark.parametrize("seed", range(10))
def test_a_rod_is_carried_by_a_pure_rotation(seed):
    rng = np.random.default_rng(seed)
    rod = rng.normal(size=(2, 3))
    moved = carry(random_poses(rng, 1)[0], rod)
    hinge = rod_hinge(rod, moved)
    assert np.allclose(carry(screw_motion(hinge.direction, hinge.point, hinge.angle), rod), moved)


@pytest.mark.parametrize(
    ("rod", "angle"),
    [([[1, 0, 0], [2, 0, 0]], 0.8), ([[0, 0, 0], [2, 0, 0]], 0.8), ([[-1, 0, 0], [1, 0, 0]], np.pi)],
)
def test_a_rod_that_points_at_its_hinge_takes_the_least_turn(rod, angle):
    moved = rod @ rotation([0, 0, 1], angle).T
    hinge = rod_hinge(rod, moved)
    assert hinge.angle == pytest.approx(angle)
    assert np.allclose(carry(screw_motion(hinge.direction, hinge.point, hinge.angle), rod), moved)


@pytest.mark.parametrize("seed", range(8))
def test_the_fit_finds_an_exact_chain_even_if_its_axes_cross(seed):
    rng = np.random.default_rng(seed)
    maker = random_pair(rng)
    if seed % 2:
        maker = replace(maker, points=maker.points[[0, 0]])
    fit = fit_pair(maker.poses(rng.uniform(-1, 1, (12, 2))), 0.5)
    assert same_fixed_axis(maker, fit.pair)
    assert cost(fit, 0.5) < 1e-16


def test_the_fit_to_noisy_poses_equals_a_general_minimiser():
    rng = np.random.default_rng(3)
    maker, angles = random_pair(rng), rng.uniform(-1.5, 1.5, (6, 2))
    noise = 0.02 * rng.normal(size=(2, 6, 3))
    poses = maker.poses(angles) @ pose(rotation(noise[0]), noise[1])

    def errors(x):
        p, s, home = x[:18].reshape(3, 2, 3)
        pair = HingePair(
            maker.points + p, maker.directions + s, maker.home @ pose(rotation(home[0]), home[1])
        )
        left = inverse(pair.poses(angles + x[18:].reshape(-1, 2))) @ poses
        return np.append(left[:, :3, 3], 0.7 * Rotation.from_matrix(left[:, :3, :3]).as_rotvec())

    peer = least_squares(errors, np.zeros(30), method="lm")
    assert cost(fit_pair(poses, 0.7), 0.7) == pytest.approx(2 * peer.cost, rel=1e-6)


def test_axes_are_joined_by_the_link_that_they_have():
    rng = np.random.default_rng(0)
    maker = random_pair(rng)
    poses = maker.poses(rng.uniform(-2, 2, (5, 2)))
    fixed, moving = np.stack([maker.points, maker.points + maker.directions], axis=1)
    joined = HingePair.on_axes(poses, fixed, carry(inverse(maker.home), moving))
    assert cost(joined.nearest(poses, 1), 1) < 1e-18


PLANAR = screw_motion([0, 0, 1], np.eye(3), [0.1, 0.7, 1.5])
ROD = np.eye(3)[:2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pairs_through(PLANAR), "pure turn"),
        (lambda: pairs_through([*PLANAR, np.eye(4)]), "three poses"),
        (lambda: fit_pair(PLANAR, 1), "one direction"),
        (lambda: fit_pair(PLANAR, 0), "radius"),
        (lambda: fit_pair(PLANAR[:2], 1), "at least 3"),
        (lambda: rod_hinge(ROD, ROD + 1), "keeps its direction"),
        (lambda: rod_hinge(ROD, 2 * ROD), "same positive length"),
        (lambda: Bennett.on_axes(ROD, ROD, 1), "neither meet"),
        (lambda: Bennett(1, 1, 1, np.eye(4)).output(0), "equal links"),
        (lambda: bennett_twist(1, 1, 0, 1), "must turn"),
        (lambda: bennett_twist(1, 1, 1, 1, 0), "root"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
