"""Arrays of any library as NumPy's, with their values unchanged."""
import operator
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi

Array = NDArray[Any]

LONGEST_SIDE = 2 ** 31 - 1


def is_tensor(thing: object) -> bool:
    """Whoever holds a tensor has imported PyTorch already."""
    torch = sys.modules.get("torch")
    return torch is not None and isinstance(thing, torch.Tensor)


def to_numpy(thing: Any) -> Array:
    """It copies only from another device, or from a type that NumPy lacks."""
    if is_tensor(thing):
        return tensor_to_numpy(thing)
    if hasattr(thing, "mask") and np.ma.is_masked(thing):
        raise ValueError("The array has masked entries, whose values are not known. Fill them first, with filled(0).")
    if hasattr(thing, "__cuda_array_interface__") and hasattr(thing, "get"):
        thing = thing.get()
    return np.asarray(thing)


def tensor_to_numpy(tensor: Any) -> Array:
    torch = sys.modules["torch"]
    if tensor.is_meta:
        raise ValueError("A tensor on the meta device has no values.")
    tensor = tensor.detach().cpu()
    if tensor.is_quantized:
        tensor = tensor.dequantize()
    if tensor.layout != torch.strided:
        tensor = tensor.to_dense()

    # NumPy has no bfloat16, float8 or complex32. Single precision holds them all exactly.
    if tensor.is_floating_point() and tensor.dtype not in (torch.float16, torch.float64):
        tensor = tensor.float()
    if tensor.dtype == torch.complex32:
        tensor = tensor.to(torch.complex64)
    array: Array = tensor.resolve_conj().resolve_neg().numpy()
    return array


def library_type(dtype: np.dtype[Any]) -> np.dtype[Any] | None:
    """The narrowest type of the library that holds these numbers, or else a double. None if they are not numbers."""
    if dtype.kind == "c":
        return np.dtype(np.complex64 if np.can_cast(dtype, np.complex64) else np.complex128)
    if np.can_cast(dtype, np.float32):
        return np.dtype(np.float32)
    return np.dtype(np.float64) if dtype.kind in "iuf" else None


def library_values(array: Array) -> Array:
    """The array itself if the library can read it in place, and otherwise a copy that it can."""
    dtype = library_type(array.dtype)
    if dtype is None:
        raise TypeError(f"A matrix must hold real or complex numbers, but this one holds {array.dtype}. "
                        "If they are numbers all the same, convert it with astype(float).")
    if array.dtype in _abi.TYPES and (array.flags.c_contiguous or array.flags.f_contiguous):
        return array

    with np.errstate(over="ignore", under="ignore"):
        values = np.ascontiguousarray(array, dtype)

    # The library allows for the rounding of each entry, but it would be certain that zeros have the norm 0.
    if array.dtype.itemsize > dtype.itemsize and not values.any() and array.any():
        raise ArithmeticError("The matrix is not zero, but its entries are too small for float64. Scale it up.")
    return values


def checked_shape(shape: Any) -> tuple[int, int]:
    try:
        sides = tuple(operator.index(side) for side in shape)
    except TypeError:
        raise TypeError(f"A shape must be two whole numbers, but is {shape!r}.") from None
    if len(sides) != 2:
        raise ValueError(f"A matrix has two dimensions, but this has the shape {sides}.")
    if not 1 <= min(sides) <= max(sides) <= LONGEST_SIDE:
        raise ValueError(f"A matrix must have from 1 to 2^31 - 1 rows and columns, but has the shape {sides}.")
    return sides[0], sides[1]
