"""The censored S-N fit beside lifelines' log-normal model, on the same data.

Needs lifelines. Run `python benchmarks/censored_fit.py`; docs/benchmarks/censored_fit.md has the figures.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from lifelines import LogNormalAFTFitter
from numpy.typing import NDArray

from core.censored import censored_regression
from izvestia.paths import bundled


def ours(tests: pd.DataFrame, varying: bool) -> NDArray:
    fit = censored_regression(tests["x"], np.log(tests["life"]), ~tests["failed"], scatter_degree=varying)
    return np.array([np.r_[fit.coefficients, fit.log_scatter], fit.errors])


def peer(tests: pd.DataFrame, varying: bool) -> NDArray:
    fit = LogNormalAFTFitter().fit(tests, "life", "failed", ancillary=varying)
    order = [("mu_", "Intercept"), ("mu_", "x"), ("sigma_", "Intercept"), ("sigma_", "x")][: 3 + varying]
    return np.array([fit.params_[order], fit.standard_errors_[order]])


def campaigns() -> Iterator[tuple[str, pd.DataFrame]]:
    path = bundled("weighted-regression/laminate_panel.csv")
    stress, life, runout = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    yield "laminate, 125", pd.DataFrame({"x": np.log(stress / 300), "life": life, "failed": runout == 0})
    rng = np.random.default_rng(0)
    for size in (10_000, 200_000):
        x = np.log(rng.uniform(260, 380, size) / 300)
        life = np.exp(14.5 - 16 * x + 0.5 * np.exp(-2 * x) * rng.standard_normal(size))
        yield f"synthetic, {size:,}", pd.DataFrame({"x": x, "life": life.clip(max=1e7), "failed": life < 1e7})


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    print("| tests | scatter | ours, ms | lifelines, ms | ratio | estimates differ by | errors differ by |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for name, tests in campaigns():
        for varying in (False, True):
            contenders = [partial(fit, tests, varying) for fit in (ours, peer)]
            (estimate, error), (their_estimate, their_error) = (work() for work in contenders)
            gap = np.max(np.abs(estimate - their_estimate) / error)
            assert gap < 0.05, "the two fits disagree"
            mine, theirs = np.median([[seconds(work) for work in contenders] for _ in range(5)], axis=0)
            print(
                f"| {name} | {'varying' if varying else 'constant'} | {1e3 * mine:.1f} | {1e3 * theirs:.0f} "
                f"| {theirs / mine:.0f} | {gap:.0e} | {np.max(np.abs(their_error / error - 1)):.0e} |"
            )


if __name__ == "__main__":
    main()
