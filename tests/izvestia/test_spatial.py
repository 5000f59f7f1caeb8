"""The drawing is judged by its pixels: what hides what, and where things fall."""

import io

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from izvestia.drawing.spatial import View

CUBE = [(-1, -1, -1), (1, 1, 1), (1, -1, 1), (-1, 1, -1)]


def blank(**options):
    fig = Figure(figsize=(4, 4))
    FigureCanvasAgg(fig)
    return View(
        fig.subplots(), CUBE, **{"azimuth": -90, "elevation": 0, "size": 0.2, "floor": False} | options
    )


def strongest_channel(view, point):
    canvas = view.ax.figure.canvas
    canvas.draw()
    x, y = view.ax.transData.transform(view.project(point))
    return "rgb"[np.asarray(canvas.buffer_rgba())[-round(y), round(x), :3].argmax()]


def test_the_view_is_orthographic_and_right_handed():
    assert np.allclose(blank().project(np.eye(3)), [(1, 0), (0, 0), (0, 1)])
    page = blank(azimuth=20, elevation=35).project(np.eye(3))
    assert np.allclose(page.T @ page, np.eye(2))
    assert np.linalg.det(page[:2]) > 0


@pytest.mark.parametrize(("azimuth", "expected"), [(-90, "rg"), (90, "gr")])
def test_one_link_passes_before_a_second_and_behind_a_third(azimuth, expected):
    view = blank(azimuth=azimuth)
    with view.scene() as scene:
        scene.link((-1, -1, 0), (1, 1, 0), color="red")
        for x in (-0.6, 0.6):
            scene.link((x, 0, -1), (x, 0, 1), color="green")
    assert "".join(strongest_channel(view, (x, 0, 0)) for x in (-0.6, 0.6)) == expected


@pytest.mark.parametrize("joint", ["ball", "revolute", "cylindrical", "prismatic"])
def test_a_link_ends_at_the_surface_of_a_joint(joint):
    view = blank()
    with view.scene() as scene:
        scene.link((0, 0, 0), (1, -0.3, 0), color="red")
        getattr(scene, joint)((0, 0, 0), *[(0, 0, 1)] * (joint != "ball"), color="blue")
    assert [strongest_channel(view, (x, 0, 0)) for x in (0.05, 0.5)] == ["b", "r"]


def test_a_plate_hides_by_its_plane_and_not_by_its_centre():
    view = blank()
    with view.scene() as scene:
        scene.plate([(-1, -1, -1), (1, 1, -1), (1, 1, 1), (-1, -1, 1)], color="blue", alpha=1)
        scene.ball((-0.8, -0.2, 0), color="red")
        scene.ball((0.8, 0.2, 0), color="red")
    assert [strongest_channel(view, (x, 0, 0)) for x in (-0.8, 0.8)] == ["b", "r"]


@pytest.mark.parametrize("point", [(0, 0, 0), (0, -1, 0), (5, 5, 5), (np.nan,) * 3])
def test_every_part_draws_end_on_or_unassembled_and_leaves_the_limits(point):
    view = blank(floor=True)
    limits = view.ax.axis()
    with view.scene() as scene:
        scene.link((0, 0, 0), point)
        scene.cylinder((0, 0, 0), point, 0.1)
        scene.ground(point)
        scene.ball(point, pin=(0, 1, 0))
        for part in (scene.revolute, scene.cylindrical, scene.prismatic, scene.turn):
            part(point, (0, 1, 0))
        scene.plate([point, (1, 0, 0), (0, 0, 1)])
        scene.arrow((0, 0, 0), point, "F")
        scene.frame(point)
        scene.axis(point, (0, 0, 1), 9)
    with view.scene():
        pass
    for kind in ("png", "svg", "pdf"):
        view.ax.figure.savefig(io.BytesIO(), format=kind)
    assert view.ax.axis() == limits
