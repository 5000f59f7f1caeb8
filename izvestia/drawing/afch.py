"""The amplitude-phase frequency characteristic (AFCH): a frequency response in the complex plane."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from izvestia.figures import BLUE, GREY


def frequencies_about(natural: float, decay: float, highest: float, count: int = 500) -> NDArray[np.float64]:
    """Frequencies from 0 to `highest`, crowded at a resonance so that its loop is drawn evenly."""
    width = max(abs(decay), 1e-9 * natural)
    angles = np.linspace(np.arctan(-natural / width), np.arctan((highest - natural) / width), count)
    return np.unique(np.clip([*(natural + width * np.tan(angles)), *np.linspace(0, highest, count)], 0, None))


def complex_plane(ax: Axes, unit: str = "") -> None:
    """Equal scales, both axes through the origin, and their labels."""
    suffix = f", {unit}" if unit else ""
    ax.set(xlabel=f"real part $U${suffix}", ylabel=f"imaginary part $V${suffix}", aspect="equal")
    ax.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    ax.axvline(0, color=GREY, linewidth=0.8, zorder=1)
    ax.grid(True)


def draw_afch(
    ax: Axes,
    omega: ArrayLike,
    response: ArrayLike,
    marks: Iterable[float] = (),
    *,
    color: str = BLUE,
    **style: Any,
) -> None:
    """The curve, an arrow towards rising frequency, and a numbered dot at each frequency in `marks`."""
    omega, response = np.asarray(omega, dtype=float), np.asarray(response, dtype=complex)
    ax.plot(response.real, response.imag, color=color, **style)
    length = np.concatenate([[0], np.cumsum(np.abs(np.diff(response)))])
    marks = list(marks)
    stops = np.sort([0, *np.interp(marks, omega, length), length[-1] * (1 if marks else 0.5)])
    widest = np.diff(stops).argmax()
    middle = stops[widest : widest + 2].mean()
    tail, head = np.interp([middle, middle + 0.005 * length[-1]], length, response)
    arrow = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14, "lw": 0}
    ax.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=arrow)
    for mark in marks:
        point = complex(np.interp(mark, omega, response))
        # A passive response turns clockwise, so its left-hand normal points away from the loop.
        outward = 1j * np.exp(1j * np.angle(np.interp(mark, omega, np.gradient(response)))) if mark else 1j
        ax.plot(point.real, point.imag, "o", color=color, markersize=4)
        ax.annotate(
            f"{mark:g}",
            (point.real, point.imag),
            (5 * outward.real, 5 * outward.imag),
            textcoords="offset points",
            ha=("right", "center", "left")[round(outward.real * 1.2) + 1],
            va=("top", "center", "bottom")[round(outward.imag * 1.2) + 1],
            fontsize=8.5,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.9},
        )
