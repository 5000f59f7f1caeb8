"""Numerical kernels, arranged by method. They import numpy and scipy only, draw nothing and read no file."""
