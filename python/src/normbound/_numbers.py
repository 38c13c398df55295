"""The numbers that a user's functions work in, as far as their results have shown them."""
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Array, is_tensor, library_type

SINGLE = 2.0 ** -23
HALF = 2.0 ** -10
DOUBLE = 2.0 ** -52

# The spacing at 1 and the least normal number of each short type. NumPy's finfo knows only the first.
SHORT_TYPES = {"float16": (HALF, 2.0 ** -14), "complex32": (HALF, 2.0 ** -14), "bfloat16": (2.0 ** -7, 0.0)}


@dataclass(frozen=True)
class Numbers:
    is_complex: bool = False
    epsilon: float = DOUBLE

    # Only where the range is narrower than that of float32, which the library allows for.
    least_normal: float = 0

    @staticmethod
    def of_type(dtype: np.dtype[Any], name: str) -> "Numbers":
        """The name tells a short type that has been widened to the dtype."""
        is_complex = dtype.kind == "c"
        if name in SHORT_TYPES:
            return Numbers(is_complex, *SHORT_TYPES[name])
        if library_type(dtype) is None or dtype.kind not in "fc" or name.startswith(("float8", "float4")):
            raise TypeError(f"A product must hold floating-point numbers of 16 bits or more, but it holds {name}.")
        return Numbers(is_complex, max(float(np.finfo(dtype).eps), DOUBLE))

    @staticmethod
    def of_product(product: Any, array: Array) -> "Numbers":
        name = str(product.dtype).removeprefix("torch.") if is_tensor(product) else array.dtype.name
        return Numbers.of_type(array.dtype, name)

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type in which the library exchanges vectors."""
        if self.epsilon < SINGLE:
            return np.dtype(np.complex128 if self.is_complex else np.float64)
        return np.dtype(np.complex64 if self.is_complex else np.float32)

    def including(self, other: "Numbers") -> "Numbers":
        return Numbers(self.is_complex or other.is_complex, max(self.epsilon, other.epsilon),
                       max(self.least_normal, other.least_normal))

    def precision(self, declared: float | None) -> float:
        """0 has it measured. A claim that the type cannot keep is dropped, and a short type's rounding is declared."""
        if declared is not None and declared >= self.epsilon:
            return float(declared)
        return self.epsilon if self.epsilon > SINGLE else 0

    def require_range(self, upper: float, shape: tuple[int, int]) -> None:
        """Above this norm, underflow takes less from a product than its rounding may."""
        if upper < self.least_normal * math.sqrt(2 * max(shape)):
            raise ArithmeticError("The products underflow in float16. Scale them up, or use float32.")
