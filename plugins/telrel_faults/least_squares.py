"""Many small least-squares problems at once, any of which may be singular.

LAPACK's batched solvers refuse the whole batch for one singular matrix. Modified Gram-Schmidt has
the accuracy of QR, and can leave out a redundant regressor for one device alone.
"""

import numpy as np

from telrel_faults.batches import Array, ratio


def triangularise(columns: Array, floor: Array) -> Array:
    """R of the QR factorisation of ``columns[device, column, row]``, which is overwritten.

    A column is redundant if what the earlier ones leave of it is no longer than
    ``floor[device, column]``. Its row of R is zero.
    """
    devices, count, _ = columns.shape
    floor = np.broadcast_to(floor, (devices, count))
    triangle = np.zeros((devices, count, count))
    for i in range(count):
        products = np.vecdot(columns[:, i:], columns[:, i, None])
        length = np.sqrt(products[:, 0])
        length[length <= floor[:, i]] = np.inf
        triangle[:, i, i:] = row = products / length[:, None]
        if i + 1 < count:
            columns[:, i + 1 :] -= (row[:, 1:] / length[:, None])[..., None] * columns[:, i, None]
    return triangle


def back_substitute(triangle: Array, right: Array) -> Array:
    """X with R X = ``right``, and zero in the rows of redundant columns."""
    solution = np.array(right, dtype=float)
    reciprocal = ratio(1.0, triangle.diagonal(axis1=1, axis2=2), 0.0)
    for i in reversed(range(triangle.shape[1])):
        solution[:, i] *= reciprocal[:, i, None]
        if i:
            solution[:, :i] -= triangle[:, :i, i, None] * solution[:, i, None]
    return solution


def regress(columns: Array, floor: Array) -> Array:
    """The coefficients of the first column on the others, with 0 for a redundant one.

    >>> regress(np.array([[[2.0, 4, 6], [1, 2, 3], [2, 4, 6]]]), floor=np.array(1e-9)).round(9)
    array([[2., 0.]])
    """
    triangle = triangularise(np.concatenate([columns[:, 1:], columns[:, :1]], axis=1), floor)
    return back_substitute(triangle[:, :-1, :-1], triangle[:, :-1, -1:])[..., 0]
