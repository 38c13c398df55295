"""A user's program that names everything public in the package. It fails if a name, a default or a meaning changes."""
import inspect
import sys
from typing import Any

import numpy as np

import normbound
import normbound.torch

REQUIRED = inspect.Parameter.empty

# The defaults of the parameters that may be given in order, and then of those that need their names.
SIGNATURES: list[tuple[Any, dict[str, object], dict[str, object]]] = [
    (normbound.bound, {"A": REQUIRED, "delta": 1e-6, "tolerance": 0.01, "seed": None},
     {"method": "lanczos", "products": None, "rounds": None, "vector": False}),
    (normbound.decide, {"A": REQUIRED, "limit": REQUIRED, "delta": 1e-6, "seed": None},
     {"products": None, "rounds": None}),
    (normbound.condition, {"A": REQUIRED, "solve": None, "solve_transpose": None},
     {"delta": 1e-6, "tolerance": 0.01, "seed": None}),
    (normbound.operator, {"shape": REQUIRED, "matvec": REQUIRED, "rmatvec": None, "precision": None},
     {"dtype": None, "matmat": None, "rmatmat": None}),
    (normbound.torch.jacobian, {"function": REQUIRED, "x": REQUIRED}, {}),
    (normbound.torch.hessian, {"loss": REQUIRED, "parameters": REQUIRED}, {})]

NAMES = {"Condition", "Decision", "Estimate", "Interval", "NoGuaranteeWarning", "Operator", "TransposeError", "bound",
         "condition", "decide", "operator"}
MATRIX = np.diag([3.0, -1.0])


def check_signatures() -> None:
    for function, in_order, by_name in SIGNATURES:
        parameters = inspect.signature(function).parameters
        ordered = [name for name, each in parameters.items() if each.kind == each.POSITIONAL_OR_KEYWORD]
        assert ordered[:len(in_order)] == list(in_order), function
        defaults = in_order | by_name
        assert {name: parameters[name].default for name in defaults} == defaults, function
        assert all(parameters[name].default is not REQUIRED for name in parameters.keys() - defaults), function


def check_names() -> None:
    assert NAMES <= set(normbound.__all__) <= set(dir(normbound))
    assert normbound.__version__.count(".") == 2
    assert issubclass(normbound.TransposeError, ValueError)
    assert issubclass(normbound.NoGuaranteeWarning, RuntimeWarning)


def check_norms() -> None:
    norm: normbound.Estimate = normbound.bound(MATRIX, delta=0, seed=1, vector=True)
    assert norm.lower <= 3 <= norm.upper <= 3.03
    assert (norm.delta, norm.guarantee, norm.converged, norm.seed, norm.stop) == (0, "certain", True, 1, "tolerance")
    assert norm.products > 0 and norm.rounds > 0 and norm.vector is not None and abs(norm.vector[0]) > 0.99
    for method in ("counterbalance", "deflated", "vanilla", "dixon"):
        norm = normbound.bound(MATRIX, seed=1, method=method)
        assert norm.upper >= 3 and (norm.guarantee, norm.products, norm.stop) == ("probable", 3, "budget")

    functions: normbound.Operator = normbound.operator((2, 2), MATRIX.dot, MATRIX.dot)
    assert (functions.shape, functions.matvec, functions.rmatvec) == ((2, 2), MATRIX.dot, MATRIX.dot)
    assert (functions.precision, functions.dtype, functions.matmat, functions.rmatmat) == (None, None, None, None)
    assert normbound.bound(functions, seed=1).guarantee == "declared"


def check_decisions() -> None:
    for limit, verdict, stop in [(2, "above", "decided"), (3, "undecided", "precision"), (4, "at-most", "decided")]:
        decision: normbound.Decision = normbound.decide(MATRIX, limit, seed=1)
        assert (decision.verdict, decision.limit, decision.estimate.stop) == (verdict, limit, stop)


def check_conditions() -> None:
    kappa: normbound.Condition = normbound.condition(MATRIX, seed=1)
    assert kappa.lower <= 3 <= kappa.upper <= 3.03 and kappa.solves > 0
    assert (kappa.delta, kappa.guarantee, kappa.seed) == (1e-6, "probable", 1)
    assert (kappa.converged, kappa.stop) == (True, "tolerance")
    largest: normbound.Interval = kappa.largest
    least, most = kappa.smallest
    assert largest.lower <= 3 <= largest.upper and least <= 1 <= most
    singular = normbound.condition(np.ones((2, 2)), seed=1)
    assert (singular.upper, singular.guarantee) == (np.inf, "none")


if not __debug__:
    sys.exit("This program checks nothing under -O.")
check_signatures()
check_names()
check_norms()
check_decisions()
check_conditions()
