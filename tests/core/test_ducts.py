import numpy as np
import pytest
import skfem
from scipy.linalg import eigh
from scipy.optimize import brentq

from core.ducts import echo, reflection, resonances

X = (np.arange(400) + 0.5) / 400
MODES = np.arange(1, 4)


def test_a_cylinder_only_delays():
    k = np.array([0, 1.3, 7 - 0.2j])
    np.testing.assert_allclose(reflection(np.ones(7), 0.4, k), np.exp(-0.8j * k))
    np.testing.assert_allclose(resonances([2.0], 0.4, 3), MODES * np.pi / 0.4)
    np.testing.assert_array_equal(echo(np.ones(3), [1, 2, 0, 0, 0, 0]), [0, 0, 0, 1, 2, 0])


def test_a_widening_returns_suction_first():
    r = (1 - 3) / (1 + 3)
    np.testing.assert_allclose(echo([1, 3], [1, 0, 0, 0]), [0, r, 1 - r**2, -r * (1 - r**2)])


def test_exponential_horn():
    np.testing.assert_allclose(resonances(25**X, 1, 3), np.hypot(MODES * np.pi, np.log(5)), rtol=1e-5)


def test_a_full_cone_rings_where_tan_kl_equals_kl():
    exact = [brentq(lambda k: np.sin(k) - k * np.cos(k), m * np.pi, (m + 0.5) * np.pi) for m in MODES]
    np.testing.assert_allclose(resonances((1 - X) ** 2, 1, 3), exact, rtol=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_random_ducts_agree_with_finite_elements(seed):
    areas = np.exp(np.random.default_rng(seed).normal(size=12))
    basis = skfem.Basis(skfem.MeshLine(np.linspace(0, 1, 97)), skfem.ElementLineP2())
    section = areas[(np.asarray(basis.global_coordinates())[0] * 12).astype(int)]
    stiffness = skfem.BilinearForm(lambda u, v, w: w.a * u.grad[0] * v.grad[0]).assemble(basis, a=section)
    mass = skfem.BilinearForm(lambda u, v, w: w.a * u * v).assemble(basis, a=section)
    ringing = resonances(areas, 1, 6)
    np.testing.assert_allclose(ringing**2, eigh(stiffness.toarray(), mass.toarray())[0][1:7], rtol=1e-4)
    np.testing.assert_allclose(reflection(areas, 1, ringing), 1, atol=1e-7)


@pytest.mark.parametrize("seed", range(5))
def test_energy_returns_and_time_marching_agrees_with_the_spectrum(seed):
    rng = np.random.default_rng(seed)
    areas, sent = np.exp(0.15 * rng.normal(size=8).cumsum()), np.pad(rng.normal(size=20), (0, 1004))
    spectrum = reflection(areas, 1, np.pi * areas.size * np.fft.rfftfreq(sent.size))
    np.testing.assert_allclose(np.abs(spectrum), 1)
    returned = echo(areas, sent)
    assert returned @ returned == pytest.approx(sent @ sent)
    np.testing.assert_allclose(returned, np.fft.irfft(spectrum * np.fft.rfft(sent)), atol=1e-9)


def test_nonsense_is_refused_by_name():
    for named, call in {
        "areas": lambda: reflection([1, 0], 1, 1),
        "length": lambda: resonances([1], -1, 1),
        "count": lambda: resonances([1], 1, 0),
        "entering": lambda: echo([1], [np.nan]),
    }.items():
        with pytest.raises(ValueError, match=named):
            call()
