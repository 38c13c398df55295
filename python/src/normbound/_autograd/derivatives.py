"""Jacobians and Hessians as operators, from gradients of gradients."""
import inspect
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import torch
from torch import Tensor

from .._arrays import Array, to_numpy
from .._operator import Function, Operator
from .evaluation import coarsest_type, evaluate, recording
from .flat import flatten, length, pull_back, require_floating, tensors_in

DETACHED = "Autograd finds no path from {} to {}. Look for detach(), torch.no_grad() or a step through NumPy."


def jacobian(function: Callable[..., Any], x: Tensor | Iterable[Tensor]) -> Operator:
    if not callable(function):
        raise TypeError(f"function must be a model or a function, but is {type(function).__name__}.")
    given = tensors_in(x, "x")
    require_floating(given, "x")

    def compute() -> list[Tensor]:
        # The function may work in place.
        results = tensors_in(function(*(leaf.clone() for leaf in leaves)), "The function's result")
        require_floating(results, "the function's result")
        return results

    with recording():
        leaves = [new_leaf(tensor) for tensor in given]
        outputs = evaluate(compute, leaves)
        output = flatten(outputs)

        # The transpose's product is linear in its weights, so its own transpose is the Jacobian's product.
        weights = torch.zeros_like(output, requires_grad=True)
        transposed = pull_back(output, leaves, weights, differentiable=True)
    if transposed is None:
        raise ValueError(DETACHED.format("x", "the function's result"))

    dtype = coarsest_type(leaves + outputs)
    shape = (length(outputs), length(leaves))
    return operator_of(shape, product(transposed, [weights], dtype), product(output, leaves, dtype), dtype)


def hessian(loss: Callable[..., Tensor] | Tensor, parameters: Tensor | Iterable[Tensor]) -> Operator:
    given = list({id(tensor): tensor for tensor in tensors_in(parameters, "parameters")}.values())
    require_floating(given, "parameters")
    with recording():
        leaves, compute = loss_of_leaves(loss, given, like=parameters)
        outputs = evaluate(lambda: [checked_loss(compute())], leaves)
        output = flatten(outputs)
        gradient = pull_back(output, leaves, torch.ones_like(output), differentiable=True)
    if gradient is None:
        raise ValueError(DETACHED.format("the parameters", "the loss"))

    dtype = coarsest_type(leaves + outputs)
    multiply = product(gradient, leaves, dtype)
    return operator_of((length(leaves), length(leaves)), multiply, multiply, dtype)


def new_leaf(tensor: Tensor) -> Tensor:
    return tensor.detach().clone().requires_grad_()


def loss_of_leaves(loss: Callable[..., Tensor] | Tensor, given: list[Tensor],
                   like: object) -> tuple[list[Tensor], Callable[[], Any]]:
    """The tensors to differentiate by, and the loss as a function of nothing."""
    arguments = 0 if isinstance(loss, Tensor) else count_arguments(loss)
    if arguments == 0 and not all(tensor.requires_grad for tensor in given):
        raise ValueError("A parameter has requires_grad=False. Switch it on, or leave that parameter out.")
    if isinstance(loss, Tensor):
        return given, lambda: loss
    if arguments == 0:
        return given, loss

    leaves = [tensor if tensor.requires_grad else new_leaf(tensor) for tensor in given]
    if arguments != 1 or isinstance(like, Tensor):
        return leaves, lambda: loss(*leaves)
    return leaves, lambda: loss(dict(zip(like, leaves, strict=True)) if isinstance(like, dict) else leaves)


def count_arguments(function: Callable[..., Any]) -> int | None:
    """Those that it needs, or None if it takes any number."""
    if not callable(function):
        raise TypeError(f"loss must be a function or a tensor, but is {type(function).__name__}.")
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    if any(each.kind == each.VAR_POSITIONAL for each in parameters):
        return None
    return sum(each.default is each.empty and each.kind != each.VAR_KEYWORD for each in parameters)


def checked_loss(value: Any) -> Tensor:
    if not isinstance(value, Tensor):
        raise TypeError(f"The loss must be a tensor, but is {type(value).__name__}.")
    if value.numel() != 1 or not value.is_floating_point():
        raise ValueError(f"The loss must be one real number, but is {value.dtype} of the shape {tuple(value.shape)}.")
    return value


def product(output: Tensor, inputs: list[Tensor], dtype: torch.dtype) -> Function:
    """The product with the transpose of the output's derivative. Its result's type tells how precise it is."""
    def multiply(vector: Array) -> Array:
        with recording():
            weights = torch.tensor(np.ascontiguousarray(vector), device="cpu").reshape(-1).to(output)
            result = pull_back(output, inputs, weights)
        return np.zeros(length(inputs), vector.dtype) if result is None else to_numpy(result.to(dtype))
    return multiply


def operator_of(shape: tuple[int, int], matvec: Function, rmatvec: Function, dtype: torch.dtype) -> Operator:
    # NumPy has no bfloat16, so those results cannot tell their precision themselves.
    precision = torch.finfo(dtype).eps if dtype == torch.bfloat16 else None
    return Operator(shape, matvec, rmatvec, precision, np.dtype(np.float64 if dtype == torch.float64 else np.float32))
