"""Jacobians and Hessians as operators."""
import inspect
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.autograd import forward_ad
from torch.nn import Parameter

from .._arrays import Array, to_numpy
from .._operator import Function, Operator
from .evaluation import coarsest_type, evaluate, recording, sparing_model
from .flat import flatten, length, pull_back, require_floating, tensors_in, unflatten
from .second_order import differentiable_gradient, graph_of, require_traceable_curvature

DETACHED = "Autograd finds no path from {} to {}. Look for detach(), torch.no_grad() or a step through NumPy."

COPY_IGNORED = (
    "A parameter has requires_grad=False, so the loss was given a copy of it, but autograd finds no path from that "
    "copy, or finds one from the original. Pass model.parameters() with requires_grad=True, or use "
    "torch.func.functional_call.")

NO_FORWARD_PRODUCT = (
    "Autograd can multiply by this Jacobian's transpose, but not by the Jacobian: a step has neither a second "
    "derivative nor a forward-mode one. Write that step with other operations, or give both products to "
    "normbound.operator.")


def jacobian(function: Callable[..., Any], x: Tensor | Iterable[Tensor]) -> Operator:
    if not callable(function):
        raise TypeError(f"function must be a model or a function, but is {type(function).__name__}.")
    given = tensors_in(x, "x")
    require_floating(given, "x")

    def compute(point: list[Tensor]) -> list[Tensor]:
        # The function may work in place.
        results = tensors_in(function(*(tensor.clone() for tensor in point)), "The function's result")
        require_floating(results, "the function's result")
        return results

    with recording():
        leaves = [new_leaf(tensor) for tensor in given]
        outputs = evaluate(lambda: compute(leaves), leaves, function)
        output = flatten(outputs)
        dtype = coarsest_type(leaves + outputs)
        try:
            matvec = product_by_second_derivative(output, leaves, dtype)
        except RuntimeError:
            matvec = product_in_forward_mode(compute, function, leaves, dtype)
    return operator_of((length(outputs), length(leaves)), matvec, product(output, leaves, dtype), dtype)


def product_by_second_derivative(output: Tensor, leaves: list[Tensor], dtype: torch.dtype) -> Function:
    """The transpose's product is linear in its weights, so its own transpose is the Jacobian's product."""
    weights = torch.zeros_like(output, requires_grad=True)
    transposed = differentiable_gradient(output, leaves, weights)
    if transposed is None:
        raise ValueError(DETACHED.format("x", "the function's result"))
    multiply = product(transposed, [weights], dtype)

    # PyTorch reports a missing derivative only when it is used.
    multiply(np.ones(length(leaves), np.float32))
    return multiply


def product_in_forward_mode(compute: Callable[[list[Tensor]], list[Tensor]], function: object, leaves: list[Tensor],
                            dtype: torch.dtype) -> Function:
    """It evaluates the function for each product, but needs no second derivative, which hardsigmoid for one lacks."""
    def multiply(vector: Array) -> Array:
        with sparing_model(function), forward_ad.dual_level():
            directions = unflatten(as_tensor(vector), leaves)
            point = [forward_ad.make_dual(leaf.detach(), direction) for leaf, direction in zip(leaves, directions)]
            value, derivative = forward_ad.unpack_dual(flatten(compute(point)))
            return to_numpy((torch.zeros_like(value) if derivative is None else derivative).to(dtype))

    try:
        multiply(np.ones(length(leaves), np.float32))
    except RuntimeError as error:
        raise NotImplementedError(NO_FORWARD_PRODUCT) from error
    return multiply


def hessian(loss: Callable[..., Tensor] | Tensor, parameters: Tensor | Iterable[Tensor]) -> Operator:
    if isinstance(parameters, Iterator):
        parameters = list(parameters)
    if isinstance(parameters, list) and all(is_named(each) for each in parameters):
        parameters = dict(parameters)
    given = list({id(tensor): tensor for tensor in tensors_in(parameters, "parameters")}.values())
    require_floating(given, "parameters")
    if any(tensor._backward_hooks for tensor in given):
        raise ValueError("A parameter has a hook on its gradient, which could change the Hessian. Remove it first.")
    with recording():
        leaves, compute = loss_of_leaves(loss, given, like=parameters)
        outputs = evaluate(lambda: [checked_loss(compute())], leaves, loss)
        output = flatten(outputs)
        require_copies_used(output, given, leaves)
        with sparing_model():
            require_traceable_curvature(output)
        gradient = differentiable_gradient(output, leaves, torch.ones_like(output, requires_grad=True))
    if gradient is None:
        raise ValueError(DETACHED.format("the parameters", "the loss"))

    dtype = coarsest_type(leaves + outputs)
    multiply = product(gradient, leaves, dtype)
    return operator_of((length(leaves), length(leaves)), multiply, multiply, dtype)


def is_named(parameter: object) -> bool:
    return isinstance(parameter, tuple) and len(parameter) == 2 and isinstance(parameter[0], str)


def require_copies_used(output: Tensor, given: list[Tensor], leaves: list[Tensor]) -> None:
    """A loss that ignores its argument, and calls the model itself, would have zeros for those parameters."""
    used = [node.variable for node in graph_of(output) if hasattr(node, "variable")]
    identities = {id(tensor) for tensor in used}
    addresses = {tensor.data_ptr() for tensor in used if tensor.layout == torch.strided}
    for tensor, leaf in zip(given, leaves):
        if leaf is not tensor and (id(leaf) not in identities or tensor.data_ptr() in addresses):
            raise ValueError(COPY_IGNORED)


def new_leaf(tensor: Tensor) -> Tensor:
    return tensor.detach().clone().requires_grad_()


def loss_of_leaves(loss: Callable[..., Tensor] | Tensor, given: list[Tensor],
                   like: object) -> tuple[list[Tensor], Callable[[], Any]]:
    """The tensors to differentiate by, and the loss as a function of nothing."""
    arguments = 0 if isinstance(loss, Tensor) else count_arguments(loss)
    frozen = [tensor for tensor in given if not tensor.requires_grad]
    if any(arguments == 0 or isinstance(tensor, Parameter) for tensor in frozen):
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
        with sparing_model():
            result = pull_back(output, inputs, as_tensor(vector).to(output))
        return np.zeros(length(inputs), vector.dtype) if result is None else to_numpy(result.to(dtype))
    return multiply


def as_tensor(vector: Array) -> Tensor:
    return torch.tensor(np.ascontiguousarray(vector), device="cpu").reshape(-1)


def operator_of(shape: tuple[int, int], matvec: Function, rmatvec: Function, dtype: torch.dtype) -> Operator:
    # NumPy has no bfloat16, so those results cannot tell their precision themselves.
    precision = torch.finfo(dtype).eps if dtype == torch.bfloat16 else None
    return Operator(shape, matvec, rmatvec, precision, np.dtype(np.float64 if dtype == torch.float64 else np.float32))
