import numpy as np
import pytest

from core.joints import Joint, Linkage, contact_forces
from core.loops import Arm, spatial_four_bar
from core.rigid import carry, unit

TURN = np.linspace(0, 2 * np.pi, 25)
CRANK, ROCKER = Arm((0, 0, 0), (0, 0, 1), (0.03, 0.04, 0)), Arm((0.25, 0, 0.05), (1, 0, 3), (0, 0.12, 0))
B, C = CRANK.tip(0), ROCKER.tip(0)


def four_bar(kind="U", scale=1.0):
    return Linkage(
        [
            Joint("R", (0, 1), (0, 0, 0)),
            Joint("S", (1, 2), scale * B),
            Joint(kind, (2, 3), scale * C, (1, 0, 0), (0, 1, 0)),
            Joint("R", (0, 3), scale * np.array(ROCKER.pivot), ROCKER.axis),
        ]
    )


def slider_crank(kinds="RSUP", drive=0, rod=4.0):
    points = [(0, 0, 0), (0, 1, 0), (rod, 0, 0), (rod, 0, 0)]
    axes = [(0, 0, 1)] * 2 + [(0, 0, 1) if kinds[2] == "R" else (1, 0, 0), (1, 0, 0)]
    return Linkage([*map(Joint, kinds, [(0, 1), (1, 2), (2, 3), (0, 3)], points, axes)], drive)


@pytest.mark.parametrize("kind", "US")
@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_motion_and_velocity_are_those_of_the_closed_form(kind, scale):
    linkage = four_bar(kind, scale)
    loop = spatial_four_bar(CRANK, ROCKER, np.linalg.norm(C - B), TURN, branch=-1)
    poses = linkage.move(TURN).values
    assert np.allclose(carry(poses[:, 3], scale * C) / scale, loop.rocker_tip[0])
    assert np.allclose(linkage.twists(poses)[:, 3, 3:] @ unit(ROCKER.axis), loop.angle[1])


def test_the_slider_crank_has_its_textbook_forces():
    linkage, loads = slider_crank(), np.zeros((4, 6))
    loads[3, 0] = -100
    found = linkage.reactions(loads, linkage.move(TURN).values)
    phi = TURN + np.pi / 2
    lean = np.arcsin(np.sin(phi) / np.sqrt(17))
    assert np.allclose(found[:, 0, 5], -100 * np.sin(phi + lean) / np.cos(lean))
    assert np.allclose(np.linalg.norm(found[:, 1], axis=1), 100 / np.cos(lean))
    assert np.allclose(np.linalg.norm(found[:, 3, :3], axis=1), 100 * abs(np.tan(lean)))


@pytest.mark.parametrize("seed", range(4))
def test_the_drive_supplies_the_work_of_random_loads(seed):
    linkage, rng = four_bar(), np.random.default_rng(seed)
    forces, points = rng.normal(size=(2, 4, 3))
    before, now, after = linkage.move(rng.uniform(0, 6) + np.array([-1e-3, 0, 1e-3])).values
    power = (forces * (carry(after, points) - carry(before, points))).sum() / 2e-3
    loads = np.hstack([forces, np.cross(carry(now, points), forces)])
    assert linkage.reactions(loads, now)[0, 5] == pytest.approx(-power, abs=1e-5)


def test_a_driven_slider_stops_at_the_dead_centre():
    path = np.linspace(0, 2, 21)
    assert np.array_equal(slider_crank(drive=3).move(path).assembled, 4 + path < 1 + np.sqrt(17))


@pytest.mark.parametrize(
    ("kinds", "expected"), [("RSUP", (1, 0)), ("RSSP", (2, 0)), ("RRRP", (1, 3)), ("RSUC", (2, 0))]
)
def test_rank_finds_idle_freedoms_and_redundant_constraints(kinds, expected):
    assert slider_crank(kinds).freedoms() == expected


def test_a_planar_linkage_moves_but_its_reactions_are_refused():
    linkage = slider_crank("RRRP")
    assert linkage.move(TURN).assembled.all()
    with pytest.raises(ValueError, match="indeterminate"):
        linkage.reactions(np.ones((4, 6)))


def test_a_rod_between_balls_cannot_hold_a_twist():
    loads = np.zeros((4, 6))
    loads[3, 3:] = ROCKER.axis
    assert np.allclose(four_bar("S").reactions(loads)[0], four_bar("U").reactions(loads)[0])
    loads[2, 3:] = C - B
    with pytest.raises(ValueError, match="cannot be held"):
        four_bar("S").reactions(loads)


def test_contact_forces_restore_the_radial_force_and_the_tilting_moment():
    wrench = np.random.default_rng(0).normal(size=(20, 6))
    near, far = contact_forces(wrench, 0.3)
    assert np.allclose((near + far)[:, :2], wrench[:, :2])
    assert np.allclose(np.cross([0, 0, 0.15], near - far)[:, :2], wrench[:, 3:5])


@pytest.mark.parametrize(
    ("joint", "message"),
    [
        (Joint("Q", (0, 1), B), "kind"),
        (Joint("R", (1, 1), B), "different"),
        (Joint("R", (0, 2), B), "gaps"),
        (Joint("R", (0, 1), B, (0, 0, 0)), "axis"),
        (Joint("S", (0, 1), B), "driven"),
    ],
)
def test_refuses_a_table_that_is_no_linkage(joint, message):
    with pytest.raises(ValueError, match=message):
        Linkage([joint])
