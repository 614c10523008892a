"""The array types that the runtime passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


def distinct_columns(lines: Floats) -> tuple[Floats, Ints]:
    """The distinct columns and the place of each among them: np.unique along axis 1, but many times faster."""
    where = np.zeros(lines.shape[1], dtype=np.intp)
    for line in lines[(lines != lines[:, :1]).any(axis=1)]:
        values = np.unique(line)
        is_first = not where.any()
        where = where * len(values) + np.searchsorted(values, line)
        if not is_first:
            where = np.searchsorted(np.unique(where), where)
    first = np.zeros(where.max(initial=-1) + 1, dtype=np.intp)
    first[where] = np.arange(len(where))
    return lines[:, first], where
