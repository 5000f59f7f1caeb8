import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from core.planar import FourBar, coupler_point, dyad

TURN = np.linspace(0, 2 * np.pi, 721)


def random_four_bars(count):
    rng = np.random.default_rng(5)
    for _ in range(count):
        crank, coupler, rocker, ground = rng.uniform(0.3, 3, 4)
        pivot = ground * np.exp(1j * rng.uniform(-3, 3))
        yield FourBar(crank, coupler, rocker, pivot, complex(*rng.normal(size=2)), rng.choice([-1, 1]))


def test_dyad_makes_the_3_4_5_triangle_on_either_side():
    assert_allclose(dyad(0, 5, 3, 4, [1, -1]), [1.8 + 2.4j, 1.8 - 2.4j])


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_dyad_finds_the_corner_of_any_triangle(scale):
    first, second, corner = scale * np.random.default_rng(1).normal(size=(3, 500, 2)) @ [1, 1j]
    side = np.sign(((corner - first) / (second - first)).imag)
    found = dyad(first, second, abs(corner - first), abs(corner - second), side)
    assert_allclose(found, corner, atol=1e-9 * scale)


def test_dyad_reports_too_far_too_near_coincident_and_missing_hinges():
    joints = dyad(0, [7.001, 0.999, 0, np.nan], 3, 4)
    assert np.isnan([joints.real, joints.imag]).all()
    assert np.isnan(dyad(1j, 1j, 2, 2))


def test_a_straight_dyad_survives_rounding():
    assert_allclose(dyad(0, 0.3 * np.exp(1j * TURN), 0.1, 0.2), 0.1 * np.exp(1j * TURN), atol=1e-7)


def test_points_of_a_trammel_draw_ellipses():
    point = coupler_point(3 * np.cos(TURN), 3j * np.sin(TURN), 1)
    assert_allclose((point.real / 2) ** 2 + point.imag**2, 1)
    assert coupler_point(1, 1 + 5j, 2 + 1j) == pytest.approx(2j)


def test_four_bar_obeys_freudensteins_equation():
    a, b, c, g = 1, 3, 2.5, 3.2
    output = np.angle(FourBar(a, b, c, g).positions(TURN).rocker_pin - g)
    constant = (a**2 - b**2 + c**2 + g**2) / (2 * a * c)
    assert_allclose(
        g / a * np.cos(output) - g / c * np.cos(TURN) + constant, np.cos(TURN - output), atol=1e-13
    )


def test_four_bar_agrees_with_the_integrated_velocity_loop():
    def rates(angle, links):
        columns = np.array([3, -2.5]) * np.exp(1j * links)
        return np.linalg.solve([columns.real, columns.imag], [-np.cos(angle), -np.sin(angle)])

    at = FourBar(1, 3, 2.5, 3 + 1j, branch=-1).positions(TURN)
    start = np.angle([at.rocker_pin[0] - 1, at.rocker_pin[0] - 3 - 1j])
    rocker = solve_ivp(rates, TURN[[0, -1]], start, t_eval=TURN, rtol=1e-10, atol=1e-12).y[1]
    assert_allclose(at.rocker_pin, 3 + 1j + 2.5 * np.exp(1j * rocker), atol=1e-7)


def test_four_bar_is_a_crank_a_dyad_and_a_coupler_point():
    for bar in random_four_bars(200):
        at = bar.positions(TURN)
        pin = bar.crank * np.exp(1j * TURN)
        joint = dyad(pin, bar.pivot, bar.coupler, bar.rocker, bar.branch)
        assert_allclose([at.crank_pin, at.rocker_pin], [pin, joint], atol=1e-9)
        assert_allclose(at.point, coupler_point(pin, joint, bar.point), atol=1e-9)
        distance = abs(pin - bar.pivot)
        closes = (abs(bar.coupler - bar.rocker) < distance) & (distance < bar.coupler + bar.rocker)
        assert (at.assembled == closes).all()


def test_order_shape_and_number_of_angles_do_not_matter():
    bar = FourBar(1, 3, 2.5, 3, 2 + 1j)
    angles = np.random.default_rng(2).uniform(-20, 20, (3, 7000))
    points = bar.positions(angles).point
    assert_allclose(points[:, ::700].ravel(), [bar.positions(x).point for x in angles[:, ::700].ravel()])
    assert bar.positions([]).point.shape == (0,)


@pytest.mark.parametrize("ground", [1, 2.3, 0.4, 0.7 + 0.2j])
def test_a_parallelogram_stays_one_through_its_folds(ground):
    at = FourBar(1, abs(ground), 1, ground).positions(2 * TURN)
    assert_allclose(at.rocker_pin, at.crank_pin + ground, atol=1e-12)


@pytest.mark.parametrize(
    "lengths", [(1, 2, 1, 2), (1, 1, 2, 2), (1, 2, 2, 1), (1, 2.5, 1.5, 3), (1, 3.5, 1.5, 3)]
)
@pytest.mark.parametrize("branch", [1, -1])
def test_folding_linkages_move_without_a_jump_or_a_kink(lengths, branch):
    at = FourBar(*lengths, branch=branch).positions(np.linspace(-2 * np.pi, 4 * np.pi, 6001))
    assert_allclose(abs(at.rocker_pin - at.crank_pin), lengths[1])
    assert_allclose(abs(at.rocker_pin - lengths[3]), lengths[2])
    assert abs(np.diff(at.rocker_pin, 2)).max() < 2e-4


def test_crank_range_ends_where_the_loop_opens_and_obeys_grashof():
    kinds = set()
    for bar in random_four_bars(200):
        closing = TURN[bar.positions(TURN).assembled]
        for start in closing[:: max(len(closing) // 3, 1)]:
            low, high = bar.crank_range(start)
            lengths = np.array([bar.crank, abs(bar.pivot), bar.coupler, bar.rocker])
            turns = 2 * (lengths.min() + lengths.max()) < lengths.sum() and lengths.argmin() < 2
            assert np.isinf(high) == turns
            kinds.add(bool(turns))
            if not turns:
                assert low <= start <= high
                assert bar.positions(np.linspace(low, high, 50)).assembled.all()
                assert not bar.positions([low - 1e-6, high + 1e-6]).assembled.any()
    assert kinds == {True, False}


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: dyad(0, 1, -1, 1), "first_length"),
        (lambda: dyad(0, 1, 1, 1, 0), "branch"),
        (lambda: FourBar(1, np.nan, 1, 1), "coupler"),
        (lambda: FourBar(1, 1, 1, 0), "pivot"),
        (lambda: FourBar(1, 1, 1, 1, np.inf), "coupler point"),
        (lambda: FourBar(1, 1, 1, 1).positions(np.inf), "crank angle"),
        (lambda: FourBar(1, 1, 1, 9).crank_range(0), "cannot be assembled"),
    ],
)
def test_nonsense_is_refused_by_name(call, word):
    with pytest.raises(ValueError, match=word):
        call()
