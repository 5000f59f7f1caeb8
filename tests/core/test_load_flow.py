from dataclasses import replace

import numpy as np
import pytest
from pypower.api import ppoption, runpf
from scipy import sparse

from core.load_flow import jacobian, loss_factors, nose_curve, solve
from core.networks import PQ, PV, SLACK, Network, assemble
from izvestia.matpower import public_case


def peer(base, bus, gen, branch):
    """PYPOWER's voltages, and its generation minus load in MW."""
    case = {"version": "2", "baseMVA": base, "bus": bus.copy(), "gen": gen.copy(), "branch": branch.copy()}
    with np.errstate(all="ignore"):
        solved, converged = runpf(case, ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-10))
    assert converged
    voltage = solved["bus"][:, 7] * np.exp(1j * np.radians(solved["bus"][:, 8]))
    return voltage, solved["gen"][solved["gen"][:, 7] > 0, 1].sum() - bus[:, 2].sum()


def awkward(seed):
    """The 30-bus case with every feature of the format, renumbered and shuffled."""
    rng = np.random.default_rng(seed)
    base, bus, gen, branch = public_case(30).tables
    bus[:, 4:6] += rng.uniform(0, 1, (30, 2))
    bus[:, 8] = 20
    gen[:, 5] = rng.uniform(1, 1.05, len(gen))
    gen = np.vstack([gen, gen[[0, 1, 1, 2]]])
    gen[-2, [1, 5, 7]] = 500, 0.5, 0  # switched off, beside a running one
    gen[-1, :3] = 30, 5, 2  # on a PQ bus
    gen[3, 7] = -1  # leaves a PV bus with no generator
    branch = np.vstack([branch, branch[rng.choice(len(branch), 8)]])
    branch[-3:, 10] = 0
    branch[-4, :2] = branch[-4, 1::-1]
    transformers = rng.choice(len(branch), 8)
    branch[transformers, 8:10] = rng.uniform([0.95, -4], [1.05, 4], (8, 2))
    numbers = rng.choice(5000, 31, replace=False) + 1
    for table, width in ((bus, 1), (gen, 1), (branch, 2)):
        table[:, :width] = numbers[table[:, :width].astype(int)]
    return base, rng.permutation(bus), gen, rng.permutation(branch)


def line(impedance, load):
    admittance = sparse.csr_array(np.array([[1, -1], [-1, 1]]) / impedance)
    return Network(admittance, np.array([0, -load]), np.ones(2, complex), np.array([SLACK, PQ]))


@pytest.mark.parametrize("buses", [14, 30, 118, 1354])
def test_public_cases_agree_with_pypower(buses):
    tables = public_case(buses).tables
    assert np.abs(solve(assemble(*tables)) - peer(*tables)[0]).max() < 1e-8


@pytest.mark.parametrize("seed", range(8))
def test_every_feature_of_the_format_agrees_with_pypower(seed):
    tables = awkward(seed)
    assert np.abs(solve(assemble(*tables)) - peer(*tables)[0]).max() < 1e-8


def test_an_isolated_bus_is_dead_and_takes_its_branches_and_generator_with_it():
    base, bus, gen, branch = public_case(14).tables
    bus[7, 1] = 4
    network = assemble(base, bus, gen, branch)
    voltage = solve(network)
    assert voltage[7] == loss_factors(network, voltage)[0][7] == 0
    assert np.abs(np.delete(voltage - peer(base, bus, gen, branch)[0], 7)).max() < 1e-8


def test_islands_with_a_slack_each_are_solved_together():
    base, bus, gen, branch = public_case(14).tables
    twice = [
        np.vstack([t, t + 100 * (np.arange(t.shape[1]) < n)]) for t, n in ((bus, 1), (gen, 1), (branch, 2))
    ]
    assert solve(assemble(base, *twice)) == pytest.approx(
        np.tile(peer(base, bus, gen, branch)[0], 2), abs=1e-8
    )


def test_a_shift_of_150_degrees_is_solved_from_a_flat_file():
    base, bus, gen, branch = public_case(14).tables
    plain = solve(assemble(base, bus, gen, branch))
    branch[branch[:, 8] != 0, 9] = 150  # the three transformers feed buses 6 to 14
    turned = plain * np.exp(-1j * np.radians(150) * (np.arange(14) >= 5))
    assert solve(assemble(base, bus, gen, branch)) == pytest.approx(turned, abs=1e-8)


def test_units_do_not_matter():
    network = assemble(*public_case(30).tables)
    in_si = Network(network.admittance / 484, network.power * 1e8, network.voltage * 220e3, network.kind)
    assert solve(in_si) / 220e3 == pytest.approx(solve(network), abs=1e-9)


@pytest.mark.parametrize("scale", [3.65, 5, 1e3, 1e30])
def test_an_overload_raises_rather_than_returns(scale):
    network = assemble(*public_case(14).tables)
    with pytest.raises(ValueError, match="does not converge"):
        solve(replace(network, power=scale * network.power))


def test_whatever_a_wild_start_returns_is_a_solution():
    network, rng, solved = assemble(*public_case(14).tables), np.random.default_rng(0), 0
    for _ in range(40):
        try:
            voltage = solve(network, rng.uniform(0.3, 1.5, 14) * np.exp(0.3j * rng.normal(size=14)))
        except ValueError:
            continue
        solved += 1
        error = network.injections(voltage) - network.power
        assert np.abs(np.r_[error.real[1:], error.imag[network.kind == PQ]]).max() < 1e-9
        assert np.abs(voltage[network.kind == PV]) == pytest.approx(1)
    assert 0 < solved < 40


def test_trivial_networks():
    alone = Network(sparse.csr_array((1, 1)), np.zeros(1), np.array([1.02]), np.array([SLACK]))
    assert solve(alone) == pytest.approx([1.02])
    assert loss_factors(alone, solve(alone))[0] == 0
    assert solve(line(0.1j, 0), start=0.9) == pytest.approx([1, 1])


def test_jacobian_equals_differences():
    network = assemble(*awkward(0))
    voltage, free, loads = solve(network), network.kind != SLACK, network.kind == PQ
    angles, sizes = np.eye(30)[free], np.eye(30)[loads] / np.abs(voltage)
    changes = [
        (network.injections(voltage * (1 + 1e-6 * way)) - network.injections(voltage * (1 - 1e-6 * way)))
        / 2e-6
        for way in [*(1j * angles), *sizes]
    ]
    expected = np.array([np.r_[change.real[free], change.imag[loads]] for change in changes]).T
    assert jacobian(network, voltage) == pytest.approx(expected, abs=1e-6)


def test_loss_factors_equal_pypowers_central_differences():
    base, bus, gen, branch = awkward(1)
    network = assemble(base, bus, gen, branch)
    for column, factors in zip((2, 3), loss_factors(network, solve(network)), strict=True):
        for row in [*range(0, 30, 5), (network.kind == PV).argmax(), (network.kind == SLACK).argmax()]:
            nudge = np.zeros_like(bus)
            nudge[row, column] = 0.02
            change = peer(base, bus - nudge, gen, branch)[1] - peer(base, bus + nudge, gen, branch)[1]
            assert factors[row] == pytest.approx(change / 0.04, abs=1e-6)


def test_loss_factors_in_closed_form():
    light = line(0.02 + 0.1j, 1e-3 + 5e-4j)
    by_p, by_q = loss_factors(light, solve(light))
    assert [by_p[1], by_q[1]] == pytest.approx([-2 * 0.02 * 1e-3, -2 * 0.02 * 5e-4], rel=1e-3)
    base, bus, gen, branch = public_case(118).tables
    branch[:, 2] = 0
    lossless = assemble(base, bus, gen, branch)
    assert np.abs(loss_factors(lossless, solve(lossless))).max() < 1e-10


@pytest.mark.parametrize("seed", range(6))
def test_nose_curve_of_a_line_in_closed_form(seed):
    r, x, p, q = np.random.default_rng(seed).uniform([0, 0.05, 0.2, -0.1], [0.1, 0.3, 0.6, 0.3])
    curve, drop = nose_curve(line(r + 1j * x, p + 1j * q), 0.5), (r + 1j * x) * (p - 1j * q)
    assert curve.limit == pytest.approx(0.5 / (drop.real + abs(drop)), rel=1e-7)
    for scale in (0.5, 1, 0.9 * curve.limit, 0.99999 * curve.limit):
        roots = np.sort(np.roots([1, 2 * scale * drop.real - 1, abs(scale * drop) ** 2])) ** 0.5
        found = [abs(curve.at(scale, lower=lower)[1]) for lower in (True, False)]
        assert found == pytest.approx(roots, rel=1e-6)
    assert curve.at(1.001 * curve.limit) is None
    assert curve.at(0.4) is None


def test_the_jacobian_is_singular_at_the_nose_and_changes_sign():
    network = assemble(*public_case(30).tables)
    curve = nose_curve(network)
    values = np.linalg.svd(jacobian(network, curve.voltage[curve.nose]), compute_uv=False)
    assert values[-1] < 1e-6 * values[0]
    upper, lower = (np.linalg.det(jacobian(network, curve.at(2, lower=side))) for side in (False, True))
    assert upper * lower < 0


def test_refusals():
    network = line(0.1j, 0.5)
    with pytest.raises(ValueError, match="not a solution"):
        loss_factors(network, network.voltage)
    with pytest.raises(ValueError, match="no slack"):
        solve(replace(network, kind=np.array([PQ, PQ])))
    with pytest.raises(ValueError, match="power must be finite"):
        solve(line(0.1j, np.nan))
    with pytest.raises(ValueError, match="start"):
        solve(network, start=0)
    with pytest.raises(ValueError, match="nothing to scale"):
        nose_curve(line(0.1j, 0))
    with pytest.raises(ValueError, match="no nose"):
        nose_curve(line(0.1j, -0.5j))  # a capacitor only ever raises the voltage
