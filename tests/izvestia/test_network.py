import numpy as np
import pytest
from scipy.spatial.distance import pdist

from izvestia.drawing.network import layout


def test_a_ring_becomes_a_circle():
    points = layout(12, np.c_[np.arange(12), np.roll(np.arange(12), 1)])
    radius = np.hypot(*points.T)
    assert radius == pytest.approx(radius.mean(), rel=0.01)


@pytest.mark.parametrize("nodes", [20, 600])
def test_a_chain_lies_across_at_one_unit_a_line(nodes):
    points = layout(nodes, np.c_[np.arange(nodes - 1), np.arange(1, nodes)])
    assert np.diff(points[:, 0]) == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize(("nodes", "ends"), [(1, []), (2, []), (5, [0, 1, 0, 2, 0, 2, 0, 3])])
def test_twins_and_islands_keep_apart(nodes, ends):
    points = layout(nodes, np.array(ends, dtype=int).reshape(-1, 2))
    assert points.shape == (nodes, 2)
    assert pdist(points).min(initial=1) > 0.5
