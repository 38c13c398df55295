"""Modules as PyTorch exports them, with outputs from ONNX Runtime and Jacobians from PyTorch's autograd."""
import copy
import io
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import onnx
import torch
from torch import nn
from torch.nn import functional as F

from case import Case, session

VECTOR, SIGNAL, IMAGE = (1, 6), (1, 4, 9), (1, 4, 7, 6)


class Function(nn.Module):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], *parts: Any) -> None:
        super().__init__()
        self.function, self.parts = function, nn.ModuleList(parts)

    def forward(self, x: Any) -> Any:
        return self.function(x, *self.parts)


def activations() -> list[Any]:
    return [
        nn.ReLU(), nn.ReLU6(), nn.LeakyReLU(0.2), nn.PReLU(), nn.PReLU(5), nn.ELU(1.5), nn.SELU(), nn.CELU(0.7), nn.Tanh(),
        nn.Sigmoid(), nn.Hardsigmoid(), nn.Hardswish(), nn.Hardtanh(-0.3, 0.4), nn.SiLU(), nn.GELU(), nn.GELU("tanh"),
        nn.Mish(), nn.Softsign(), nn.Dropout(),
        Function(torch.abs), Function(torch.erf), Function(lambda x: x.clamp(min=0.1)),
        Function(lambda x: x * torch.sigmoid(1.702 * x)), Function(lambda x: x * F.relu6(x + 3) / 6),
        Function(lambda x: 0.5 * x * (1 + torch.tanh(0.7978845608 * (x + 0.044715 * x ** 3)))),
        Function(lambda x: x * 0.5 * (1 - torch.erf(-x / 2 ** 0.5)))]


def single_layers() -> list[tuple[Any, tuple[int, ...]]]:
    """Each is one layer, whose norm is that of its Jacobian."""
    return [
        (nn.Linear(6, 3), VECTOR), (nn.Linear(9, 3), SIGNAL), (nn.Sequential(nn.Linear(6, 5), nn.BatchNorm1d(5)), VECTOR),
        (nn.Conv1d(4, 6, 3, stride=2, padding=2, dilation=2, groups=2), SIGNAL),
        (nn.Conv2d(4, 4, (3, 2), (2, 1), (1, 0), groups=4), IMAGE), (nn.Conv2d(4, 3, 2, padding="same"), IMAGE),
        (nn.Sequential(nn.Conv2d(4, 3, 3, 2, 1, bias=False), nn.BatchNorm2d(3)), (2, 4, 7, 6)),
        (nn.ConvTranspose1d(4, 2, 3, 2, 1, 1, groups=2), SIGNAL), (nn.BatchNorm2d(4), IMAGE),
        (nn.Sequential(nn.ConvTranspose2d(4, 2, (3, 2), (2, 3), (1, 0), (1, 1)), nn.BatchNorm2d(2)), IMAGE),
        (nn.AvgPool2d(3, 2, 1), IMAGE), (nn.AvgPool2d(3, 2, 1, count_include_pad=False), IMAGE),
        (nn.AvgPool1d(2, ceil_mode=True, count_include_pad=False), SIGNAL), (nn.AdaptiveAvgPool2d(1), IMAGE)]


def graphs() -> list[tuple[Any, tuple[int, ...]]]:
    residual = Function(lambda x, a, b: F.relu(x + b(F.relu(a(x)))), nn.Conv2d(4, 4, 3, 1, 1), nn.Conv2d(4, 4, 1))
    shared = Function(lambda x, a, norm: (lambda y: norm(y) - y)(a(x)), nn.Conv2d(4, 4, 1), nn.BatchNorm2d(4))
    return [
        *[(nn.Conv2d(4, 2, 3, padding=2, padding_mode=mode), IMAGE) for mode in ("reflect", "replicate", "circular")],
        (nn.MaxPool2d(3, 2, 1), IMAGE), (nn.MaxPool2d(2, 2, ceil_mode=True), IMAGE), (nn.MaxPool1d(3, 1, 1, 2), SIGNAL),
        (residual, IMAGE), (shared, IMAGE), (nn.Softmax(1), SIGNAL),
        (nn.Sequential(nn.Flatten(), nn.Linear(36, 4), nn.LogSoftmax(1)), SIGNAL),
        (nn.Sequential(nn.utils.parametrizations.weight_norm(nn.Linear(6, 4)), nn.Softmax(1)), VECTOR),
        (Function(lambda x: F.pad(x[:, :, ::2, 1:], (0, 1, 2, 0, 1, 1), value=0.5)), IMAGE),
        (Function(lambda x: torch.cat([x, 2 * x.flip(3), F.relu(-x)], 1).permute(0, 3, 1, 2)), IMAGE),
        (Function(lambda x: x.view(x.size(0), 2, 2, -1).transpose(1, 2).reshape(1, -1).unsqueeze(0)), IMAGE),
        (Function(lambda x: x.mean((2, 3), keepdim=True) + x.sum(1, keepdim=True) / 3 - x.amax(3, True)), IMAGE),
        (Function(lambda x: x.chunk(2, 1)[0] - x.chunk(2, 1)[1][:, 1]), SIGNAL),
        (Function(lambda x: x[:, None].expand(-1, 2, -1)), VECTOR)]


def exported(module: Any, x: Any, opset: int | None) -> Any:
    """With an opset, by the exporter that traces and with batch normalisation kept; without, by the newer one."""
    if opset is None:
        return torch.onnx.export(module, (x,), dynamo=True, verbose=False).model_proto
    file = io.BytesIO()
    torch.onnx.export(module, (x,), file, dynamo=False, opset_version=opset, do_constant_folding=False,
                      input_names=["x"], dynamic_axes={"x": {0: "batch"}} if len(x) == 1 else None)
    return onnx.load_from_string(file.getvalue())


def cases() -> Iterator[Case]:
    torch.manual_seed(1)
    layers = single_layers()
    others = [(nn.Sequential(nn.Linear(6, 5), each, nn.Linear(5, 3)), VECTOR) for each in activations()] + graphs()
    for index, (module, shape) in enumerate(layers + others):
        for name, values in module.state_dict().items():
            if values.dim() == 1 and values.is_floating_point():
                values.uniform_(0.2 if "var" in name else -1.5, 1.5)
        x = 3 * torch.randn(shape)
        precise = copy.deepcopy(module.eval()).double()
        jacobian = torch.autograd.functional.jacobian(precise, x.double()).reshape(-1, x.numel()).numpy()
        norm = float(np.linalg.norm(jacobian, 2)) if index < len(layers) else None
        for opset in (12, 13, 20, None):
            model = exported(module, x, opset)
            yield Case(f"pytorch_{index}_{opset}", model, x.numpy(), session(model)(x.numpy()), jacobian, layer_norm=norm)
