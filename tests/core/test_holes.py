import numpy as np
import pytest
from scipy.integrate import quad

from core.corners import williams_exponents
from core.holes import layer_stresses, solve_hole

SQUARE = np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j])
ELL = np.array([0, 3, 3 + 1j, 1 + 1j, 1 + 3j, 3j])


def field(phi, first, second, psi, psi_first):
    """The edge load and the stresses of known potentials."""

    def stresses(z):
        mean, deviator = 2 * first(z).real, z.conj() * second(z) + psi_first(z)
        return np.array([mean - deviator.real, mean + deviator.real, deviator.imag])

    return lambda t: phi(t) + t * first(t).conj() + psi(t).conj(), stresses


def poles(at, a, b):
    return field(
        lambda z: a / (z - at),
        lambda z: -a / (z - at) ** 2,
        lambda z: 2 * a / (z - at) ** 3,
        lambda z: b / (z - at),
        lambda z: -b / (z - at) ** 2,
    )


@pytest.mark.parametrize("z", [0.7 + 1.4j, 0.9 + 0.56j, 5 - 2j])
def test_a_layer_agrees_with_adaptive_quadrature(z):
    start, step = 0.2 + 0.1j, 1.5 + 0.9j

    def integral(integrand):
        return quad(lambda s: integrand(start + s * step), 0, 1, complex_func=True, limit=200)[0] / (
            2j * np.pi
        )

    first = integral(lambda t: np.exp(1j * t) * step / (t - z) ** 2)
    second = integral(lambda t: 2 * np.exp(1j * t) * step / (t - z) ** 3)
    psi_first = integral(
        lambda t: (
            (2 * (np.exp(-1j * np.conj(t)) * step).real - 2 * np.conj(t) * np.exp(1j * t) * step / (t - z))
            / (t - z) ** 2
        )
    )
    deviator = np.conj(z) * second + psi_first
    expected = [2 * first.real - deviator.real, 2 * first.real + deviator.real, deviator.imag]
    np.testing.assert_allclose(
        layer_stresses(start, start + step, lambda t: np.exp(1j * t), z), expected, atol=1e-6
    )


@pytest.mark.parametrize("seed", range(4))
def test_random_holes_return_a_known_field(seed):
    rng = np.random.default_rng(seed)
    corners = rng.uniform(0.8, 2, 5) * np.exp(2j * np.pi * (np.arange(5) + rng.uniform(-0.2, 0.2, 5)) / 5)
    load, exact = poles(0.1 + 0.05j, *rng.normal(size=(2, 2)) @ [1, 1j])
    z = np.append(1.01 * (corners + np.roll(corners, 1)) / 2, 1.1 * corners)
    np.testing.assert_allclose(
        solve_hole(corners, edge_load=load, halvings=7).stresses(z), exact(z), atol=1e-3
    )


def test_a_hole_that_does_not_contain_its_mean_corner():
    load, exact = poles(0.55 + 0.55j, 1, 0.5j)
    hole, z = solve_hole(ELL, edge_load=load, halvings=7), np.array([1.3 + 1.3j, -0.2, 4 + 1j])
    np.testing.assert_allclose(hole.stresses(z), exact(z), atol=1e-4)
    assert sorted(np.degrees(hole.angles).round()) == [90] + 5 * [270]
    assert np.isnan(hole.stresses([0.5 + 2j, 3, 1.5])).all()


def test_many_sides_make_kirschs_circle():
    hole = solve_hole(np.exp(2j * np.pi * np.arange(24) / 24), (0, 1, 0), halvings=2)
    ratio = 12 * np.sin(np.pi / 12) / np.pi / 2**2  # (radius/r)² for the circle of the same area
    expected = [1.5 * (ratio - ratio**2), 1 + ratio / 2 + 1.5 * ratio**2, 0]
    np.testing.assert_allclose(hole.stresses(2), expected, atol=1e-3)


def test_a_thin_rhombus_is_griffiths_crack():
    hole, r = solve_hole([1, 0.02j, -1, -0.02j], [(0, 1, 0), (0, 0, 1)]), np.array([0.003, 0.1])
    opened, sheared = hole.ahead(0, r)
    exact = (1 + r) / np.sqrt(r * (2 + r))
    np.testing.assert_allclose(opened[1], exact, rtol=0.003)
    np.testing.assert_allclose(sheared[2], exact, rtol=0.04)


def test_a_square_has_williams_exponents_and_free_sides():
    hole, r = solve_hole(SQUARE, (0, 1, 0)), np.array([1e-3, 2e-3])
    _, hoop, shear = hole.ahead(0, r)
    fitted = [1 + np.log2(s[1] / s[0]) for s in (hoop, shear)]
    assert fitted == pytest.approx(williams_exponents(1.5 * np.pi), abs=1e-3)
    np.testing.assert_allclose(hole.stresses(np.array([-0.83, 0.1, 0.6]) + 1.000001j)[1:], 0, atol=1e-3)


def test_size_place_direction_and_order_do_not_matter():
    turn = np.exp(0.7j)
    plain = solve_hole(SQUARE, (1, 0, 0), halvings=6).ahead(0, 0.1)
    remote = (turn.real**2, turn.imag**2, turn.real * turn.imag)
    moved = solve_hole(0.3 + 1e-3 * turn * SQUARE[[0, 3, 2, 1]], remote, halvings=6).ahead(0, 1e-4)
    np.testing.assert_allclose(moved, plain, atol=1e-6)


def test_equal_pressure_inside_and_out_leaves_the_hole_unnoticed():
    hole = solve_hole(ELL, (-2, -2, 0), lambda t: -2 * t, halvings=3)
    np.testing.assert_allclose(hole.stresses(-0.1j), [-2, -2, 0], atol=1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: layer_stresses(1, 1, np.sin, 2j), "length"),
        (lambda: solve_hole([0, 1]), "three"),
        (lambda: solve_hole([0, 1, 1j, 0]), "coincide"),
        (lambda: solve_hole([0, 1, 2]), "touches"),
        (lambda: solve_hole([0, 1 + 1j, 1, 2j]), "crosses"),
        (lambda: solve_hole(SQUARE, (1, np.nan, 0)), "remote"),
        (lambda: solve_hole(SQUARE, edge_load=lambda t: np.inf), "edge load"),
        (lambda: solve_hole(SQUARE, halvings=0), "halvings"),
        (lambda: solve_hole(np.exp(2j * np.pi * np.arange(40) / 40)), "panels"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
