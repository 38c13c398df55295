"""Checks the settings as far as C's types and its zeros would hide a mistake. The library checks the rest."""
import ctypes
import operator
import os
from typing import Any

from . import _abi

SEED_LIMIT = 2 ** 53
LARGEST_BUDGET = 2 ** 31 - 1


def options(delta: float, tolerance: float | None, seed: int | None, method: str = "lanczos",
            products: int | None = None, rounds: int | None = None) -> _abi.Options:
    if not isinstance(method, str) or method not in _abi.METHODS:
        raise ValueError(f"method must be one of {', '.join(_abi.METHODS)}, but is {method!r}.")
    if tolerance is not None and real_number(tolerance, "tolerance") == 0:
        raise ValueError("tolerance must be positive and finite, but is 0.")
    return _abi.Options(
        delta=real_number(delta, "delta"), tolerance=0 if tolerance is None else float(tolerance),
        seed=ctypes.pointer(ctypes.c_int64(resolved_seed(seed))), method=_abi.METHODS.index(method),
        products=budget(products, "products"), rounds=budget(rounds, "rounds"))


def real_number(value: Any, name: str) -> float:
    is_complex = isinstance(value, complex) or "complex" in str(getattr(value, "dtype", ""))
    if isinstance(value, (bool, str, bytes)) or is_complex or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a real number, but is {value!r}.")
    return float(value)


def whole_number(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number or None, but is {value!r}.")
    return operator.index(value)


def resolved_seed(seed: int | None) -> int:
    """A fresh one comes from the operating system, since forked children would share the state of a generator."""
    if seed is None:
        return int.from_bytes(os.urandom(8), "little") % SEED_LIMIT
    if not 0 <= whole_number(seed, "seed") < SEED_LIMIT:
        raise ValueError(f"seed must be from 0 to 2^53 - 1, but is {seed}.")
    return operator.index(seed)


def budget(count: int | None, name: str) -> int:
    if count is None:
        return 0
    if whole_number(count, name) < 1:
        raise ValueError(f"{name} must be at least 1, but is {count}.")
    return min(operator.index(count), LARGEST_BUDGET)
