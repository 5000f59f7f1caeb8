"""A million positions of a four-bar and its coupler point, beside pylinkage's compiled solver.

Needs pylinkage and numba. Run `python benchmarks/four_bar.py`; docs/benchmarks/four_bar.md has the figures.
"""

import cmath
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numba.extending import is_jitted
from numpy.typing import NDArray
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRRDyad
from pylinkage.simulation import Linkage
from pylinkage.solver.simulation import simulate

from core.planar import FourBar, Positions

COUNT, REPEATS = 1_000_000, 9
STEP = 2 * np.pi / COUNT
CASES = {
    "crank-rocker with a coupler point": FourBar(1, 3, 2.5, 3, 2 + 1j),
    "crank-rocker, joints only": FourBar(1, 3, 2.5, 3),
    "drag link on a tilted frame, with a coupler point": FourBar(3, 3.5, 3.2, 0.8 + 0.6j, 1 - 2j, branch=-1),
}


def ours(bar: FourBar) -> Positions:
    return bar.positions(STEP * np.arange(1, COUNT + 1))


def peer(bar: FourBar) -> Callable[[], NDArray]:
    """pylinkage's run of the same linkage, with its model built and compiled beforehand."""
    origin, pivot = Ground(0.0, 0.0), Ground(float(bar.pivot.real), float(bar.pivot.imag))
    crank = Crank(origin, bar.crank, angular_velocity=STEP)
    # It picks the branch nearest to a hint: any point well to the proper side will do.
    hint = bar.crank + 10j * bar.branch * (bar.pivot - bar.crank)
    rocker = RRRDyad(crank.output, pivot, bar.coupler, bar.rocker, hint.real, hint.imag)
    parts = [origin, pivot, crank, rocker]
    if bar.point:
        parts.append(FixedDyad(crank.output, rocker, *cmath.polar(bar.point)))
    linkage = Linkage(parts)
    linkage.step_fast(2, dt=0.0)
    return partial(linkage.step_fast, COUNT, dt=1.0)


def main() -> None:
    if not is_jitted(simulate):
        raise SystemExit("pylinkage is not using numba, so this would not be its fastest path")
    print("| linkage | ours, ms | pylinkage, ms | ratio | largest gap |\n|---|--:|--:|--:|--:|")
    for name, bar in CASES.items():
        seconds = np.empty((REPEATS, 2))
        for row in seconds:
            run = peer(bar)
            start = time.process_time()
            at = ours(bar)
            middle = time.process_time()
            trajectory = run()
            row[:] = middle - start, time.process_time() - middle
        theirs = trajectory[:, 2:].transpose(1, 0, 2) @ [1, 1j]
        gap = np.abs(theirs - [at.crank_pin, at.rocker_pin, at.point][: len(theirs)]).max()
        if not gap < 1e-8:
            raise SystemExit(f"{name}: the positions differ by {gap:.1e}")
        mine, other = 1000 * seconds.min(axis=0)
        print(f"| {name} | {mine:.0f} | {other:.0f} | {other / mine:.1f} | {gap:.0e} |")


if __name__ == "__main__":
    main()
