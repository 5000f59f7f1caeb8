import io

import numpy as np
import pytest

from izvestia.drawing import planar as draw
from izvestia.figures import figure

PARTS = {
    "link": lambda ax, z: draw.link(ax, 0, z),
    "plate": lambda ax, z: draw.plate(ax, 0, 1j * z, z),
    "pins": draw.pins,
    "tracer": draw.tracer,
    "pivot": draw.pivot,
    "ground": draw.ground,
    "slider": lambda ax, z: draw.slider(ax, z, guide=z),
    "wheel": lambda ax, z: draw.wheel(ax, z, 0.3, 12),
    "spring": lambda ax, z: draw.spring(ax, 0, z, 0.2),
    "trace": lambda ax, z: draw.trace(ax, [0, z]),
    "construction": lambda ax, z: draw.construction(ax, 0, z),
    "label": lambda ax, z: draw.label(ax, z, "A"),
    "arrow": lambda ax, z: draw.arrow(ax, 0, z),
    "angle_mark": lambda ax, z: draw.angle_mark(ax, z, 0, 1, "φ"),
}


def drawn(part, point, reach=2):
    fig, ax = figure(size=(2, 2))
    draw.sheet(ax, (-reach, reach), (-reach, reach))
    part(ax, point)
    fig.canvas.draw()
    return ax, np.asarray(fig.canvas.buffer_rgba())[..., :3].min(axis=2) < 250


@pytest.mark.parametrize("name", PARTS)
def test_a_part_shows_keeps_the_limits_and_vanishes_when_unassembled(name):
    ax, ink = drawn(PARTS[name], 0.5 + 0.5j)
    assert ink.any()
    assert ax.get_xlim() == ax.get_ylim() == (-2, 2)
    ax.figure.savefig(io.BytesIO(), format="svg")
    assert not drawn(PARTS[name], complex(np.nan, np.nan))[1].any()


def test_symbols_keep_their_size_at_any_scale():
    small, large = (drawn(draw.pivot, 0j, reach)[1].sum() for reach in (1e-3, 1e3))
    assert small == pytest.approx(large, rel=0.05)


def test_a_label_takes_the_widest_gap_between_bars():
    ax, _ = drawn(lambda ax, z: draw.label(ax, z, "A", clear_of=[1, 1j, np.nan]), 0j)
    assert np.angle(complex(*ax.texts[0].xyann), deg=True) == pytest.approx(-135)
