"""A matrix that is known only by its products."""
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import Array, checked_shape
from ._errors import NO_TRANSPOSE, TransposeError
from ._settings import real_number

Function = Callable[[Array], Any]

WORST_PRECISION = 0.01


@dataclass(frozen=True)
class Operator:
    """What `operator` returns. For `@`, `.T` and sums, wrap it with SciPy's `aslinearoperator`."""

    shape: tuple[int, int]
    matvec: Function
    rmatvec: Function | None = None
    precision: float | None = None
    dtype: np.dtype[Any] | None = None
    matmat: Function | None = None
    rmatmat: Function | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", checked_shape(self.shape))
        if not callable(self.matvec):
            raise TypeError(f"matvec must be a function, but is {type(self.matvec).__name__}.")
        for name in ("rmatvec", "matmat", "rmatmat"):
            function = getattr(self, name)
            if function is not None and not callable(function):
                raise TypeError(f"{name} must be a function or None, but is {type(function).__name__}.")
        if (self.matmat is None) != (self.rmatmat is None) and self.rmatvec is not None:
            raise ValueError("Give both matmat and rmatmat, or neither.")
        if self.precision is not None and not 0 < real_number(self.precision, "precision") <= WORST_PRECISION:
            raise ValueError(f"precision must be above 0 and at most {WORST_PRECISION}, but is {self.precision}.")
        if self.dtype is not None and not is_floating(self.dtype):
            raise TypeError(f"dtype must be a real or complex floating-point type of NumPy, but is {self.dtype}.")


def operator(shape: tuple[int, int], matvec: Function, rmatvec: Function | None = None, precision: float | None = None,
             *, dtype: DTypeLike | None = None, matmat: Function | None = None,
             rmatmat: Function | None = None) -> Operator:
    """Makes an operator of two functions. Each gets a flat NumPy array, which it may keep or change.

    Args:
        shape: The lengths of Ax and of x.
        matvec: Returns Ax, as an array or a tensor.
        rmatvec: Returns the product with the conjugate transpose. For a symmetric operator, pass matvec again.
        precision: The error of a product relative to |A| |x|. It is measured if omitted, and checked if given.
        dtype: The type of the functions' argument. If omitted it is float64, or complex128 once a result is complex.
        matmat: Multiplies the columns of a matrix. Give it only if that is much faster than one at a time.
        rmatmat: The same for the conjugate transpose.
    """
    return Operator(shape, matvec, rmatvec, precision, None if dtype is None else numpy_type(dtype), matmat, rmatmat)


def numpy_type(dtype: DTypeLike) -> np.dtype[Any]:
    try:
        return np.dtype(dtype)
    except TypeError as error:
        raise TypeError(
            f"dtype must be a type of NumPy, such as numpy.float32, but is {dtype}. The functions get NumPy arrays; "
            "torch.from_numpy makes tensors of them.") from error


def as_operator(thing: Any) -> Operator | None:
    """None if it has no matvec. Its matmat is left alone: SciPy's default only loops, and others may be wrong."""
    if isinstance(thing, Operator):
        return thing
    if not hasattr(thing, "matvec"):
        return None
    if not hasattr(thing, "shape"):
        raise TypeError(f"{type(thing).__name__} has matvec, but no shape. Wrap it with normbound.operator.")
    rmatvec = getattr(thing, "rmatvec", None)
    if callable(rmatvec):
        rmatvec = explaining(rmatvec)
    return Operator(thing.shape, thing.matvec, rmatvec, dtype=stated_type(thing))


def explaining(rmatvec: Function) -> Function:
    """SciPy and PyLops give every operator an rmatvec, which raises if its author wrote none."""
    def multiply(y: Array) -> Any:
        try:
            return rmatvec(y)
        except NotImplementedError as error:
            raise TransposeError(NO_TRANSPOSE) from error
    return multiply


def stated_type(thing: Any) -> np.dtype[Any] | None:
    """An operator of integers, as SciPy calls many that it knows nothing of, is applied to doubles."""
    try:
        dtype = np.dtype(getattr(thing, "dtype", None))
    except TypeError:
        return None
    return dtype if is_floating(dtype) else None


def is_floating(dtype: np.dtype[Any]) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "fc"
