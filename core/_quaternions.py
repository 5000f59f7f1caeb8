"""Quaternions (w, x, y, z) as matrices."""

import numpy as np
from numpy.typing import NDArray


def multiplier(quaternion: NDArray[np.float64], side: int = 1) -> NDArray[np.float64]:
    """The matrix that multiplies by this quaternion, from the left (1) or from the right (−1)."""
    w, x, y, z = quaternion
    i, j, k = side * x, side * y, side * z
    return np.array([[w, -x, -y, -z], [x, w, -k, j], [y, k, w, -i], [z, -j, i, w]])
