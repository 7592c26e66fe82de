"""Many small least-squares problems at once, any of which may be singular.

LAPACK's batched solvers refuse the whole batch for one singular matrix. Modified Gram-Schmidt has
the accuracy of QR, and can leave out a redundant regressor for one device alone.

Here alone the device is the last axis: the matrices are tiny, and NumPy is only fast along a long
contiguous axis.
"""

import numpy as np

from telrel_faults.formulas.batches import Array


def devices_last(values: Array) -> Array:
    return np.ascontiguousarray(np.moveaxis(values, 0, -1))


def devices_first(values: Array) -> Array:
    return np.ascontiguousarray(np.moveaxis(values, -1, 0))


def contract(subscripts: str, left: Array, right: Array) -> Array:
    """``np.einsum``, with the same rounding for one device as for many."""
    if left.shape[-1] == 1:
        return np.einsum(subscripts, left.repeat(2, axis=-1), right.repeat(2, axis=-1))[..., :1]
    return np.einsum(subscripts, left, right)


def triangularise(columns: Array, floor: Array) -> Array:
    """R of the QR factorisation of ``columns[column, row, device]``, which is overwritten.

    A column is redundant if what the earlier ones leave of it is no longer than
    ``floor[column, device]``. Its row of R is zero. Columns beyond those that have a floor are
    only regressed on the others, and are left holding their residuals.
    """
    triangle = np.zeros((len(floor), len(columns), columns.shape[2]))
    for i in range(len(floor)):
        products = contract("crd,rd->cd", columns[i:], columns[i])
        length = np.sqrt(products[0])
        length[length <= floor[i]] = np.inf
        triangle[i, i:] = row = products / length
        columns[i + 1 :] -= (row[1:] / length)[:, None] * columns[i]
    return triangle


def back_substitute(triangle: Array, right: Array) -> Array:
    """X[row, column, device] with R X = ``right``, and zero in the rows of redundant columns."""
    solution = np.array(right, dtype=float, order="C")
    for i in reversed(range(len(triangle))):
        solution[i] /= np.where(triangle[i, i] > 0, triangle[i, i], np.inf)
        solution[:i] -= triangle[:i, i, None] * solution[i]
    return solution


def regress(columns: Array, floor: Array) -> Array:
    """The coefficients of the first column on the others, with 0 for a redundant one.

    >>> columns = np.array([[2.0, 4, 6], [1, 2, 3], [2, 4, 6]])[..., None]
    >>> regress(columns, floor=np.full((2, 1), 1e-9))[:, 0].round(9)
    array([2., 0.])
    """
    triangle = triangularise(np.concatenate([columns[1:], columns[:1]]), floor)
    return back_substitute(triangle, triangle[:, -1:])[:, 0]
