"""Several tensors as one flat real vector, and its derivatives."""
from collections.abc import Iterable, Mapping
from typing import Any

import torch
from torch import Tensor


def tensors_in(thing: Any, name: str) -> list[Tensor]:
    """The tensors of a nest of tuples, lists and dicts, in order."""
    if isinstance(thing, Tensor):
        return [thing]
    if thing is None:
        return []
    if isinstance(thing, Mapping):
        thing = thing.values()
    if isinstance(thing, (str, bytes)) or hasattr(thing, "__array__") or not isinstance(thing, Iterable):
        raise TypeError(f"{name} must be a tensor or several, but has {type(thing).__name__}.")
    return [tensor for part in thing for tensor in tensors_in(part, name)]


def require_floating(tensors: list[Tensor], name: str) -> None:
    if not tensors:
        raise ValueError(f"There is no tensor in {name}.")
    for tensor in tensors:
        if not tensor.is_floating_point() and not tensor.is_complex():
            raise TypeError(f"Only floating-point numbers have derivatives, but there is {tensor.dtype} in {name}.")


def flatten(tensors: list[Tensor]) -> Tensor:
    """A complex entry becomes its two parts, which keeps every norm."""
    parts = []
    for tensor in tensors:
        dense = tensor if tensor.layout == torch.strided else tensor.to_dense()
        real = torch.view_as_real(dense.resolve_conj()) if dense.is_complex() else dense
        parts.append(real.reshape(-1).to(tensors[0].device))
    return parts[0] if len(parts) == 1 else torch.cat(parts)


def unflatten(vector: Tensor, like: list[Tensor]) -> list[Tensor]:
    tensors = []
    for part, tensor in zip(vector.split([length([each]) for each in like]), like):
        real = part.to(tensor.device, tensor.dtype.to_real())
        entries = torch.complex(real[0::2], real[1::2]) if tensor.is_complex() else real
        tensors.append(entries.reshape(tensor.shape))
    return tensors


def pull_back(output: Tensor, inputs: list[Tensor], weights: Tensor, differentiable: bool = False) -> Tensor | None:
    """The gradient of output · weights, or None if the output depends on no input. No .grad is touched."""
    if not output.requires_grad:
        return None
    gradients: tuple[Tensor | None, ...] = torch.autograd.grad(
        output, inputs, weights, retain_graph=True, create_graph=differentiable, allow_unused=True)
    if all(gradient is None for gradient in gradients):
        return None
    return flatten([torch.zeros_like(x) if gradient is None else gradient for x, gradient in zip(inputs, gradients)])


def length(tensors: list[Tensor]) -> int:
    return sum(tensor.numel() * (2 if tensor.is_complex() else 1) for tensor in tensors)
