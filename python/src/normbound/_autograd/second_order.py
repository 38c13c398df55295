"""Gradients that can be differentiated again, and a refusal where autograd would silently leave out a step."""
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from torch import Tensor
from torch.autograd.function import BackwardCFunction

from .evaluation import sparing_model
from .flat import pull_back

# The node that once_differentiable puts in the place of a backward's graph.
DEAD_END = "torch::autograd::Error"


def differentiable_gradient(output: Tensor, inputs: list[Tensor], weights: Tensor) -> Tensor | None:
    """The gradient of output · weights, with its own graph. The weights must require a gradient.

    Raises:
        NotImplementedError: The backward of a custom autograd.Function has no derivative.
    """
    with sparing_model(), ExitStack() as hooks:
        for node in graph_of(output):
            if isinstance(node, BackwardCFunction):
                hooks.enter_context(watch(node))
        return pull_back(output, inputs, weights, differentiable=True)


def require_traceable_curvature(output: Tensor) -> None:
    """A custom step that keeps only untraced numbers for its backward looks linear to autograd, whatever it is."""
    for node in graph_of(output):
        if not isinstance(node, BackwardCFunction):
            continue
        step: Any = node
        kept = [each for each in [*step.saved_tensors, *vars(step).values()] if isinstance(each, Tensor)]
        if any(each.is_floating_point() for each in kept) and not any(each.requires_grad for each in kept):
            raise NotImplementedError(f"{step.name()} has no second derivative that autograd can trace. Let it save "
                                      "its input or its output, and compute its gradient from that.")


def graph_of(tensor: Tensor) -> Iterator[Any]:
    waiting: list[Any] = [tensor.grad_fn]
    seen = {None}
    while waiting:
        node = waiting.pop()
        if node not in seen:
            seen.add(node)
            waiting.extend(following for following, _ in node.next_functions)
            yield node


def watch(node: Any) -> Any:
    is_wanted = [following is not None for following, _ in node.next_functions]
    return node.register_hook(partial(require_graph, node.name(), is_wanted))


def require_graph(name: str, is_wanted: list[bool], returned: tuple[Tensor | None, ...],
                  given: tuple[Tensor | None, ...]) -> None:
    """A backward is linear in what it is given, so autograd must be able to trace all that it returns."""
    if not any(gradient is not None and gradient.requires_grad for gradient in given):
        return
    for wanted, gradient in zip(is_wanted, returned):
        if wanted and gradient is not None and not has_graph(gradient):
            raise NotImplementedError(f"{name} has no derivative: it is once_differentiable, or it leaves autograd.")


def has_graph(tensor: Tensor) -> bool:
    return bool(tensor.requires_grad) and (tensor.grad_fn is None or tensor.grad_fn.name() != DEAD_END)
