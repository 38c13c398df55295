"""Bounds how much a PyTorch model can stretch a small change of one input, and finds the worst change."""
import torch
from torch import nn

import normbound

torch.manual_seed(1)
model = nn.Sequential(nn.Conv2d(3, 16, 3, padding=1), nn.Tanh(), nn.Dropout(), nn.Conv2d(16, 3, 3, padding=1)).eval()
x = torch.rand(1, 3, 32, 32)

norm = normbound.bound(normbound.torch.jacobian(model, x), vector=True, seed=1)
print(f"The Jacobian's norm is from {norm.lower:.3f} to {norm.upper:.3f}.")

change = 0.01 * torch.tensor(norm.vector, dtype=x.dtype).reshape(x.shape)
with torch.no_grad():
    stretch = (model(x + change) - model(x)).norm() / change.norm()
print(f"The model stretches the worst change by {stretch:.3f}.")
