import numpy as np
import pytest
from matplotlib.path import Path

from core.grids import grid_inside

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


def star(seed):
    rng = np.random.default_rng(seed)
    angle = np.sort(rng.uniform(0, 2 * np.pi, 40))
    radius = rng.uniform(4, 10, 40)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]), rng.uniform(0.2, 1.0)


def place_on(ring, points):
    """The distance of each point from the ring, and its place along it in edges."""
    edge = np.roll(ring, -1, axis=0) - ring
    offset = points[:, None] - ring
    share = np.clip((offset * edge).sum(axis=2) / (edge**2).sum(axis=1), 0, 1)
    distance = np.linalg.norm(offset - share[..., None] * edge, axis=2)
    nearest = distance.argmin(axis=1)
    return distance.min(axis=1), nearest + share[np.arange(len(points)), nearest]


@pytest.mark.parametrize("seed", range(20))
def test_nodes_are_those_that_matplotlib_finds_inside(seed):
    ring, step = star(seed)
    grid = grid_inside(ring, step)
    lattice = step * np.mgrid[-55:56, -55:56][::-1].reshape(2, -1).T
    expected = lattice[Path(ring).contains_points(lattice)]
    np.testing.assert_allclose(np.column_stack([grid.x, grid.y])[: grid.size], expected, atol=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_boundary_points_lie_on_the_outline_in_anticlockwise_order(seed):
    ring, step = star(seed)
    grid = grid_inside(ring[:: (-1) ** seed], step)
    distance, place = place_on(ring, np.column_stack([grid.x, grid.y])[grid.size :])
    assert distance.max() < 1e-9
    assert (np.diff(place) < -1e-9).sum() <= 1
    to_neighbours = np.hypot(*(axis[grid.stencil[1:]] - axis[: grid.size] for axis in (grid.x, grid.y)))
    np.testing.assert_allclose(to_neighbours, grid.arms, atol=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_outlines_through_nodes_keep_their_order(seed):
    ring = np.rint(star(seed)[0][::4] * 3)
    grid = grid_inside(ring, 1.0)
    distance, place = place_on(ring, np.column_stack([grid.x, grid.y])[grid.size :])
    assert distance.max() < 1e-9
    assert (np.diff(place) < -1e-9).sum() <= 1
    assert grid.arms.min() > 1e-6


def test_differences_are_exact_on_low_polynomials():
    grid = grid_inside(*star(0))
    np.testing.assert_allclose(grid.laplacian(grid.x**2 - 3 * grid.y**2 + grid.x * grid.y), -4, atol=1e-7)
    u_x, u_y = grid.gradient(2 * grid.x - 5 * grid.y)
    np.testing.assert_allclose([u_x - 2, u_y + 5], 0, atol=1e-9)


def test_nodes_on_the_outline_are_boundary_points():
    grid = grid_inside([*SQUARE, SQUARE[0]], 1.0)
    assert (grid.size, grid.x.size) == (9, 21)


def test_a_thin_spit_separates_its_two_sides():
    grid = grid_inside([(0, 0), (2.4, 0), (2.5, 3.5), (2.6, 0), (5, 0), (5, 5), (0, 5)], 1.0)
    (node,) = np.flatnonzero((grid.x == 2) & (grid.y == 1))
    assert grid.stencil[1, node] >= grid.size
    assert grid.arms[0, node] == pytest.approx(0.4 + 0.1 / 3.5)


def test_a_staircase_has_whole_steps():
    stairs = grid_inside(star(1)[0], 0.5).staircase()
    np.testing.assert_allclose(stairs.x * 2, np.rint(stairs.x * 2), atol=1e-12)
    np.testing.assert_allclose(stairs.laplacian(stairs.x**2 + stairs.y**2), 4)


def test_raster_holds_the_nodes_and_continues_the_boundary():
    grid = grid_inside(SQUARE, 1.0)
    x, y, image = grid.raster(np.where(np.arange(grid.x.size) < grid.size, grid.x + 10 * grid.y, -1))
    inside = (np.abs(x - 2) < 2) & (np.abs(y[:, None] - 2) < 2)
    np.testing.assert_array_equal(image, np.where(inside, x + 10 * y[:, None], -1))


@pytest.mark.parametrize(
    ("outline", "step", "named"),
    [
        (SQUARE, 0, "step"),
        (SQUARE, np.nan, "step"),
        (SQUARE, 5, "step"),
        (np.add(SQUARE, 1), 9, "step"),
        (SQUARE[:2], 1, "outline"),
        ([(0, 0), (1, 1), (2, 2)], 1, "outline"),
    ],
)
def test_nonsense_is_refused_by_name(outline, step, named):
    with pytest.raises(ValueError, match=named):
        grid_inside(outline, step)
