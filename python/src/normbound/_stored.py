"""Describes a matrix with stored entries to the library, in place where it can."""
import os
import sys
from typing import Any

import numpy as np

from . import _abi
from ._abi import Kind
from ._arrays import Array, checked_shape, is_tensor, library_values, to_numpy


def describe(matrix: Any) -> _abi.Matrix:
    scipy_sparse = sys.modules.get("scipy.sparse")
    if scipy_sparse is not None and scipy_sparse.issparse(matrix):
        return of_scipy(matrix)
    if is_tensor(matrix) and str(matrix.layout).startswith("torch.sparse"):
        return of_sparse_tensor(matrix.detach())

    if hasattr(matrix, "todense"):
        raise TypeError(f"This kind of sparse matrix, {type(matrix).__name__}, is not read. Convert it to SciPy's, or "
                        "wrap its products with normbound.operator(shape, matvec, rmatvec).")

    array = to_numpy(matrix)
    if array.ndim == 0 and array.dtype.kind in "OUS":
        raise TypeError(f"{type(matrix).__name__} is not a matrix. {advice_for(matrix)}")
    return dense(array)


def own_copy(matrix: _abi.Matrix) -> _abi.Matrix:
    """The same matrix in arrays that nobody else can change."""
    values, *indices = (np.copy(array) for array in matrix.owners)
    if not indices:
        return dense(values)
    return sparse(Kind(matrix.kind), (matrix.rows, matrix.columns), values, indices[0], indices[1])


def advice_for(thing: object) -> str:
    if isinstance(thing, (str, os.PathLike)):
        return "Load the file first, or use the command `normbound estimate FILE`."
    if type(thing).__module__.split(".")[0] == "odl":
        return "Wrap it with odl.as_scipy_operator."
    if callable(thing):
        return ("For a linear function use normbound.operator(shape, matvec, rmatvec), and for a PyTorch model "
                "normbound.torch.jacobian(model, x).")
    return ("Pass an array, a sparse matrix, a tensor, anything with shape, matvec and rmatvec, or "
            "normbound.operator(shape, matvec, rmatvec).")


def dense(array: Array) -> _abi.Matrix:
    rows, columns = checked_shape(array.shape)
    values = library_values(array)
    kind = Kind.ROW_MAJOR if values.flags.c_contiguous else Kind.COLUMN_MAJOR
    matrix = _abi.Matrix(kind=kind, type=_abi.TYPES.index(values.dtype), rows=rows, columns=columns,
                         values=values.ctypes.data, entries=values.size)
    matrix.owners = (values,)
    return matrix


def of_scipy(matrix: Any) -> _abi.Matrix:
    shape = checked_shape(matrix.shape)
    if matrix.format == "csr":
        return sparse(Kind.CSR, shape, matrix.data, matrix.indptr, matrix.indices)
    if matrix.format == "csc":
        return sparse(Kind.CSC, shape, matrix.data, matrix.indices, matrix.indptr)

    # tocsr() would add up repeated entries, and their sum may lose all its digits.
    listed = matrix.tocoo(copy=False)
    return sparse(Kind.COO, shape, listed.data, listed.row, listed.col)


def of_sparse_tensor(tensor: Any) -> _abi.Matrix:
    torch = sys.modules["torch"]
    shape = checked_shape(tensor.shape)
    if tensor.dense_dim() > 0:
        return dense(to_numpy(tensor))
    if tensor.layout == torch.sparse_csr:
        return sparse(Kind.CSR, shape, tensor.values(), tensor.crow_indices(), tensor.col_indices())
    if tensor.layout == torch.sparse_csc:
        return sparse(Kind.CSC, shape, tensor.values(), tensor.row_indices(), tensor.ccol_indices())

    # Only these two methods leave repeated entries apart.
    listed = tensor.to_sparse_coo()
    return sparse(Kind.COO, shape, listed._values(), listed._indices()[0], listed._indices()[1])


def sparse(kind: Kind, shape: tuple[int, int], data: Any, row_indices: Any, column_indices: Any) -> _abi.Matrix:
    """The library checks the indices, but it has to trust the arrays' lengths."""
    values = library_values(to_numpy(data))
    rows, columns = library_indices(to_numpy(row_indices), to_numpy(column_indices))
    entries = values.size
    wanted_rows = shape[0] + 1 if kind == Kind.CSR else entries
    wanted_columns = shape[1] + 1 if kind == Kind.CSC else entries
    if (values.shape, rows.shape, columns.shape) != ((entries,), (wanted_rows,), (wanted_columns,)):
        raise ValueError(
            f"The sparse matrix is damaged: as {kind.name} of the shape {shape}, it cannot have values of the shape "
            f"{values.shape} and indices of the shapes {rows.shape} and {columns.shape}.")

    matrix = _abi.Matrix(
        kind=kind, type=_abi.TYPES.index(values.dtype), rows=shape[0], columns=shape[1], values=values.ctypes.data,
        entries=entries, row_indices=rows.ctypes.data, column_indices=columns.ctypes.data,
        index_type=_abi.INDEX_TYPES.index(rows.dtype))
    matrix.owners = (values, rows, columns)
    return matrix


def library_indices(rows: Array, columns: Array) -> tuple[Array, Array]:
    if rows.dtype.kind not in "iu" or columns.dtype.kind not in "iu":
        raise ValueError(f"The sparse matrix is damaged: its indices are {rows.dtype} and {columns.dtype}.")
    dtype = np.int32 if rows.dtype == columns.dtype == np.int32 else np.int64
    return np.ascontiguousarray(rows, dtype), np.ascontiguousarray(columns, dtype)
