import numpy as np
import pytest

from core import reynolds
from core.reynolds import Film, extrapolated

LENGTH = 3.0


def tilted(phi, z):
    return 1 + 0.5 * np.cos(phi - 0.4) - 0.3 * z * np.cos(phi + 0.2) + 0.1 * z


def manufactured(phi, z):
    return np.sin(np.pi * z / LENGTH) * np.exp(np.sin(phi)) + 2 * z / LENGTH


def its_source(phi, z, d=1e-3):
    def flux(a, b, da, db):
        return tilted(a, b) ** 3 * (manufactured(a + da, b + db) - manufactured(a - da, b - db))

    around = flux(phi + d, z, d, 0) - flux(phi - d, z, d, 0)
    return (around + flux(phi, z + d, 0, d) - flux(phi, z - d, 0, d)) / (2 * d) ** 2


def test_second_order_and_fourth_when_extrapolated():
    plain, improved = [], []
    for cells in ((24, 12), (48, 24)):
        film = Film(tilted, LENGTH, cells)
        exact = manufactured(film.phi, film.z)
        plain.append(np.abs(film.solve(its_source(film.phi, film.z), 2) - exact).max())
        improved.append(np.abs(extrapolated(tilted, LENGTH, cells, its_source, 2) - exact).max())
    assert plain[0] / plain[1] == pytest.approx(4, rel=0.1)
    assert improved[0] / improved[1] > 12
    assert improved[1] < 1e-4


def test_squeeze_of_a_centred_plunger():
    film = Film(lambda phi, z: 1.0, LENGTH, (96, 96))
    force = (film.solve(12 * np.cos(film.phi)) * np.cos(film.phi) * film.area).sum()
    assert force == pytest.approx(-12 * np.pi * (LENGTH - 2 * np.tanh(LENGTH / 2)), rel=5e-4)


def test_leak_and_drag_of_an_offset_plunger():
    film = Film(lambda phi, z: 1 + 0.6 * np.cos(phi), LENGTH)
    pressure = film.solve(0, 7)
    assert film.flow(pressure, 2) == pytest.approx(7 * np.pi * (1 + 1.5 * 0.36) / (6 * LENGTH) - 2 * np.pi)
    assert film.drag(pressure, 2) == pytest.approx(7 * np.pi + 4 * np.pi * LENGTH / 0.8)


def test_a_short_taper_centres_the_plunger():
    length, taper, offset = 0.05, 0.5, 0.01
    film = Film(lambda phi, z: 1 + offset * np.cos(phi) + taper * z / length, length, (16, 64))
    force = (film.solve(0, 1) * np.cos(film.phi) * film.area).sum()
    assert force == pytest.approx(-np.pi * length * taper * offset / (2 + taper) ** 2, rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_band_sparse_and_alternating_directions_agree(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    cells = int(rng.integers(4, 14)), int(rng.integers(2, 9))
    sources, chamber = rng.normal(size=(3, cells[1] + 1, cells[0])), rng.normal(size=3)
    film = Film(tilted, LENGTH, cells)
    direct = film.solve(sources, chamber)
    assert film.solve(sources[1], chamber[1]) == pytest.approx(direct[1])
    assert film.alternate(sources, chamber, step=0.3, sweeps=600)[-1] == pytest.approx(direct, abs=1e-6)
    monkeypatch.setattr(reynolds, "_WIDEST_BAND", 0)
    assert Film(tilted, LENGTH, cells).solve(sources, chamber) == pytest.approx(direct)


def test_flow_is_the_same_through_every_ring():
    film = Film(tilted, LENGTH)
    flow = film.flow(film.solve(6 * 1.5 * (0.1 - 0.3 * np.cos(film.phi + 0.2)), 20), 1.5)
    assert np.ptp(flow) < 1e-10


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Film(tilted, 0), "length"),
        (lambda: Film(tilted, 1, (3, 8)), "cells"),
        (lambda: Film(lambda phi, z: np.cos(phi), 1), "gap"),
        (lambda: Film(tilted, 1).solve(np.nan), "finite"),
        (lambda: Film(tilted, 1).alternate(0, step=0, sweeps=3), "step"),
    ],
)
def test_nonsense_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
