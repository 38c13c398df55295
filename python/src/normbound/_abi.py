"""normbound.h, as ctypes sees it."""
import ctypes
from ctypes import POINTER, c_char, c_double, c_int32, c_int64, c_size_t, c_void_p
from enum import IntEnum
from typing import Any

import numpy as np

VERSION = 1
MESSAGE_BYTES = 512
NO_GUARANTEE = 0


class Status(IntEnum):
    OK = 0
    INVALID = 1
    NO_ADJOINT = 2
    WRONG_ADJOINT = 3
    NOT_FINITE = 4
    ARITHMETIC = 5
    UNSUPPORTED = 6
    NO_MEMORY = 7
    STOPPED = 8
    INTERNAL = 9


class Kind(IntEnum):
    ROW_MAJOR = 1
    COLUMN_MAJOR = 2
    CSR = 3
    CSC = 4
    COO = 5
    FUNCTIONS = 6


# In each of these, a thing's place is its number in the header.
TYPES = (np.dtype(np.float64), np.dtype(np.float32), np.dtype(np.complex128), np.dtype(np.complex64))
INDEX_TYPES = (np.dtype(np.int32), np.dtype(np.int64))
METHODS = ("lanczos", "counterbalance", "deflated", "vanilla", "dixon")

Product = ctypes.CFUNCTYPE(None, c_void_p, c_int32, c_int32, c_void_p, c_void_p, POINTER(c_int32))
Poll = ctypes.CFUNCTYPE(None, c_void_p, POINTER(c_int32))


class Sized(ctypes.Structure):
    def __init__(self, **fields: Any) -> None:
        super().__init__(size=ctypes.sizeof(self), **fields)


class Matrix(Sized):
    _fields_ = [
        ("size", c_size_t), ("kind", c_int32), ("type", c_int32), ("rows", c_int64), ("columns", c_int64),
        ("values", c_void_p), ("entries", c_int64), ("row_indices", c_void_p), ("column_indices", c_void_p),
        ("index_type", c_int32), ("no_adjoint", c_int32), ("product", Product), ("context", c_void_p),
        ("precision", c_double), ("blocks", c_int64)]

    # The arrays that the addresses point into, which must live as long as this does.
    owners: tuple[Any, ...] = ()


class Options(Sized):
    _fields_ = [
        ("size", c_size_t), ("delta", c_double), ("tolerance", c_double), ("seed", POINTER(c_int64)), ("poll", Poll),
        ("poll_context", c_void_p), ("method", c_int64), ("products", c_int64), ("rounds", c_int64),
        ("vector", POINTER(c_double))]


class Result(Sized):
    _fields_ = [
        ("size", c_size_t), ("lower", c_double), ("upper", c_double), ("delta", c_double), ("seed", c_int64),
        ("products", c_int64), ("rounds", c_int64), ("guarantee", c_int32), ("stop", c_int32), ("converged", c_int32),
        ("verdict", c_int32), ("largest_lower", c_double), ("largest_upper", c_double), ("smallest_lower", c_double),
        ("smallest_upper", c_double), ("message", c_char * MESSAGE_BYTES)]


def declare(library: ctypes.CDLL) -> None:
    library.nb_bound.argtypes = [POINTER(Matrix), POINTER(Options), POINTER(Result)]
    library.nb_decide.argtypes = [POINTER(Matrix), c_double, POINTER(Options), POINTER(Result)]
    library.nb_condition.argtypes = [POINTER(Matrix), POINTER(Matrix), POINTER(Options), POINTER(Result)]
