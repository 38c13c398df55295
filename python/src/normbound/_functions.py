"""Runs a user's functions for the library."""
import ctypes
from typing import Any

import numpy as np

from . import _abi
from ._arrays import Array, to_numpy
from ._call import Call
from ._numbers import Numbers
from ._operator import Function, Operator


class OtherNumbers(Exception):
    """A product was complex, or less precise than the run was planned for. The run must start again."""


class Functions:
    """An operator for the length of one job."""

    names = ("matvec", "rmatvec")

    def __init__(self, operator: Operator) -> None:
        self.operator = operator
        self.stated = np.dtype(np.float64) if operator.dtype is None else operator.dtype
        self.numbers = Numbers.of_type(self.stated, self.stated.name)
        self.products = 0

    def describe(self, call: Call) -> _abi.Matrix:
        """Begins a run, with the numbers that are known by now."""
        self.exchanged = self.numbers.dtype
        self.argument = np.result_type(self.stated, np.complex64) if self.numbers.is_complex else self.stated
        self.seen: set[Any] = set()
        rows, columns = self.operator.shape
        return _abi.Matrix(
            kind=_abi.Kind.FUNCTIONS, type=_abi.TYPES.index(self.exchanged), rows=rows, columns=columns,
            product=call.product(self.multiply), no_adjoint=self.operator.rmatvec is None,
            precision=self.numbers.precision(self.operator.precision), blocks=self.operator.matmat is not None)

    def multiply(self, adjoint: int, count: int, x: int, y: int) -> None:
        operator = self.operator
        outputs, inputs = operator.shape[::-1] if adjoint else operator.shape

        # A copy, because the library's memory would not outlive a function that keeps its argument, or a traceback.
        argument = self.view(x, count * inputs).astype(self.argument)
        self.products += count
        if count == 1:
            product = self.apply(operator.rmatvec if adjoint else operator.matvec, argument, self.names[adjoint])
            if product.size != outputs:
                raise ValueError(f"{self.names[adjoint]} must return {outputs} numbers, but returned {product.shape}.")
        else:
            name = "rmatmat" if adjoint else "matmat"
            product = self.apply(getattr(operator, name), argument.reshape(count, inputs).T, name).T
            if product.shape != (count, outputs):
                raise ValueError(f"{name} must return the shape {(outputs, count)}, but returned {product.T.shape}.")
        self.view(y, count * outputs)[:] = product.reshape(-1)

    def view(self, address: int, length: int) -> Array:
        memory = (ctypes.c_char * (length * self.exchanged.itemsize)).from_address(address)
        return np.frombuffer(memory, self.exchanged)

    def apply(self, function: Function | None, argument: Array, name: str) -> Array:
        assert function is not None
        product = function(argument)
        if product is None:
            raise TypeError(f"{name} must return its product, but returned None.")
        array = product if type(product) is np.ndarray else to_numpy(product)
        dtype = getattr(product, "dtype", array.dtype)
        if dtype not in self.seen:
            self.learn(Numbers.of_product(product, array))
            self.seen.add(dtype)
        return array

    def learn(self, shown: Numbers) -> None:
        """JAX, for one, returns float32 whatever it is given. So only the results tell the precision."""
        before = self.numbers
        self.numbers = before.including(shown)
        if self.numbers != before:
            raise OtherNumbers


class Solvers(Functions):
    """Solves are checked against the matrix, so their precision does not matter. They are exchanged in double."""

    names = ("solve", "solve_transpose")

    def __init__(self, matrix: _abi.Matrix, solve: Function, solve_transpose: Function) -> None:
        # A factorisation in single precision may take nothing else.
        dtype = _abi.TYPES[matrix.type]
        super().__init__(Operator((matrix.columns, matrix.rows), solve, solve_transpose, dtype=dtype))
        self.numbers = Numbers(is_complex=dtype.kind == "c")

    def apply(self, function: Function | None, argument: Array, name: str) -> Array:
        solution = super().apply(function, argument, name)
        return solution if self.numbers.is_complex else solution.real

    def learn(self, shown: Numbers) -> None:
        pass
