import numpy as np
import pytest
from scipy.optimize import brentq

from core.corners import bonded_exponent, williams_exponents


def test_exponents_of_a_flat_edge_a_square_corner_and_a_crack():
    assert williams_exponents(np.pi) == (1, 2)
    assert williams_exponents(2 * np.pi) == (0.5, 0.5)
    assert williams_exponents(1.5 * np.pi) == pytest.approx((0.5445, 0.9085), abs=5e-5)
    assert williams_exponents(4.493409457909064)[1] == pytest.approx(1)  # tan β = β


@pytest.mark.parametrize("angle", np.linspace(np.pi + 1e-6, 2 * np.pi - 1e-6, 12))
def test_exponents_are_the_least_roots(angle):
    for sign, root in zip((1, -1), williams_exponents(angle), strict=True):
        lam = np.linspace(0.01, root, 400)
        value = np.sin(lam * angle) + sign * lam * np.sin(angle)
        assert abs(value[-1]) < 1e-12
        assert len(set(np.sign(value * (1 if sign > 0 else lam - 1))[:-1])) == 1


def test_a_convex_angle_is_refused():
    with pytest.raises(ValueError, match="material angle"):
        williams_exponents(2)


@pytest.mark.parametrize("degrees", [200, 270, 330, 360])
def test_one_material_gives_williams_root(degrees):
    angle = np.radians(degrees)
    root = williams_exponents(angle)[0]
    assert bonded_exponent([angle], [1], [0.3]) == pytest.approx(root, abs=1e-6)
    assert bonded_exponent([1, angle - 1], [5, 5], [0.2, 0.2]) == pytest.approx(root, abs=1e-6)


@pytest.mark.parametrize("degrees", [60, 75, 90])
def test_wedge_on_a_rigid_base_is_the_clamped_and_free_wedge(degrees):
    angle, kappa = np.radians(degrees), 3 - 4 * 0.35

    def clamped_free(x):
        return kappa * np.sin(x * angle) ** 2 + (x * np.sin(angle)) ** 2 - (kappa + 1) ** 2 / 4

    found = bonded_exponent([np.pi, angle], [1e6, 1], [0.3, 0.35])
    assert found == pytest.approx(brentq(clamped_free, 0.5, 1), abs=1e-4)


def test_interface_crack_has_a_complex_root_with_real_part_one_half():
    assert bonded_exponent([np.pi, np.pi], [70, 3], [0.33, 0.35]) == pytest.approx(0.5, abs=1e-6)


def test_buried_rigid_corner_is_the_wedge_clamped_on_both_faces():
    angle, kappa = 1.5 * np.pi, 3 - 4 * 0.35
    root = brentq(lambda x: kappa * np.sin(x * angle) + x * np.sin(angle), 0.5, 2 / 3)
    found = bonded_exponent([np.pi / 2, angle], [1e6, 1], [0.3, 0.35], closed=True)
    assert found == pytest.approx(root, abs=1e-4)


def test_convex_corner_and_straight_interface_are_not_singular():
    assert bonded_exponent([2], [1], [0.3]) == pytest.approx(1, abs=1e-5)
    assert bonded_exponent([np.pi, np.pi], [70, 3], [0.3, 0.35], closed=True) == pytest.approx(1, abs=1e-5)


def test_mirror_image_and_unit_of_modulus_change_nothing():
    rng = np.random.default_rng(1)
    for _ in range(8):
        angles, moduli, poisson = rng.uniform(0.3, 2, 3), rng.uniform(1, 50, 3), rng.uniform(0, 0.45, 3)
        mirrored = bonded_exponent(angles[::-1], 1e9 * moduli[::-1], poisson[::-1])
        assert bonded_exponent(angles, moduli, poisson) == pytest.approx(mirrored, abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 1], [1], [0.3]), "every wedge"),
        (([4, 4], [1, 1], [0.3, 0.3]), "full turn"),
        (([1], [1], [0.3], True), "closed"),
        (([1], [0], [0.3]), "moduli"),
        (([1], [1], [0.5]), "poisson"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        bonded_exponent(*arguments)
