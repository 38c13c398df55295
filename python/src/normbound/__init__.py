"""Upper bounds on a matrix's spectral norm that are too low with a probability that you choose.

    norm = normbound.bound(A)      # an array, a sparse matrix, a tensor, or anything with shape, matvec and rmatvec
    step = 1 / norm.upper ** 2
"""
# `normbound.torch` imports PyTorch only when it is used. It is left out of __all__, where it would hide PyTorch itself.
from . import torch as torch  # noqa: F401
from ._bounds import bound, condition, decide
from ._errors import NoGuaranteeWarning, TransposeError
from ._operator import Operator, operator
from ._results import Condition, Decision, Estimate, Interval

__all__ = ["Condition", "Decision", "Estimate", "Interval", "NoGuaranteeWarning", "Operator", "TransposeError",
           "bound", "condition", "decide", "operator"]


def __getattr__(name: str) -> str:
    if name != "__version__":
        raise AttributeError(f"module 'normbound' has no attribute {name!r}")

    # This import takes longer than all the rest of the package.
    from importlib.metadata import version
    return version("normbound")
