"""Runs a user's functions for the library."""
import ctypes
import dataclasses
from typing import Any

import numpy as np

from . import _abi
from ._arrays import Array, to_numpy
from ._call import Call
from ._numbers import Numbers
from ._operator import Function, Operator
from ._sides import Side, as_real


class OtherNumbers(Exception):
    """A product was complex, or less precise than the run was planned for. The run must start again."""


class Functions:
    """An operator for the length of one job."""

    names = ("matvec", "rmatvec")

    def __init__(self, operator: Operator) -> None:
        self.given = operator
        self.products = 0
        self.complex_side: Side | None = None
        self.are_sides_known = operator.rmatvec is None
        self.take(operator)

    def take(self, operator: Operator) -> None:
        self.operator = operator
        self.stated = np.dtype(np.float64) if operator.dtype is None else operator.dtype
        self.numbers = Numbers.of_type(self.stated, self.stated.name)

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
            function = operator.rmatvec if adjoint else operator.matvec
            product = self.apply(function, argument, self.names[adjoint], adjoint)
            if product.size != outputs:
                raise ValueError(f"{self.names[adjoint]} must return {outputs} numbers, but returned {product.shape}. "
                                 "A's shape is the length of Ax, and then that of x.")
        else:
            name = "rmatmat" if adjoint else "matmat"
            product = self.apply(getattr(operator, name), argument.reshape(count, inputs).T, name, adjoint).T
            if product.shape != (count, outputs):
                raise ValueError(f"{name} must return the shape {(outputs, count)}, but returned {product.T.shape}.")
        self.view(y, count * outputs)[:] = product.reshape(-1)

    def view(self, address: int, length: int) -> Array:
        memory = (ctypes.c_char * (length * self.exchanged.itemsize)).from_address(address)
        return np.frombuffer(memory, self.exchanged)

    def apply(self, function: Function | None, argument: Array, name: str, adjoint: int) -> Array:
        assert function is not None
        product = function(argument)
        array = product if type(product) is np.ndarray else checked_product(product, name)
        dtype = getattr(product, "dtype", array.dtype)
        if dtype not in self.seen:
            self.learn(Numbers.of_product(product, array), side=Side(adjoint))
            self.seen.add(dtype)
        return array

    def learn(self, shown: Numbers, side: Side) -> None:
        """JAX, for one, returns float32 whatever it is given. So only the results tell the precision."""
        before = (self.operator, self.numbers)
        if shown.is_complex != self.numbers.is_complex:
            self.learn_sides(shown.is_complex, side)
        if self.complex_side is not None:
            shown = dataclasses.replace(shown, is_complex=False)
        self.numbers = self.numbers.including(shown)
        if self.operator is not before[0] or self.numbers != before[1]:
            raise OtherNumbers

    def learn_sides(self, is_complex: bool, side: Side) -> None:
        """A product on this side was not of the run's kind."""
        real_side = side.other if is_complex else side
        if is_complex and self.complex_side is not None:
            self.complex_side = None
            self.take(self.given)
        elif not self.are_sides_known and self.is_real(real_side):
            self.complex_side = real_side.other
            self.take(as_real(self.given, self.complex_side))
        self.are_sides_known = True

    def is_real(self, side: Side) -> bool:
        """Real products are not enough to show it: a transpose that wrongly drops imaginary parts gives them too."""
        if np.iscomplexobj(self.probe(side, 1 + 2j)):
            return False
        is_stated_real = self.given.dtype is not None and self.given.dtype.kind == "f"
        return is_stated_real or not self.probe(side.other, 1j).any()

    def probe(self, side: Side, factor: complex) -> Array:
        """The product on this side, of a fixed real vector times the factor."""
        function = (self.given.matvec, self.given.rmatvec)[side.value]
        assert function is not None
        vector = factor * np.random.default_rng(0).standard_normal(self.given.shape[side.other.value])
        self.products += 1
        product = function(vector.astype(np.result_type(self.stated, np.complex64)))
        return checked_product(product, self.names[side.value])


class Solvers(Functions):
    """Solves are checked against the matrix, so their precision does not matter. They are exchanged in double."""

    names = ("solve", "solve_transpose")

    def __init__(self, matrix: _abi.Matrix, of_matrix: Functions | None, solve: Function,
                 solve_transpose: Function) -> None:
        # A factorisation in single precision may take nothing else.
        dtype = _abi.TYPES[matrix.type]
        rows, columns = (matrix.rows, matrix.columns) if of_matrix is None else of_matrix.given.shape
        inverse = Operator((columns, rows), solve, solve_transpose, dtype=dtype)
        if of_matrix is not None and of_matrix.complex_side is not None:
            inverse = as_real(inverse, of_matrix.complex_side.other)
        super().__init__(inverse)
        self.numbers = Numbers(is_complex=dtype.kind == "c")

    def apply(self, function: Function | None, argument: Array, name: str, adjoint: int) -> Array:
        solution = super().apply(function, argument, name, adjoint)
        return solution if self.numbers.is_complex else solution.real

    def learn(self, shown: Numbers, side: Side) -> None:
        pass


def checked_product(product: Any, name: str) -> Array:
    if product is None:
        raise TypeError(f"{name} must return its product, but returned None.")
    if isinstance(product, tuple) and any(np.ndim(part) > 0 for part in product):
        raise TypeError(f"{name} must return one array, but returned a tuple. Pick the array out of it, as with [0].")
    return to_numpy(product)
