import numpy as np
import pytest
import skfem
from skfem.helpers import sym_grad

from core.half_plane import HalfPlane, indent

ISOTROPIC = HalfPlane(1, 1, 1 / 2.6, 0.3)
FIBROUS = HalfPlane(1, 4, 0.5, 0.075)
COMPLEX_ROOTS = HalfPlane(3, 1, 2, 0.4)
BODIES = [ISOTROPIC, FIBROUS, COMPLEX_ROOTS]
PUNCH, CRACK, DEEP = (0.5, 2.5), (0.5, 1.5), (9999, 10001)


def test_an_isotropic_line_force_is_flamants():
    x, z = np.array([-1.0, 0.3, 2.0]), np.array([0.4, 1.0, 0.1])
    flamant = -2 / np.pi * z * np.array([x**2, z**2, x * z]) / (x**2 + z**2) ** 2
    np.testing.assert_allclose(ISOTROPIC.line_force(x + 1, z, 1)[:3], flamant, atol=1e-7)


@pytest.mark.parametrize("body", BODIES)
def test_a_dislocation_leaves_the_surface_free_and_obeys_betti(body):
    fields = body.dislocation(np.linspace(-3, 3, 8), 0, 0.7)
    np.testing.assert_allclose(fields[:, 1:3], 0, atol=1e-7)
    # ∂²u_z/∂x∂depth of a dislocation is −∂/∂(place) of a line force's traction at the dislocation.
    by_depth = np.diff(body.dislocation(1.2, 0, [0.699, 0.701])[:, 3])
    by_place = np.diff(body.line_force(0, 0.7, [1.199, 1.201])[[0, 2]])
    np.testing.assert_allclose(by_depth, -by_place, rtol=1e-3)


@pytest.mark.parametrize("body", BODIES)
def test_far_apart_they_are_sadowskys_punch_and_griffiths_crack(body):
    punched = indent(body, (-1, 1), DEEP, 2)
    np.testing.assert_allclose(punched.pressure, 2 / np.pi / np.sqrt(1 - punched.x**2), rtol=1e-6)
    np.testing.assert_allclose(indent(body, PUNCH, DEEP, 0, 3).k1, 3 * np.sqrt(np.pi), rtol=1e-5)


def test_isotropic_opening_and_settlement():
    opened = indent(ISOTROPIC, PUNCH, DEEP, 0, 1)
    np.testing.assert_allclose(opened.opening, 4 * np.sqrt(1 - (opened.z - 1e4) ** 2), rtol=3e-4)
    x = np.array([-4, -1.5, 0.4, 2])
    expected = -2 / np.pi * np.arccosh(abs(x).clip(1))
    np.testing.assert_allclose(indent(ISOTROPIC, (-1, 1), DEEP, 1).settlement(x), expected, atol=1e-6)


def test_a_crack_near_the_surface_has_the_handbook_factors():
    np.testing.assert_allclose(
        indent(ISOTROPIC, PUNCH, (1, 3), 0, 1).k1 / np.sqrt(np.pi), [1.091, 1.054], atol=5e-4
    )


def test_a_round_punch_finds_hertzs_contact():
    radius = 2.0
    half = np.sqrt(4 * 0.3 * radius / np.pi)
    state = indent(ISOTROPIC, (-2, 2), DEEP, 0.3, slope=lambda x: -x / radius, nodes=200)
    hertz = 2 * 0.3 / (np.pi * half) * np.sqrt((1 - (state.x / half) ** 2).clip(0))
    np.testing.assert_allclose(state.pressure, hertz, atol=0.02 * hertz.max())


@pytest.mark.parametrize("body", BODIES)
def test_a_bent_crack_closes_over_a_third_of_its_length(body):
    state = indent(body, PUNCH, DEEP, 0, lambda z: z - 1e4, nodes=96)
    np.testing.assert_allclose(state.k1, [0, np.sqrt(np.pi) * (2 / 3) ** 1.5], rtol=1e-3)
    assert state.z[state.opening == 0].max() - 1e4 == pytest.approx(-1 / 3, abs=0.035)


def test_a_stretched_isotropic_body_is_an_orthotropic_one():
    g = 0.5
    stretched = indent(HalfPlane(1, g**-4, 1 / (2 * g**2 + 0.2), 0.1), PUNCH, CRACK, 1, overlap=True)
    plain = indent(ISOTROPIC, PUNCH, g * np.array(CRACK), 1, overlap=True)
    np.testing.assert_allclose(
        [stretched.k1, stretched.k2], [g**1.5 * plain.k1, g**0.5 * plain.k2], rtol=1e-6
    )


@pytest.mark.parametrize("body", BODIES)
def test_the_fields_bear_out_the_factors_and_the_boundary_conditions(body):
    state, r = indent(body, PUNCH, CRACK, 1, 0.6), 1e-7
    normal, _, shear = state.stresses(0, np.array(CRACK) + np.array([-r, r])) * np.sqrt(2 * np.pi * r)
    np.testing.assert_allclose([normal, shear], [state.k1, state.k2], atol=1e-3)
    faces = state.stresses(1e-7, np.array([0.61, 1.03, 1.4]))
    np.testing.assert_allclose(faces[[0, 2]].T, 3 * [[-0.6, 0]], atol=1e-5)
    np.testing.assert_allclose(state.stresses(state.x, 0)[1], -state.pressure, rtol=1e-5)
    np.testing.assert_allclose(state.settlement([0.6, 1.1, 2.3]), 0, atol=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_nothing_pulls_and_nothing_overlaps(seed):
    rng = np.random.default_rng(seed)
    ez, shear, width, c, length = np.exp(rng.uniform(-1.5, 1.5, 5))
    body, a = HalfPlane(1, ez, shear, 0.2), rng.uniform(-2, 2)
    state = indent(body, (a, a + width), (c, c + length), 1, rng.uniform(0, 0.2), rng.normal(0, 0.5))
    assert min(state.pressure.min(), state.opening.min(), state.contact.min(), state.k1.min()) > -1e-9
    assert not (state.opening * state.contact).any()
    assert np.pi * np.mean(state.pressure * np.sqrt((state.x - a) * (a + width - state.x))) == pytest.approx(
        1
    )
    assert not indent(body, (a, a + width), (c, c + length), 1).opening.any()


def test_the_coupled_problem_agrees_with_finite_elements():
    def lines(marks):
        steps = 2e-4 * 4.0 ** np.arange(6)
        far = marks[-1] + 0.55 * 2.2 ** np.arange(13)
        return np.unique(
            [*np.add.outer(marks, [0, *steps, *-steps]).ravel(), *far, *(marks[0] + marks[-1] - far)]
        )

    x, z = lines([0.5, 2.5]), lines(list(CRACK))
    z = np.union1d([0, 0.002, 0.02, 0.1, 1], z[z > 0])
    # The crack is a slit one thin element wide. The block is huge, as its edges are felt like 1/size.
    mesh = skfem.MeshQuad.init_tensor(
        np.union1d(
            np.append(x[abs(x) > 0.15], [-0.17, 0.17, 1.5]),
            [0, 1e-4, *np.outer([-1, 1], 3e-4 * 4.0 ** np.arange(6)).ravel()],
        ),
        z,
    )
    mesh = mesh.remove_elements(
        mesh.elements_satisfying(lambda p: (abs(p[0] - 5e-5) < 1e-7) & (abs(p[1] - 1) < 0.5))
    )
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad2()), intorder=4)
    stiffness = np.linalg.inv([[1, -0.075], [-0.075, 0.25]])

    @skfem.BilinearForm
    def energy(u, v, _):
        e, f = sym_grad(u), sym_grad(v)
        return (
            sum(stiffness[i, j] * e[i, i] * f[j, j] for i in (0, 1) for j in (0, 1)) + 2 * e[0, 1] * f[0, 1]
        )

    matrix, (px, pz) = energy.assemble(basis), basis.doflocs
    downward = np.arange(basis.N) % 2 == 1
    punch = downward & (pz == 0) & (abs(px - 1.5) <= 1 + 1e-9)
    u = skfem.solve(*skfem.condense(matrix, x=1.0 * punch, D=np.flatnonzero(punch | (pz == z[-1]))))
    forces = (matrix @ u)[punch]
    left, right = (u[(abs(px - side) < 1e-9) & (abs(pz - 1) < 1e-9)] for side in (0, 1e-4))
    state = indent(FIBROUS, PUNCH, CRACK, forces.sum(), overlap=True)
    np.testing.assert_allclose(right - left, [state.opening[23], state.sliding[23]], rtol=0.01)
    assert forces @ (px[punch] - 1.5) == pytest.approx(state.moment, rel=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: HalfPlane(1, -1, 1, 0), "moduli"),
        (lambda: HalfPlane(1, 4, 1, 0.5), "Poisson"),
        (lambda: indent(FIBROUS, (1, 1), CRACK, 1), "edges"),
        (lambda: indent(FIBROUS, PUNCH, (0, 1), 1), "buried"),
        (lambda: indent(FIBROUS, PUNCH, CRACK, -1), "force"),
        (lambda: indent(FIBROUS, PUNCH, CRACK, 1, np.nan), "crack pressure"),
        (lambda: indent(FIBROUS, PUNCH, CRACK, 1, nodes=2), "nodes"),
        (lambda: indent(FIBROUS, PUNCH, CRACK, 1).stresses(1, -1), "depth"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
