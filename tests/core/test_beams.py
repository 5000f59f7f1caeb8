import numpy as np
import pytest
from skfem import Basis, BilinearForm, ElementLineHermite, MeshLine
from skfem.helpers import dd, ddot

from core.beams import influence_matrix, transfer_matrix


def test_without_a_foundation_the_matrix_is_the_cubic():
    expected = [[1, 2, 4 / 6, 8 / 18], [0, 1, 2 / 3, 4 / 6], [0, 0, 1, 2], [0, 0, 0, 1]]
    assert transfer_matrix(2, 3) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("x", [0.1, 1, 3])
def test_first_row_holds_krylovs_functions(x):
    ch, sh, cos, sin = np.cosh(x), np.sinh(x), np.cos(x), np.sin(x)
    krylov = [ch * cos, (ch * sin + sh * cos) / 2, sh * sin / 2, (ch * sin - sh * cos) / 4]
    assert transfer_matrix(x, 1, 4)[0] == pytest.approx(krylov)


@pytest.mark.parametrize("seed", range(5))
def test_halves_multiply_to_the_whole_and_the_determinant_is_one(seed):
    length, *section = 10 ** np.random.default_rng(seed).uniform([-2, 4, 7, 8], [-1, 6, 10, 9])
    whole, half = transfer_matrix([length, length / 2], *section)
    assert half @ half == pytest.approx(whole, rel=1e-9, abs=0)
    assert np.linalg.det(whole) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(5))
def test_influence_is_symmetric_positive_and_equals_finite_elements(seed):
    rng = np.random.default_rng(seed)
    lengths, bending, bed = rng.uniform(0.5, 1.5, 5), rng.uniform(1, 5, 5), [0, 30, 0, 80, 0] * rng.random(5)
    joints = np.append(0, lengths.cumsum())
    basis = Basis(MeshLine(np.interp(np.arange(51) / 10, range(6), joints)), ElementLineHermite())

    @BilinearForm
    def energy(u, v, w):
        segment = joints.searchsorted(w.x[0]) - 1
        return bending[segment] * ddot(dd(u), dd(v)) + bed[segment] * u * v

    at = basis.nodal_dofs[0, ::10]
    delta = influence_matrix(lengths, bending, bed)
    assert delta == pytest.approx(np.linalg.inv(energy.assemble(basis).toarray())[np.ix_(at, at)], rel=1e-4)
    assert delta == pytest.approx(delta.T)
    assert np.linalg.eigvalsh(delta).min() > 0


@pytest.mark.parametrize("shear", [np.inf, 7])
def test_overhang_on_two_point_springs(shear):
    span, overhang, bending = 3, 1.2, 5
    delta = influence_matrix([1e-6, span, 1e-6, overhang], bending, [1e10, 0, 1e10, 0], shear)
    expected = overhang * (span + overhang) * (overhang / (3 * bending) + 1 / (shear * span))
    expected += (overhang**2 + (span + overhang) ** 2) / (1e4 * span**2)
    assert delta[-1, -1] == pytest.approx(expected, rel=1e-5)


def test_end_of_a_long_beam_up_to_the_longest_allowed():
    assert influence_matrix([5.9], 1, 64)[[0, 1], [0, 1]] == pytest.approx(2 * 2 / 64, rel=1e-5)


def test_a_short_bearing_resists_tilt_with_kl2_over_12():
    k, length = 1e3, 0.01
    delta = influence_matrix([length], 1e3, k / length)
    assert length**2 / (delta[0, 0] - 2 * delta[0, 1] + delta[1, 1]) == pytest.approx(k * length**2 / 12)


def test_inertia_as_a_negative_foundation_finds_the_free_beams_resonance():
    below, above = influence_matrix([0.4, 0.6], 1, -(np.array([[4.7300], [4.7301]]) ** 4))[:, 0, 0]
    assert below > 10 > -10 > above


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0], 1, 1), "length"),
        (([1], -1, 1), "bending"),
        (([1], 1, 0), "nothing holds"),
        (([13], 1, 4), "Σβl"),
    ],
)
def test_nonsense_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        influence_matrix(*arguments)


@pytest.mark.parametrize("modulus", [1e15, 1e18])
def test_short_bearings_too_stiff_for_the_arithmetic_are_refused(modulus):
    with pytest.raises(ValueError, match="rounding"):
        influence_matrix([1e-6, 3, 1e-6, 1.2], 5, [modulus, 0, modulus, 0], 7)
