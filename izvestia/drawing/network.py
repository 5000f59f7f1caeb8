"""A network that comes without coordinates, laid out so that distance on paper follows distance in lines."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from izvestia.figures import GREY

_LANDMARKS = 40
_RELAXED_UP_TO = 500  # beyond this many nodes, all pairs of distances cost too much


def layout(nodes: int, ends: NDArray) -> NDArray[np.float64]:
    """An x and y for each node, about one unit to a line, with the longer side across."""
    graph = sparse.csr_array((np.ones(len(ends)), ends.T), shape=(nodes, nodes))
    landmarks = np.linspace(0, nodes - 1, nodes if nodes <= _RELAXED_UP_TO else _LANDMARKS).astype(int)
    hops = shortest_path(graph, directed=False, unweighted=True, indices=landmarks)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 2
    squares = hops.T**2 - (hops.T**2).mean(axis=0)
    points = _principal(squares - squares.mean(axis=1, keepdims=True))
    points *= hops.mean() / max(cdist(points[landmarks], points).mean(), 1e-12)
    points += np.random.default_rng(0).uniform(-0.1, 0.1, points.shape)  # twins would coincide
    if nodes <= _RELAXED_UP_TO:
        pull = np.divide(1, hops, out=np.zeros_like(hops), where=hops > 0)
        spread = np.linalg.inv(np.diag((pull**2).sum(axis=1)) - pull**2 + 1 / nodes)
        for _ in range(150):  # stress majorisation
            push = pull / np.maximum(cdist(points, points), 1e-9)
            points = spread @ (push.sum(axis=1)[:, None] * points - push @ points)
    return _principal(points - points.mean(axis=0))


def draw_lines(ax: Axes, points: NDArray, ends: NDArray, **style: Any) -> None:
    """The lines between these points, as one artist."""
    style = {"color": GREY, "linewidth": 0.8, "zorder": 1, **style}
    ax.add_collection(LineCollection(list(points[ends]), **style), autolim=False)


def frame_network(ax: Axes, points: NDArray) -> None:
    """Bare axes that hold all the points."""
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.05 * (high - low) + 0.1
    ax.set(xlim=(low[0] - margin[0], high[0] + margin[0]), ylim=(low[1] - margin[1], high[1] + margin[1]))
    ax.axis("off")


def _principal(centred: NDArray) -> NDArray[np.float64]:
    padded = np.pad(centred, [(0, max(0, 2 - n)) for n in centred.shape])
    directions, sizes, _ = np.linalg.svd(padded, full_matrices=False)
    points = (directions[:, :2] * sizes[:2])[: len(centred)]
    return points * np.where(points[0] > 0, -1, 1)
