import numpy as np
import pytest

from core.hexapod import Hexapod
from core.rigid import pose, rotation

HOME = pose(shift=(0, 0, 1))


def symmetric(half_angle=45):
    def ring(radius, half):
        angles = np.radians(np.add.outer([0, 120, 240], [-half, half])).ravel()
        return radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])

    return Hexapod(ring(1, 15), ring(0.5, half_angle))


def general(rng):
    return Hexapod(*rng.normal(size=(2, 6, 3))), pose(rotation(rng.normal(size=3)), rng.normal(size=3))


def yawed(degrees):
    return pose(rotation([0, 0, 1], np.radians(degrees)), (0, 0, 1))


def test_lengths_and_thrusts_at_home_have_closed_forms():
    length = np.sqrt(2.25 - np.cos(np.pi / 6))
    assert np.allclose(symmetric().lengths(HOME), length)
    assert np.allclose(symmetric().thrusts(HOME, [0, 0, 6, 0, 0, 0]), length)


@pytest.mark.parametrize("seed", range(5))
def test_speeds_and_accelerations_match_differences(seed):
    rng = np.random.default_rng(seed)
    hexapod, start = general(rng)
    twist, h = rng.normal(size=6), 1e-4
    t = np.array([[-h], [0], [h]])
    before, now, after = hexapod.lengths(
        pose(rotation(t * twist[3:]) @ start[:3, :3], start[:3, 3] + t * twist[:3])
    )
    assert np.allclose(hexapod.jacobian(start) @ twist, (after - before) / (2 * h), atol=1e-6)
    assert np.allclose(hexapod.drift(start, twist), (after - 2 * now + before) / h**2, atol=1e-5)


def test_thrusts_add_up_to_the_wrench():
    hexapod, start = general(np.random.default_rng(1))
    wrench = np.arange(6.0)
    forces = hexapod.legs(start) * (hexapod.thrusts(start, wrench) / hexapod.lengths(start))[:, None]
    assert np.allclose(np.append(forces.sum(0), np.cross(hexapod.base - start[:3, 3], forces).sum(0)), wrench)


def test_a_quarter_turn_and_similar_hexagons_are_singular():
    assert np.allclose(symmetric().margin(yawed([-90, 90])), 0)
    assert np.isnan(symmetric().thrusts(yawed(90), np.ones(6))).all()
    assert abs(symmetric(15).margin(general(np.random.default_rng(0))[1])) < 1e-12


def test_moving_returns_the_poses_and_never_crosses_the_singularity():
    hexapod, yaws = symmetric(), np.arange(5, 125, 10)
    found = hexapod.move(HOME, hexapod.lengths(yawed(yaws)))
    assert np.allclose(found.values[yaws < 90], yawed(yaws[yaws < 90]))
    assert (hexapod.margin(found.values[found.assembled]) * hexapod.margin(HOME) > 0).all()


def test_lengths_that_cannot_be_assembled_are_reported():
    assert not symmetric().move(HOME, np.full((1, 6), 0.3)).assembled.any()
    assert len(symmetric().assemblies(np.full(6, 0.3)).poses) == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_general_platform_has_forty_assemblies_and_ours_is_one(seed):
    hexapod, start = general(np.random.default_rng(seed))
    found = hexapod.assemblies(hexapod.lengths(start))
    assert found.count == 40
    assert len(found.poses) % 2 == 0
    assert np.allclose(hexapod.lengths(found.poses), hexapod.lengths(start))
    assert (np.abs(found.poses - start).max(axis=(1, 2)) < 1e-7).sum() == 1


def test_the_assemblies_of_a_flat_platform_mirror_in_its_base():
    heights = symmetric().assemblies(symmetric().lengths(HOME)).poses[:, 2, 3]
    assert len(heights) == 8
    assert np.allclose(heights, -heights[::-1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Hexapod(np.eye(3), np.eye(3)), "six joints"),
        (lambda: Hexapod(symmetric().base, np.ones((6, 3))), "one line"),
        (lambda: symmetric().move(HOME, -np.ones((1, 6))), "positive"),
        (lambda: Hexapod(symmetric().base, symmetric().base).jacobian(np.eye(4)), "no length"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
