import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

from core import rigid

X, Y, Z = np.eye(3)


def random_poses(seed, count=50):
    rng = np.random.default_rng(seed)
    return rigid.pose(
        Rotation.from_quat(rng.normal(size=(count, 4))).as_matrix(), rng.normal(size=(count, 3))
    )


def test_rotation_is_scipys():
    turns = np.random.default_rng(0).normal(size=(40, 3)) * np.logspace(-12, 1, 40)[:, None]
    expected = Rotation.from_rotvec(turns).as_matrix()
    assert np.allclose(rigid.rotation(turns), expected, rtol=0, atol=1e-13)
    assert np.allclose(rigid.rotation(3 * turns, np.linalg.norm(turns, axis=1)), expected)
    assert np.array_equal(rigid.rotation([0, 0, 0]), np.eye(3))


def test_inverse_and_carry_agree_with_matrix_algebra():
    poses, points = random_poses(1), np.random.default_rng(2).normal(size=(4, 3))
    assert np.allclose(rigid.inverse(poses), np.linalg.inv(poses))
    expected = (poses @ np.vstack([points.T, np.ones(4)]))[:, :3].swapaxes(1, 2)
    assert np.allclose(rigid.carry(poses[:, None], points), expected)


def test_axes_are_a_rotation_with_the_given_z():
    z = np.vstack([np.eye(3), np.random.default_rng(3).normal(size=(20, 3))])
    axes = rigid.axes_along(z)
    assert np.allclose(axes @ axes.swapaxes(1, 2), np.eye(3))
    assert np.allclose(np.linalg.det(axes), 1)
    assert np.allclose(axes[..., 2], rigid.unit(z))
    assert np.allclose(rigid.axes_along(X, [1, 1, 0]).T, [Y, Z, X])


def test_denavit_hartenberg_is_two_screws_and_chains_to_the_planar_arm():
    angle, offset, length, twist = np.random.default_rng(4).normal(size=(4, 9))
    screws = rigid.screw_motion(Z, 0 * Z, angle, offset) @ rigid.screw_motion(X, 0 * X, twist, length)
    assert np.allclose(rigid.denavit_hartenberg(angle, offset, length, twist), screws)
    angles = angle.reshape(3, 3)
    hand = rigid.chain(rigid.denavit_hartenberg(angles, 0, [3, 2, 1], 0))[:, -1, :2, 3]
    assert np.allclose(hand @ [1, 1j], np.exp(1j * angles.cumsum(axis=1)) @ [3, 2, 1])


def test_a_screw_is_the_exponential_of_its_twist():
    direction, point = rigid.unit([1, 2, -1]), np.array([0.3, -1, 2])
    twist = np.zeros((4, 4))
    twist[:3, :3] = 0.8 * np.cross(direction, np.eye(3)).T
    twist[:3, 3] = 0.8 * np.cross(point, direction) + 0.25 * direction
    assert np.allclose(rigid.screw_motion(direction, point, 0.8, 0.25), expm(twist))


def test_the_screw_between_poses_carries_one_to_the_other():
    start, end = random_poses(5), random_poses(6)
    end[0] = rigid.pose(shift=[1, 2, 2]) @ start[0]
    end[1] = rigid.screw_motion([1, 1, 0], [0, 0, 1], np.pi, 0.2) @ start[1]
    screw = rigid.screw_between(start, end)
    assert np.allclose(
        rigid.screw_motion(screw.direction, screw.point, screw.angle, screw.slide) @ start, end
    )
    assert np.allclose((screw.direction * screw.point).sum(axis=1), 0)
    assert (screw.angle[0], screw.slide[0]) == pytest.approx((0, 3))


def test_common_normal_recovers_a_links_length_and_twist():
    for base in random_poses(7, 10):
        far = base @ rigid.denavit_hartenberg(0.4, 0.7, -1.5, 2.0)
        normal = rigid.common_normal(base[:3, 3], base[:3, 2], rigid.carry(far, 3 * Z), far[:3, 2])
        assert (normal.distance, normal.twist) == pytest.approx((-1.5, 2.0))
        assert np.allclose([normal.first, normal.second], [rigid.carry(base, 0.7 * Z), far[:3, 3]])
    assert rigid.common_normal(0 * X, Z, [3, 4, 9], -Z).distance == pytest.approx(5)
    assert rigid.common_normal(0 * X, Z, Z, Z).distance == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rigid.rotation([0, 0, 0], 1), "zero vector"),
        (lambda: rigid.axes_along(Z, -Z), "parallel"),
        (lambda: rigid.screw_between(np.eye(4), np.eye(4)), "same"),
    ],
)
def test_refuses_what_has_no_direction(call, message):
    with pytest.raises(ValueError, match=message):
        call()
