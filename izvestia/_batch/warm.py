"""Imported once by the process from which workers and kernels are forked, so that none imports it again."""

import gc
import importlib
import pkgutil
from contextlib import suppress

import nbformat

from izvestia import drawing, figures, paths

_LIBRARIES = """
    ipykernel.kernelapp ipykernel.ipkernel ipykernel.debugger ipywidgets papermill sympy skfem skfem.helpers
    scipy.integrate scipy.interpolate scipy.linalg scipy.ndimage scipy.optimize scipy.signal
    scipy.sparse.linalg scipy.spatial scipy.special scipy.stats sympy.tensor.tensor sympy.physics.units
    izvestia._batch.worker izvestia.check izvestia.ledger izvestia.report izvestia.sliders izvestia.tables
    izvestia.lakes izvestia.matpower izvestia.printed contourpy sympy.codegen sympy.integrals.manualintegrate
"""

for _name in [
    *_LIBRARIES.split(),
    *(module.name for module in pkgutil.iter_modules([str(paths.PACKAGES[0])], "core.")),
    *(module.name for module in pkgutil.iter_modules(drawing.__path__, "izvestia.drawing.")),
]:
    # A module that cannot be imported fails, with its cause, in the notebook that needs it.
    with suppress(Exception):
        importlib.import_module(_name)

# The first validations compile the schemas of a notebook and of an output.
nbformat.validate(nbformat.v4.new_notebook())
nbformat.v4.new_output("stream")

# The first drawing builds the mathtext grammar and looks up the fonts.
_fig, _ax = figures.figure()
_ax.set(xlabel=r"$\alpha_1^2$", title="warm")
_fig.canvas.draw()
del _fig, _ax

# The collector would otherwise walk, and so copy, every inherited object in every kernel.
gc.collect()
gc.freeze()
# Drawing makes a great many small objects, which the usual threshold would scan again and again.
gc.set_threshold(50_000, 20, 20)
