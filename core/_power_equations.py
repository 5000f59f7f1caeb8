"""The load-flow equations of one network, with a Jacobian whose pattern and ordering are found once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, spilu, splu

from core.networks import PQ, PV, SLACK, Network

# Power networks fill in so little that SuperLU's supernodes and panels only cost time.
_LEAN: dict[str, Any] = {"relax": 1, "panel_size": 1, "options": {"SymmetricMode": True, "Equil": False}}


class Equations:
    """The unknowns are ψ at PV and PQ buses and |V| at PQ buses; the equations, P and Q at the same."""

    def __init__(self, network: Network) -> None:
        _check(network)
        self.network, size = network, len(network.kind)
        matrix = _with_whole_diagonal(network.admittance)
        self.rows, self.columns = np.repeat(np.arange(size), np.diff(matrix.indptr)), matrix.indices
        self.conjugate = matrix.data.conj()
        self.diagonal = np.flatnonzero(self.rows == self.columns)

        # A slot is 2·bus for ψ and P, and 2·bus + 1 for |V| and Q: a complex array's own layout.
        order = _sparing_order(matrix, self.diagonal)
        free = np.column_stack([(network.kind == PQ) | (network.kind == PV), network.kind == PQ])
        self.slots = (2 * order[:, None] + [0, 1])[free[order]]
        place = np.full(2 * size, -1, dtype=np.int32)
        place[self.slots] = np.arange(len(self.slots))
        i = np.tile(place.reshape(-1, 2).take(self.rows, axis=0).ravel(), 2)
        k = place.reshape(-1, 2).T.take(self.columns, axis=1).repeat(2)
        kept = np.flatnonzero((i >= 0) & (k >= 0))
        self._matrix = sparse.csc_array((kept, (i[kept], k[kept])), shape=(len(self.slots),) * 2)
        self._sources = self._matrix.data

    def pick(self, values: NDArray) -> NDArray[np.float64]:
        """The real and imaginary parts of a value per bus, in the order of the equations."""
        return np.ascontiguousarray(values, dtype=complex).view(float)[self.slots]

    def spread(self, values: NDArray) -> NDArray[np.float64]:
        """The reverse of `pick`, as two rows, with zero where a bus has no such unknown."""
        full = np.zeros(2 * len(self.network.kind))
        full[self.slots] = values
        return full.reshape(-1, 2).T

    def moved(self, voltage: NDArray, step: NDArray) -> NDArray[np.complex128]:
        angle, stretch = self.spread(step)
        return voltage * (1 + stretch) * np.exp(1j * angle)

    def derivatives(self, voltage: NDArray) -> NDArray[np.complex128]:
        """∂S_i/∂ψ_k and |V_k| ∂S_i/∂|V_k|, as two rows, at each entry of Y."""
        power = self.network.injections(voltage)
        both = np.empty((2, len(self.rows)), dtype=complex)
        both[1] = voltage.take(self.rows) * self.conjugate * voltage.conj().take(self.columns)
        np.multiply(both[1], -1j, out=both[0])
        both[0, self.diagonal] += 1j * power
        both[1, self.diagonal] += power
        return both

    def jacobian(self, voltage: NDArray) -> sparse.csc_array:
        """By ψ and ln |V|. The next call overwrites it."""
        self._matrix.data = self.derivatives(voltage).view(float).take(self._sources)
        return self._matrix

    def factorised(self, voltage: NDArray) -> SuperLU:
        try:
            return splu(self.jacobian(voltage), permc_spec="NATURAL", diag_pivot_thresh=0.01, **_LEAN)
        except RuntimeError:
            raise ValueError("the Jacobian of the load flow is singular") from None

    def tolerance(self, voltage: NDArray, relative: float) -> NDArray[np.float64]:
        """The mismatch allowed in each equation: a share of the largest power, plus rounding error."""
        size = np.abs(voltage)
        terms = size * np.bincount(self.rows, np.abs(self.conjugate) * size.take(self.columns), len(size))
        largest = np.abs(self.pick(self.network.power)).max(initial=0)
        return relative * largest + 4e-15 * terms[self.slots // 2]


def _check(network: Network) -> None:
    size = len(network.kind)
    if network.admittance.shape != (size, size) or not len(network.power) == len(network.voltage) == size:
        raise ValueError("admittance, power, voltage and kind must have one row for each bus")
    if not (network.kind == SLACK).any():
        raise ValueError("there is no slack bus")
    for name in ("power", "voltage"):
        if not np.isfinite(getattr(network, name)).all():
            raise ValueError(f"{name} must be finite at every bus")


def _with_whole_diagonal(admittance: sparse.csr_array) -> sparse.csr_array:
    matrix = sparse.csr_array(admittance, dtype=complex)
    if matrix.has_canonical_format and matrix.diagonal().all():
        return matrix
    entries, every = matrix.tocoo(), np.arange(matrix.shape[0])
    places = np.r_[entries.row, every], np.r_[entries.col, every]
    return sparse.csr_array((np.r_[entries.data, 0 * every], places), shape=matrix.shape)


def _sparing_order(matrix: sparse.csr_array, diagonal: NDArray) -> NDArray[np.intp]:
    """The buses by minimum degree. SciPy gives that only with a factorisation, so we ask for a trivial one."""
    values = np.zeros(matrix.nnz)
    values[diagonal] = 1
    pattern = sparse.csc_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)
    return np.argsort(spilu(pattern, permc_spec="MMD_AT_PLUS_A", drop_rule="basic", **_LEAN).perm_c)
