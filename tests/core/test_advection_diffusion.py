import numpy as np
import pytest
from scipy.special import i0

from core.advection_diffusion import AdvectionDiffusion
from core.grids import grid_inside

CIRCLE = np.column_stack([f(np.linspace(0, 2 * np.pi, 4000, endpoint=False)) for f in (np.cos, np.sin)])


def error(step, scheme, diffusion):
    """Against u = exp(x) sin 2y, carried by a rotating drift."""
    grid = grid_inside(CIRCLE, step)
    exact = np.exp(grid.x) * np.sin(2 * grid.y)
    x, y, u = grid.x[: grid.size], grid.y[: grid.size], exact[: grid.size]
    source = -3 * diffusion * u - y * u + x * 2 * np.exp(x) * np.cos(2 * y)
    operator = AdvectionDiffusion(grid, diffusion, (-y, x), scheme=scheme)
    return np.abs(operator.solve(source, exact[grid.size :]) - exact).max()


@pytest.mark.parametrize("diffusion", [0.3, -0.3])
@pytest.mark.parametrize(("scheme", "order"), [("central", 2), ("upwind", 1)])
def test_order_of_accuracy(scheme, order, diffusion):
    observed = np.log2(error(0.04, scheme, diffusion) / error(0.02, scheme, diffusion))
    assert observed == pytest.approx(order, abs=0.15)


def test_reaction_gives_the_bessel_dome():
    grid = grid_inside(CIRCLE, 0.025)
    dome = AdvectionDiffusion(grid, -(0.3**2), reaction=1).solve(1)
    np.testing.assert_allclose(dome, 1 - i0(np.hypot(grid.x, grid.y) / 0.3) / i0(1 / 0.3), atol=3e-4)


def test_upwind_is_central_with_more_diffusion():
    grid = grid_inside(CIRCLE, 0.1).staircase()
    field = np.random.default_rng(0).normal(size=grid.x.size)
    upwind = AdvectionDiffusion(grid, 0.2, (3, -3), scheme="upwind")
    central = AdvectionDiffusion(grid, 0.2 + 3 * 0.1 / 2, (3, -3))
    np.testing.assert_allclose(upwind.apply(field), central.apply(field), atol=1e-10)
    np.testing.assert_allclose(upwind.peclet, 0.1 * np.hypot(3, 3) / 0.2)


@pytest.mark.parametrize("seed", range(10))
def test_upwind_keeps_the_maximum_principle_and_gauss_seidel_agrees(seed):
    rng = np.random.default_rng(seed)
    grid = grid_inside(CIRCLE, 0.15)
    a, b, spin = rng.normal(size=3)
    drift = (a - spin * grid.y[: grid.size], b + spin * grid.x[: grid.size])
    operator = AdvectionDiffusion(grid, (-1) ** seed * 0.01, drift, scheme="upwind")
    boundary = rng.uniform(2, 3, grid.x.size - grid.size)
    direct = operator.solve(0, boundary)
    assert direct.min() >= 2 and direct.max() <= 3
    swept, sweeps = operator.gauss_seidel(0, boundary, tolerance=1e-11)
    np.testing.assert_allclose(swept, direct, rtol=1e-8)
    assert sweeps > 1


@pytest.mark.parametrize("diffusion", [1e-2, 1e-4, 1e-6])
def test_the_direct_solve_survives_huge_peclet_numbers(diffusion):
    grid = grid_inside(CIRCLE, 0.04)
    operator = AdvectionDiffusion(grid, diffusion, (-grid.y[: grid.size], grid.x[: grid.size]))
    source = np.random.default_rng(1).normal(size=grid.size)
    np.testing.assert_allclose(operator.apply(operator.solve(source)), source, atol=1e-4)


def test_gauss_seidel_says_when_it_fails():
    grid = grid_inside(CIRCLE, 0.1)
    with pytest.raises(ValueError, match="diverges"):
        AdvectionDiffusion(grid, 0.01, (1, -1)).gauss_seidel(1)
    with pytest.raises(ValueError, match="max_sweeps"):
        AdvectionDiffusion(grid, 1).gauss_seidel(1, max_sweeps=3)


def test_nonsense_is_refused_by_name():
    grid = grid_inside(CIRCLE, 0.5)
    for named, call in {
        "diffusion": lambda: AdvectionDiffusion(grid, 0),
        "drift": lambda: AdvectionDiffusion(grid, 1, (np.nan, 0)),
        "scheme": lambda: AdvectionDiffusion(grid, 1, scheme="downwind"),
        "source": lambda: AdvectionDiffusion(grid, 1).solve([1, 2]),
        "boundary": lambda: AdvectionDiffusion(grid, 1).solve(1, np.inf),
    }.items():
        with pytest.raises(ValueError, match=named):
            call()
