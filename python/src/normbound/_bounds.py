"""The three jobs: a bound, a decision and a condition number."""
import ctypes
import math
import warnings
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from . import _abi, _settings, _stored
from ._arrays import Array
from ._call import Call
from ._errors import NoGuaranteeWarning
from ._functions import Functions, OtherNumbers, Solvers
from ._library import LOADER
from ._operator import Function, as_operator
from ._results import Condition, Decision, Estimate, condition_of, decision_of, estimate_of
from ._sides import Side, from_pairs

Method = Literal["lanczos", "counterbalance", "deflated", "vanilla", "dixon"]
Job = Callable[[Call, _abi.Matrix, Functions | None], _abi.Result]

NO_GUARANTEE = (
    "No proof stands behind this bound, so it may be too low: the products are too inexact, or too few, for this "
    "delta. That happens if terms nearly cancel, as in A - UV for a very good approximation, or if the operator is not "
    "linear or varies from call to call. Compute in float64 if you do not already, or allow more products.")


def bound(A: Any, delta: float = 1e-6, tolerance: float = 0.01, seed: int | None = None, *, method: Method = "lanczos",
          products: int | None = None, rounds: int | None = None, vector: bool = False) -> Estimate:
    """An interval around the spectral norm, whose upper end is too low with probability at most delta.

    Args:
        A: An array, a sparse matrix, a tensor, or anything with shape, matvec and rmatvec. It must not change
            during the call.
        delta: From 1e-12 and below 1. 0 asks for a certain bound, which needs stored entries.
        tolerance: Stop once upper <= (1 + tolerance) * lower.
        seed: From 0 to 2^53 - 1; fresh if omitted. The chance is over the seed, so never pick one by its result.
        method: The others are much looser than "lanczos", and make 3 products. Only "vanilla" needs no transpose.
        products: The most products to make; 10,000 for "lanczos". The interval is then wider, and still holds.
        rounds: The same for rounds, each a product with the matrix and one with its transpose.
        vector: Whether to find a unit x with |Ax| >= lower too, which is about the top singular vector.

    Raises:
        TransposeError: rmatvec is missing or wrong.
    """
    options = _settings.options(delta, _settings.real_number(tolerance, "tolerance"), seed, method, products, rounds)
    found: Array | None = None

    def job(call: Call, matrix: _abi.Matrix, functions: Functions | None) -> _abi.Result:
        nonlocal found
        if vector:
            found = np.empty(matrix.columns, np.result_type(_abi.TYPES[matrix.type], np.float64))
            options.vector = found.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
        result = call.run(LOADER.get().nb_bound, (matrix,), options)
        if found is not None and functions is not None and functions.complex_side == Side.COLUMNS:
            found = from_pairs(found)
        return result

    result = run_norm(A, job)
    return estimate_of(result, found)


def decide(A: Any, limit: float, delta: float = 1e-6, seed: int | None = None, *, products: int | None = None,
           rounds: int | None = None) -> Decision:
    """Answers whether the spectral norm is at most a limit, and stops as soon as it knows.

    "at-most" is wrong with probability at most delta. "undecided" means that the budget ran out, or that rounding hides
    on which side of the limit the norm lies. The arguments are those of `bound`.
    """
    limit = _settings.real_number(limit, "limit")
    options = _settings.options(delta, None, seed, products=products, rounds=rounds)
    result = run_norm(A, lambda call, matrix, _: call.run(LOADER.get().nb_decide, (matrix, limit), options))
    return decision_of(result, limit)


def condition(A: Any, solve: Function | None = None, solve_transpose: Function | None = None, *, delta: float = 1e-6,
              tolerance: float = 0.01, seed: int | None = None) -> Condition:
    """An interval around the 2-norm condition number, whose upper end is too low with probability at most delta.

    Args:
        A: As for `bound`. Without a solver it is factorised, for which an operator is first written out.
        solve: Returns about the x with Ax = b: the least-squares or the shortest one, if A is not square. Every solve
            is checked against A, so a poor solver gives a wide interval, and never a false one.
        solve_transpose: The same for the conjugate transpose. For a symmetric matrix, pass solve again.
        delta: From 1e-12 and below 1.
        tolerance: Stop once upper <= (1 + tolerance) * lower.
        seed: As for `bound`.
    """
    options = _settings.options(delta, _settings.real_number(tolerance, "tolerance"), seed)
    if (solve is not None or solve_transpose is not None) and not (callable(solve) and callable(solve_transpose)):
        raise TypeError("solve and solve_transpose must both be functions. For a symmetric matrix, pass solve twice.")

    def job(call: Call, matrix: _abi.Matrix, functions: Functions | None) -> _abi.Result:
        if solve is None or solve_transpose is None:
            return call.run(LOADER.get().nb_condition, (matrix, None), options, may_densify=True)

        # A solver may change the arrays while the library reads them. SciPy's spsolve does.
        own = matrix if matrix.kind == _abi.Kind.FUNCTIONS else _stored.own_copy(matrix)
        inverse = Solvers(matrix, functions, solve, solve_transpose).describe(call)
        return call.run(LOADER.get().nb_condition, (own, inverse), options)

    result, functions = run(A, job)
    if functions is not None:
        functions.numbers.require_range(result.largest_upper, functions.operator.shape)
    if result.guarantee == _abi.NO_GUARANTEE and math.isfinite(result.upper):
        warnings.warn(NO_GUARANTEE, NoGuaranteeWarning, stacklevel=2)
    return condition_of(result)


def run_norm(A: Any, job: Job) -> _abi.Result:
    result, functions = run(A, job)
    if functions is not None:
        functions.numbers.require_range(result.upper, functions.operator.shape)
        result.products = functions.products
    if result.guarantee == _abi.NO_GUARANTEE:
        warnings.warn(NO_GUARANTEE, NoGuaranteeWarning, stacklevel=3)
    return result


def run(A: Any, job: Job) -> tuple[_abi.Result, Functions | None]:
    operator = as_operator(A)
    if operator is None:
        return job(Call(), _stored.describe(A), None), None

    # The sides change twice at most, and the numbers only become complex or coarser, so this ends.
    functions = Functions(operator)
    while True:
        call = Call()
        try:
            return job(call, functions.describe(call), functions), functions
        except OtherNumbers:
            continue
