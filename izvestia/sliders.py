"""Live sliders over a picture that is also stored, so that it shows where no kernel runs."""

import math
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from izvestia import _records, figures
from izvestia._stage import FRONT, Chart, Stage

__all__ = ["FRONT", "Choice", "LogSlider", "Slider", "explore"]

_FRAMES_REMEMBERED = 200
_MOST_POSITIONS = 1000
_PREFERRED = (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8)


class Choice:
    """One of a few values: a list, or a mapping from what the reader sees to what the frame gets.

    Numbers are offered on a slider, and anything else in a menu.
    """

    def __init__(
        self, label: str, options: Iterable[Any] | Mapping[str, Any], *, value: Any, play: bool = False
    ) -> None:
        if isinstance(options, Mapping):
            self._names, self._values = [str(name) for name in options], list(options.values())
            self._numeric = False
        else:
            self._values = [x.item() if isinstance(x, np.generic) else x for x in options]
            self._numeric = all(type(x) in (int, float) for x in self._values)
            self._names = [f"{x:.6g}" if self._numeric else str(x) for x in self._values]
        if not 2 <= len(self._values) <= _MOST_POSITIONS:
            raise ValueError(f"{label}: a control has 2 to {_MOST_POSITIONS} positions")
        if value not in self._values:
            raise ValueError(f"{label}: the starting value {value!r} is not among the positions")
        self._label, self._start, self._play = label, self._values.index(value), play

    def _describe(self) -> str:
        span = f"{self._names[0]} to {self._names[-1]}" if self._numeric else " / ".join(self._names)
        return f"{self._label}: {span} (shown: {self._names[self._start]})"

    def _widgets(self) -> tuple[Any, Any]:
        """The widget that holds the position, and the row that shows it."""
        kind = widgets.SelectionSlider if self._numeric else widgets.Dropdown
        control = kind(
            options=[(name, place) for place, name in enumerate(self._names)],
            value=self._start,
            description=self._label,
            tooltip=self._label,
            style={"description_width": "initial"},
            layout={"width": f"{260 + 7 * max(len(self._label), 22)}px", "max_width": "100%"},
        )
        if not self._play:
            return control, control
        play = widgets.Play(value=self._start, max=len(self._values) - 1, interval=100, repeat=True)
        widgets.jslink((play, "value"), (control, "index"))
        return control, widgets.HBox([control, play])


class Slider(Choice):
    """Equal steps from `low` to `high`, and `value` too. The label ends in the unit: "Mass, kg"."""

    def __init__(
        self, label: str, low: float, high: float, *, step: float, value: float, play: bool = False
    ) -> None:
        grid = [low + step * i for i in range(math.ceil((high - low) / step - 1e-9))]
        whole = all(isinstance(x, int | np.integer) for x in (low, high, step, value))
        tidy = int if whole else lambda x: float(f"{round(x, 12):.10g}") + 0.0
        if not low <= value <= high:
            raise ValueError(f"{label}: the starting value {value} is outside {low} to {high}")
        super().__init__(label, sorted({*map(tidy, [*grid, high, value])}), value=tidy(value), play=play)


class LogSlider(Choice):
    """Ten round values to a decade from `low` to `high`, and `value` too."""

    def __init__(self, label: str, low: float, high: float, *, value: float) -> None:
        if not 0 < low <= value <= high:
            raise ValueError(f"{label}: the values must be positive, with {value} inside {low} to {high}")
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        grid = [float(f"{x}e{decade}") for decade in decades for x in _PREFERRED]
        inside = {x for x in grid if low < x < high} | {float(low), float(high), float(value)}
        super().__init__(label, sorted(inside), value=float(value))


class _Explorer:
    """One slider figure in a running kernel."""

    def __init__(self, chart: Chart, size: tuple[float, float], controls: dict[str, Choice]) -> None:
        self.chart, self.size, self.controls = chart, size, controls
        self.stage = Stage(chart, size)
        self.start = tuple(control._start for control in controls.values())
        self.first_picture = self.stage.render(self.values(self.start))
        self.first_png = figures._small_png(self.first_picture)
        self.widgets: list[Any] = []
        self.png = lru_cache(_FRAMES_REMEMBERED)(self._draw)

    def values(self, places: tuple[int, ...]) -> dict[str, Any]:
        return {name: c._values[i] for (name, c), i in zip(self.controls.items(), places, strict=True)}

    def _draw(self, places: tuple[int, ...]) -> bytes:
        if places == self.start:
            return self.first_png
        return figures._png(self.stage.render(self.values(places)), 1)


# By figure name, for the tests, the site's frames and the benchmarks.
_live: dict[str, _Explorer] = {}
# JupyterLab delivers slider moves on a thread of their own, and matplotlib is not thread-safe.
_drawing = threading.Lock()


def explore(
    chart: Chart, name: str, alt: str, *, size: tuple[float, float] = figures._SIZE, **controls: Choice
) -> None:
    """Show a figure under its sliders.

    ``chart(fig)`` makes the axes, draws all that is fixed, and returns ``frame``, which is called with
    each control's value under its keyword. A frame only adds artists and may set titles, limits and axis
    labels; what it added is removed before the next. Frames are painted over the fixed part, except for
    fixed artists with ``zorder=FRONT``. Axes that keep their limits are several times faster.
    """
    if not controls:
        raise ValueError(f"figure {name} has no controls: use show() for a still figure")
    metadata = figures._metadata(name, alt)
    with _drawing:
        explorer = _live[name] = _Explorer(chart, size, controls)
        figures._save(explorer.stage.fig, name, explorer.first_picture)
    explorer.widgets, rows = map(list, zip(*(c._widgets() for c in controls.values()), strict=True))
    panel = widgets.Box(rows, layout={"flex_flow": "row wrap"})
    summary = "\n".join([_records.SLIDERS_HEADING, *(c._describe() for c in controls.values())])
    view = {"version_major": 2, "version_minor": 0, "model_id": panel.model_id}
    # The picture is a second output, so it survives when a saved notebook's widgets do not.
    display({_records.WIDGET_VIEW: view, "text/plain": summary}, raw=True)
    replace = _show_picture(explorer.first_png, alt, metadata)

    def redraw(_change: object) -> None:
        with _drawing:
            replace(explorer.png(tuple(widget.index for widget in explorer.widgets)))

    for widget in explorer.widgets:
        widget.observe(redraw, "index")


def _show_picture(png: bytes, alt: str, metadata: dict[str, Any]) -> Callable[[bytes], None]:
    """Display the picture, and return the function that replaces it."""
    if "VOILA_REQUEST_URL" in os.environ or os.environ.get("SERVER_SOFTWARE", "").startswith("voila"):
        # Voila's page follows widgets, but not updates of an ordinary output.
        display(image := widgets.HTML(_as_html(png, alt)))
        return lambda new: image.set_trait("value", _as_html(new, alt))
    handle = display(figures._bundle(png, alt), metadata=metadata, raw=True, display_id=True)
    return lambda new: handle.update(figures._bundle(new, alt), metadata=metadata, raw=True)


def _as_html(png: bytes, alt: str) -> str:
    source = figures._bundle(png, alt)["image/png"]
    return f'<img src="data:image/png;base64,{source}" alt="{escape(alt)}" style="max-width:100%">'
