import numpy as np
import pytest
from matplotlib.collections import PolyCollection

from izvestia.drawing.lake_map import LakeMap
from izvestia.figures import figure

ANGLE = np.linspace(0, 2 * np.pi, 100, endpoint=False)
CIRCLE = np.column_stack([np.cos(ANGLE), np.sin(ANGLE)])


def darts(radius, strength, sense=1):
    axis = np.linspace(-1.1, 1.1, 61)
    field = strength * np.maximum(1 - axis**2 - axis[:, None] ** 2, 0)
    fig, ax = figure(size=(3, 3))
    bands = LakeMap(ax, radius * CIRCLE).flow((radius * axis, radius * axis, field), 1, 0.25, sense=sense)
    assert fig.colorbar(bands).ax.get_ylim() == (-1, 1)
    fig.canvas.draw()
    (drawn,) = (c for c in ax.collections if type(c) is PolyCollection)
    return ax, [path.vertices for path in drawn.get_paths()]


@pytest.mark.parametrize(("strength", "sense", "turn"), [(-0.9, 1, 1), (0.9, 1, -1), (-0.9, -1, -1)])
def test_arrows_run_anticlockwise_round_a_low(strength, sense, turn):
    _, shapes = darts(5e3, strength, sense)
    assert len(shapes) > 10
    for shape in shapes:
        tail, tip = shape[0], shape[len(shape) // 2]
        assert np.sign(tail[0] * tip[1] - tail[1] * tip[0]) == turn


@pytest.mark.parametrize(("radius", "label"), [(5e3, "east, km"), (50, "east, m")])
def test_still_water_has_no_arrows_and_a_pond_is_in_metres(radius, label):
    ax, shapes = darts(radius, 0)
    assert (shapes, ax.get_xlabel()) == ([], label)
