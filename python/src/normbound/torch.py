"""The Jacobian and the Hessian of a PyTorch function, as operators for `bound`, `decide` and `condition`.

Both keep the graph of one evaluation, and multiply by autograd in the model's own precision and on its own device. They
leave its parameters, gradients and buffers as they were. After changing the weights, make the operator again.
"""
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ._operator import Operator

if TYPE_CHECKING:
    from torch import Tensor

__all__ = ["hessian", "jacobian"]


def jacobian(function: Callable[..., Any], x: "Tensor | Iterable[Tensor]") -> Operator:
    """The derivative of function(x) at x. Its norm is the most that the function stretches a small change of x.

    Args:
        function: A model or any function of tensors. It returns a tensor, or a tuple, list or dict of them.
        x: A tensor, or several for function(*x). All their entries count, those of a batch too.

    Raises:
        ValueError: The function is not deterministic, as with dropout in training mode, or does not depend on x.
        NotImplementedError: A step of it has neither a second derivative nor a forward-mode one.
    """
    from ._autograd import derivatives
    return derivatives.jacobian(function, x)


def hessian(loss: "Callable[..., Tensor] | Tensor", parameters: "Tensor | Iterable[Tensor]") -> Operator:
    """The second derivative of a loss. Its norm is the largest magnitude of an eigenvalue.

    Args:
        loss: A function that computes one number. It takes no argument, or the parameters as one argument, or one
            argument for each. A loss that is already computed will do too, but is not checked for randomness.
        parameters: A tensor or several, such as model.parameters().

    Raises:
        ValueError: The loss is not deterministic, or does not depend on the parameters.
        RuntimeError: A step of it has no second derivative.
    """
    from ._autograd import derivatives
    return derivatives.hessian(loss, parameters)
