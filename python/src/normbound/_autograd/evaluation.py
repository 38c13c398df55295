"""Evaluates a user's function without changing a model, and refuses one that is random."""
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import torch
from torch import Tensor
from torch.nn.attention import SDPBackend, sdpa_kernel

from .buffers import spare_buffers
from .flat import flatten, pull_back

# A function that draws random numbers may ignore them. One that uses them may get the same result a few times.
REPEATS_IF_DRAWING = 32

NOT_DETERMINISTIC = (
    "The function is not deterministic: two evaluations at the same point differ, so it has no one derivative. "
    "If it is a model with dropout, call model.eval() first.")

# Buffers and PyTorch's choice of kernels are shared between threads.
LOCK = threading.RLock()


@contextmanager
def recording() -> Iterator[None]:
    """Autograd works here even if the caller has switched it off."""
    with torch.inference_mode(False), torch.enable_grad():
        yield


@contextmanager
def sparing_model(function: object = None) -> Iterator[None]:
    """Lets no buffer change, and avoids fused attention and compiled code, which have no second derivative.

    Gradients need it as much as evaluations do, since a checkpoint evaluates its part of the model again.
    """
    with LOCK, recording(), sdpa_kernel(SDPBackend.MATH), uncompiled(), spare_buffers(function):
        yield


def evaluate(compute: Callable[[], list[Tensor]], inputs: list[Tensor], function: object) -> list[Tensor]:
    """The outputs with their graph, once further evaluations have had the same value and gradient."""
    before = random_states(inputs)
    with sparing_model(function):
        outputs = compute()
        first = fingerprint(outputs, inputs)
    draws = any(not torch.equal(old, new) for old, new in zip(before, random_states(inputs)))
    for _ in range(REPEATS_IF_DRAWING if draws else 1):
        with sparing_model(function):
            require_alike(first, fingerprint(compute(), inputs), coarsest_type(outputs + inputs))
    return outputs


@contextmanager
def uncompiled() -> Iterator[None]:
    """Whoever has compiled a model has imported the compiler, which takes seconds."""
    if "torch._dynamo" not in sys.modules or not hasattr(torch.compiler, "set_stance"):
        yield
        return
    with torch.compiler.set_stance("force_eager"), warnings.catch_warnings():
        # The hook that it warns of is that of spare_buffers, which may fire twice.
        warnings.filterwarnings("ignore", message=r"Using `torch\.compile\(module\)` when there are global hooks")
        yield


def coarsest_type(tensors: list[Tensor]) -> torch.dtype:
    return max((tensor.dtype.to_real() for tensor in tensors), key=lambda dtype: torch.finfo(dtype).eps)


def random_states(inputs: list[Tensor]) -> list[Tensor]:
    devices = sorted({tensor.device for tensor in inputs if tensor.device.type != "cpu"}, key=str)
    states = [torch.get_rng_state()]
    for device in devices:
        get_state = getattr(getattr(torch, device.type, None), "get_rng_state", None)
        if get_state is not None:
            states.append(get_state(device))
    return states


def fingerprint(outputs: list[Tensor], inputs: list[Tensor]) -> list[Tensor]:
    """The value and one gradient. Dropout of zeros shows only in the second."""
    value = flatten(outputs)
    weights = torch.arange(value.numel(), dtype=torch.float64, device="cpu").cos().to(value)
    gradient = pull_back(value, inputs, weights)
    return [value.detach().cpu().double()] + ([] if gradient is None else [gradient.cpu().double()])


def require_alike(first: list[Tensor], second: list[Tensor], dtype: torch.dtype) -> None:
    """A GPU may add in another order each time, which changes the last digits."""
    tolerance = torch.finfo(dtype).eps ** 0.5
    if [tensor.shape for tensor in first] != [tensor.shape for tensor in second]:
        raise ValueError(NOT_DETERMINISTIC)
    for one, other in zip(first, second):
        if torch.linalg.vector_norm(one - other) > tolerance * torch.linalg.vector_norm(one):
            raise ValueError(NOT_DETERMINISTIC)
