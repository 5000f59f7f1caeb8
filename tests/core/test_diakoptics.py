import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from core.diakoptics import tear
from core.networks import assemble, branch_ends
from core.tearing import refine, storage
from izvestia.matpower import public_case


@pytest.mark.parametrize("parts", [1, 2, 7, 500])
def test_any_division_gives_the_whole_solution(parts):
    rng = np.random.default_rng(parts)
    base, bus, gen, branch = public_case(118).tables
    branch[::9, 9] = rng.uniform(-180, 180, 21)
    matrix, current = assemble(base, bus, gen, branch).admittance, rng.normal(size=(118, 2))
    torn = tear(matrix, rng.integers(parts, size=118))
    assert torn.solve(current) == pytest.approx(np.linalg.solve(matrix.toarray(), current), abs=1e-9)


def test_a_large_network_within_the_storage_that_tearing_counts():
    case = public_case(1354)
    matrix, ends = assemble(*case.tables).admittance, branch_ends(case.bus, case.branch)
    labels, current = refine(ends, np.arange(1354), rounds=2), np.cos(np.arange(1354))
    torn = tear(matrix, labels)
    assert torn.solve(current) == pytest.approx(spsolve(matrix.tocsc(), current), abs=1e-8)
    assert torn.entries <= storage(ends, labels)


def test_a_subsystem_without_shunts_does_not_float():
    chain = np.array([[2, -1, 0, 0], [-1, 2, -1, 0], [0, -1, 2, -1], [0, 0, -1, 1]])
    torn = tear(chain, [0, 0, 1, 1])
    assert torn.solve([0, 0, 0, 1]) == pytest.approx([1, 2, 3, 4])
    assert torn.entries == 2**2 + 2**2 + 1


def test_one_way_coupling():
    assert tear(np.array([[2, 0], [-1, 2]]), [0, 1]).solve([2, 1]) == pytest.approx([1, 1])


@pytest.mark.parametrize("labels", [[0, 0], [0, 1]])
def test_a_floating_network_is_refused(labels):
    with pytest.raises(ValueError, match="singular"):
        tear(np.array([[1, -1], [-1, 1]]) / (0.01 + 0.3j), labels)
