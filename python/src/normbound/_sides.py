"""Operators between real and complex vectors, such as the Fourier transform of a real image."""
from enum import Enum

import numpy as np

from ._arrays import Array, to_numpy
from ._operator import Function, Operator


class Side(Enum):
    ROWS = 0
    COLUMNS = 1

    @property
    def other(self) -> "Side":
        return Side(1 - self.value)


def as_real(operator: Operator, complex_side: Side) -> Operator:
    """The real operator with two entries for each on that side. Making both sides complex would add a null space."""
    assert operator.rmatvec is not None
    rows, columns = operator.shape
    dtype = None if operator.dtype is None else np.finfo(operator.dtype).dtype
    if complex_side == Side.ROWS:
        matvec, rmatvec = giving_pairs(operator.matvec), taking_pairs(operator.rmatvec)
        return Operator((2 * rows, columns), matvec, rmatvec, operator.precision, dtype)
    matvec, rmatvec = taking_pairs(operator.matvec), giving_pairs(operator.rmatvec)
    return Operator((rows, 2 * columns), matvec, rmatvec, operator.precision, dtype)


def from_pairs(pairs: Array) -> Array:
    numbers: Array = pairs[0::2] + 1j * pairs[1::2]
    return numbers


def taking_pairs(function: Function) -> Function:
    return lambda pairs: function(from_pairs(pairs))


def giving_pairs(function: Function) -> Function:
    def multiply(x: Array) -> Array:
        product = to_numpy(function(x))
        return np.stack([product.real, product.imag], axis=-1)
    return multiply
