import numpy as np
import pytest

from core.local_variations import local_variations


def effort(q, v, a):
    return (a**2).sum(axis=-1)


def triangle(count, distances=(1,)):
    return np.outer(2 - abs(np.linspace(-2, 2, count + 1)), distances)


@pytest.mark.parametrize("count", [4, 8, 12])
def test_free_masses_reach_the_exact_discrete_optimum(count):
    run = local_variations(effort, [0, 3], triangle(count, (1, -0.5)), 1 / count)
    assert run.settled
    assert run.costs[-1] == pytest.approx(12 * 1.25 * count**2 / (count**2 - 1), rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_every_iterate_is_a_motion_between_the_same_states_within_the_limits(seed):
    rng = np.random.default_rng(seed)
    speeds, interval = rng.normal(size=(9, 2)), rng.uniform(0.1, 1)
    limit = abs(speeds).max()

    def rate(q, v, a):
        return np.where((abs(v) <= limit).all(axis=-1), ((a + np.sin(q)) ** 2).sum(axis=-1), np.inf)

    run = local_variations(rate, [1, 2], speeds, interval, aspect=rng.uniform(0.3, 2), max_sweeps=30)
    q, v = run.positions, run.speeds
    assert not run.settled
    assert len(run.costs) == 31
    assert np.allclose(np.diff(q, axis=1), interval * (v[:, 1:] + v[:, :-1]) / 2)
    assert (q[:, [0, -1]] == q[0, [0, -1]]).all()
    assert (v[:, [0, -1]] == speeds[[0, -1]]).all()
    assert np.allclose(run.costs, interval * rate(q[:, :-1], v[:, :-1], np.diff(v, axis=1) / interval).sum(1))
    assert (np.diff(run.costs) <= 0).all()
    assert run.costs[-1] < run.costs[0]


def test_it_stops_as_soon_as_the_cost_is_low_enough():
    run = local_variations(effort, [0], triangle(16), 1 / 16, enough=13)
    assert run.costs[-1] <= 13 < run.costs[-2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"speeds": triangle(3)}, "five nodes"),
        ({"interval": 0}, "positive"),
        ({"points": 4}, "odd"),
        ({"speeds": triangle(8, [1] * 7)}, "trials"),
        ({"cost_rate": lambda q, v, a: np.where(v[..., 0] < 1, 0, np.inf)}, "within the limits"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        local_variations(**{"cost_rate": effort, "origin": 0, "speeds": triangle(8), "interval": 1, **change})
