from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import BarycentricInterpolator
from scipy.optimize import fsolve

from core import elastohydrodynamic
from core.elastohydrodynamic import Journal, follow_contact, solve_contact


@pytest.mark.parametrize("piezo", [0, 0.1])
def test_rigid_film_against_quadrature(piezo):
    film = solve_contact(Journal(4, piezo=piezo, meniscus=0.1))

    def slope(x):
        gap = 1 - film.eccentricity * np.cos(x - film.attitude)
        return 6 * (gap - film.flow) / gap**3

    reduced = np.array([quad(slope, film.x[0], x)[0] for x in film.x[::8]])
    expected = -np.log1p(-piezo * reduced) / piezo if piezo else reduced
    assert film.pressure[::8] == pytest.approx(expected, abs=1e-5)


def test_a_nearly_flooded_heavy_film_approaches_martin():
    film = solve_contact(Journal(3000, inlet=150), nodes=129)
    assert 3000 * (1 - film.eccentricity) == pytest.approx(2.447, rel=0.03)


def test_a_rigid_film_shrinks_to_the_plane_wedge():
    film = solve_contact(Journal(4))
    last = follow_contact(film, replace(film.journal, meniscus=1))[-1]
    assert last.journal.meniscus == pytest.approx(1 / 3, abs=0.01)


def test_a_heavy_elastic_film_approaches_hertz():
    # The logarithm's line contact with a conforming gap of curvature ε has the half-width √(2ΛW/ε).
    film = solve_contact(Journal(300, softness=1e-4), nodes=97)
    half = np.sqrt(2 * 1e-4 * 300 / film.eccentricity)
    assert film.pressure.max() == pytest.approx(2 * 300 / (np.pi * half), rel=0.02)


@pytest.mark.parametrize("poisson", [None, 0.3])
def test_deformation_against_its_fourier_series(poisson):
    journal = Journal(5, 0.03, 0.1, 0.3, poisson=poisson, harmonics=(0.1, 0, 0.05))
    film, n = solve_contact(journal), np.arange(1, 1501)
    s = np.linspace(film.x[0], film.x[-1], 1501)
    pressure = BarycentricInterpolator(film.x, film.pressure, rng=0)(s)
    modes, mean = 1 / n, 0
    if poisson:
        kappa = (1 - 2 * poisson) / (2 * (1 - poisson))
        # The first harmonic is only a shift of the shaft, and so a convention.
        modes, mean = np.r_[(1 + kappa) / 4, (n[1:] - kappa) / (n[1:] ** 2 - 1)], kappa / 2
    series = modes * np.trapezoid(pressure * np.exp(-1j * n[:, None] * s), s)
    for x, gap in ((film.x, film.gap), film.beyond(30)):
        yielding = (np.exp(1j * x[:, None] * n) @ series).real + mean * np.trapezoid(pressure, s)
        yielding += 5 * (0.1 + 0.05 * np.cos(2 * x))
        expected = 1 - film.eccentricity * np.cos(x - film.attitude) + 0.03 * yielding
        assert gap == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_ends_balance_and_power(seed):
    rng = np.random.default_rng(seed)
    journal = Journal(*rng.uniform([4, 0.02, 0, 0, 1.2], [10, 0.08, 0.1, 0.4, 1.7]))
    film = solve_contact(journal)
    slope = BarycentricInterpolator(film.x, film.pressure, rng=0).derivative(film.x)
    viscosity = np.exp(journal.piezo * film.pressure)
    assert film.gap - film.gap**3 * slope / (6 * viscosity) == pytest.approx(film.flow, rel=1e-4)
    assert film.gap[[0, -1]] / film.flow == pytest.approx([journal.inlet, 1 / (1 + journal.meniscus)])
    assert film.weights @ (film.pressure * np.exp(1j * film.x)) == pytest.approx(journal.load)
    heat = viscosity / film.gap + film.gap**3 * slope**2 / (12 * viscosity)
    assert film.weights @ film.shear == pytest.approx(film.weights @ heat, rel=1e-5)


def test_substitution_gain_is_the_rate_of_real_substitution():
    film = solve_contact(Journal(4, 0.02), nodes=33)
    t, _, running, _ = elastohydrodynamic._rule(33)
    scalars, pressure, errors = elastohydrodynamic._state(film)[-5:], 1.01 * film.pressure, []

    def rigid(unknown, dent):
        middle, half, along, across, flow = unknown
        x = middle + half * t
        gap = 1 - along * np.cos(x) - across * np.sin(x) + dent
        p = half * running @ (6 * (gap - flow) / gap**3)
        force = half * running[-1] @ (p * np.exp(1j * x))
        return [p[-1], gap[0] - 1.5 * flow, gap[-1] - flow, force.real - 4, force.imag], p

    for _ in range(12):
        dent = 0.02 * elastohydrodynamic._influence(33, scalars[1], None) @ pressure
        scalars = fsolve(lambda unknown, dent: rigid(unknown, dent)[0], scalars, (dent,), xtol=1e-11)
        pressure = rigid(scalars, dent)[1]
        errors.append(np.abs(pressure - film.pressure).max())
    assert (errors[-1] / errors[3]) ** (1 / 8) == pytest.approx(film.substitution_gain(), rel=0.1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Journal(0), "load"),
        (lambda: Journal(1, inlet=1), "inlet"),
        (lambda: Journal(1, softness=np.nan), "softness"),
        (lambda: Journal(1, poisson=0.7), "Poisson"),
        (lambda: solve_contact(Journal(4), nodes=5), "nodes"),
        (lambda: solve_contact(Journal(0.5)), "no film was found"),
    ],
)
def test_nonsense_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
