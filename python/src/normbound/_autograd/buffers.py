"""Keeps a model's buffers as they are. Batch normalisation in training mode, for one, would change them."""
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from torch import Tensor
from torch.nn import Module
from torch.nn.modules.module import register_module_forward_hook, register_module_forward_pre_hook

Originals = list[tuple[Module, str, Tensor]]


@contextmanager
def spare_buffers(function: object) -> Iterator[None]:
    """Each module works on copies of its buffers for as long as it is being called.

    They are put back at once, because torch.func.functional_call swaps the buffers itself around the call.
    """
    thread = threading.get_ident()
    calls: list[Originals] = []

    def enter(module: Module, arguments: object) -> None:
        if threading.get_ident() == thread:
            # The outermost call covers the parts that are called without hooks, such as those of a script.
            calls.append([])
            swap(module.modules() if len(calls) == 1 else [module], calls[-1])

    def leave(module: Module, arguments: object, result: object) -> None:
        if threading.get_ident() == thread and calls:
            put_back(calls.pop())

    # A function may hide its model in a closure, so only hooks on all modules find it.
    with register_module_forward_pre_hook(enter), register_module_forward_hook(leave, always_call=True):
        try:
            # A method such as model.forward is called without hooks.
            owner = getattr(function, "__self__", None)
            if isinstance(owner, Module):
                enter(owner, arguments=None)
            yield
        finally:
            while calls:
                put_back(calls.pop())


def swap(modules: Iterable[Module], originals: Originals) -> None:
    for module in modules:
        for name, buffer in list(module.named_buffers(recurse=False, remove_duplicate=False)):
            originals.append((module, name, buffer))
            setattr(module, name, buffer.clone())


def put_back(originals: Originals) -> None:
    for module, name, buffer in originals:
        setattr(module, name, buffer)
