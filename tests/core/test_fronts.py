import numpy as np
import pytest

from core.fronts import march_front


def square(cells):
    x, y = np.meshgrid(*2 * [np.linspace(-1, 1, cells)])
    return x, y, np.ones(x.shape, dtype=bool), 2 / (cells - 1)


def test_a_plane_front_is_exact():
    x, _, body, h = square(21)
    assert march_front(body, x == -1, lambda ahead: 4.0, h) == pytest.approx((x + 1) / 4)


def test_a_circle_converges_at_first_order():
    def error(cells):
        x, y, body, h = square(cells)
        r = np.hypot(x, y)
        return np.abs(march_front(body, r <= 0.2, lambda ahead: 1.0, h) - np.maximum(r - 0.2, 0)).max()

    assert error(161) < 0.015
    assert error(161) < 0.35 * error(41)


def test_a_speed_gradient_bends_the_rays_into_circles():
    # For v = 2 + y the travel time is the distance in the hyperbolic half-plane.
    x, y, body, h = square(161)
    exact = np.arccosh(1 + (x**2 + y**2) / (4 * (2 + y)))
    arrival = march_front(body, exact <= 0.1, lambda ahead: 2 + y[ahead], h)
    assert np.abs(arrival - np.maximum(exact - 0.1, 0)).max() < 0.01


@pytest.mark.parametrize("cells", [41, 161])
def test_a_speed_that_depends_on_what_is_left(cells):
    # A ring closing at dr/dt = -1/r², as the ligament of a bar in tension does: T = (1 - r³)/3.
    x, y, body, h = square(cells)
    r = np.hypot(x, y)
    arrival = march_front(body, r >= 1, lambda ahead: np.pi / (ahead.sum() * h**2), h, stages=2 * cells)
    # The start is known to one cell, which takes a time h to cross.
    assert np.abs(arrival - np.maximum(1 - r**3, 0) / 3).max() < h


def test_a_cell_keeps_its_progress_when_the_speed_changes():
    # The right-hand cell is 3/4 crossed at speed 1/4 when the left arm ends; the rest goes at speed 1.
    start = np.array([[0, 0, 0, 1, 0]], dtype=bool)
    slow = np.array([[1, 1, 1, 1, 0.25]])
    arrival = march_front(np.ones((1, 5)), start, lambda ahead: slow[ahead] if ahead[0, 0] else 1.0, 1.0)
    assert arrival[0] == pytest.approx([3, 2, 1, 0, 3.25])


def test_the_front_goes_round_a_wall_and_stops_where_the_speed_is_zero():
    x, y, body, h = square(81)
    body &= ~((np.abs(x) < h / 2) & (y < 0.5))
    start = np.hypot(x + 0.5, y + 0.5) < h / 2
    arrival = march_front(body, start, lambda ahead: 1.0 * (x[ahead] < 0.9), h)
    assert arrival[20, 60] == pytest.approx(2 * np.hypot(0.5, 1), rel=0.04)
    assert np.isnan(arrival[~body]).all()
    assert np.isinf(arrival[x > 0.91]).all()


@pytest.mark.parametrize("seed", range(5))
def test_symmetry_scaling_and_stages_on_random_speeds(seed):
    rng = np.random.default_rng(seed)
    field, body, start = rng.uniform(0.2, 5, (17, 23)), np.ones((17, 23)), rng.random((17, 23)) < 0.03
    arrival = march_front(body, start, lambda ahead: field[ahead], 1.0)
    mirrored = march_front(body.T, start.T, lambda ahead: field.T[ahead], 1.0)
    assert mirrored == pytest.approx(arrival.T)
    assert march_front(body, start, lambda ahead: 3 * field[ahead], 6.0, 1) == pytest.approx(2 * arrival)
    faster = field + rng.random(field.shape)
    assert (march_front(body, start, lambda ahead: faster[ahead], 1.0) <= arrival + 1e-12).all()


@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"start": np.zeros((3, 3))}, "start"),
        ({"start": np.ones((2, 3))}, "shape"),
        ({"cell_size": 0.0}, "cell_size"),
        ({"stages": 0}, "stages"),
        ({"speed": lambda ahead: -1.0}, "speed"),
        ({"speed": lambda ahead: np.nan}, "speed"),
        ({"speed": lambda ahead: np.ones(2)}, "speed"),
    ],
)
def test_nonsense_is_refused(change, word):
    good = {"body": np.ones((3, 3)), "start": np.eye(3), "speed": lambda ahead: 1.0, "cell_size": 1.0}
    with pytest.raises(ValueError, match=word):
        march_front(**good | change)
