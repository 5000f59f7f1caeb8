import numpy as np
import pytest

from core.networks import PQ, assemble, branch_ends
from izvestia.matpower import public_case


def edited(table, place, value):
    case = public_case(14)
    getattr(case, table)[place] = value
    return case.tables


@pytest.mark.parametrize(
    ("table", "place", "value", "message"),
    [
        ("branch", (13, 10), 0, "island of bus 8 to a slack"),
        ("branch", (slice(7, 10), 10), 0, "island of buses 6, 7, 8, 9, 10, 11, 12, 13 and 1 more"),
        ("bus", (0, 1), 2, "no slack bus"),
        ("gen", (0, 7), 0, "slack bus 1 has no generator in service"),
        ("branch", (4, 1), 99, "branch 5 is connected to bus 99, which is not in the bus table"),
        ("gen", (2, 0), 0, "generator 3 is connected to bus 0"),
        ("bus", (5, 0), 3, "bus 3 is listed twice"),
        ("bus", (5, 0), 6.5, "6.5 is not a whole number"),
        ("bus", (5, 1), 7, "bus 6 has type 7"),
        ("bus", (5, 2), np.nan, "Pd in row 6 of the bus table is nan"),
        ("branch", (2, 3), np.inf, "x in row 3 of the branch table is inf"),
        ("branch", (2, slice(2, 4)), 0, "branch 3, from bus 2 to bus 3, has no impedance"),
        ("branch", (2, 8), -1, "negative ratio"),
        ("branch", (2, 10), 2, "branch 3 has status 2"),
        ("gen", (1, 5), 0, "Vg at bus 2"),
    ],
)
def test_a_fault_is_named(table, place, value, message):
    with pytest.raises(ValueError, match=message):
        assemble(*edited(table, place, value))


def test_base_and_shape_are_checked():
    base, bus, gen, branch = public_case(14).tables
    with pytest.raises(ValueError, match="baseMVA"):
        assemble(0, bus, gen, branch)
    with pytest.raises(ValueError, match="branch table needs at least 11"):
        assemble(base, bus, gen, branch[:, :5])


def test_a_pv_bus_without_a_running_generator_is_pq():
    assert assemble(*edited("gen", (1, 7), 0)).kind[1] == PQ


def test_the_last_set_point_counts_and_outputs_add():
    network = assemble(*edited("gen", (2, [0, 1, 5]), [2, 10, 1.03]))
    assert network.voltage[1] == 1.03
    assert network.power[1].real == pytest.approx((29.5 + 10 - 21.7) / 100)


def test_an_open_branch_may_hold_anything_finite_and_is_no_edge():
    base, bus, gen, branch = edited("branch", (2, [2, 3, 10]), 0)
    assert assemble(base, bus, gen, branch).admittance[1, 2] == 0
    assert branch_ends(bus[::-1], branch).tolist() == (14 - np.delete(branch[:, :2], 2, axis=0)).tolist()


def test_injections_add_up_to_the_losses_of_branches_and_shunts():
    base, bus, gen, branch = public_case(1354).tables
    voltage = 1 + 0.05 * np.random.default_rng(0).normal(size=(1354, 2)) @ [1, 1j]
    first, second = voltage[branch_ends(bus, branch)].T
    first = first / np.where(branch[:, 8], branch[:, 8], 1) / np.exp(1j * np.radians(branch[:, 9]))
    series = abs(first - second) ** 2 / (branch[:, 2] - 1j * branch[:, 3])
    charging = -0.5j * branch[:, 4] * (abs(first) ** 2 + abs(second) ** 2)
    shunts = abs(voltage) ** 2 * (bus[:, 4] - 1j * bus[:, 5]) / base
    total = assemble(base, bus, gen, branch).injections(voltage).sum()
    assert total == pytest.approx((series + charging).sum() + shunts.sum(), rel=1e-10)
