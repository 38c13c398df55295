"""Deblurs an image by gradient descent, which converges only if its step is below 2 / |A|^2. It needs SciPy."""
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

import normbound

SIDE = 128
Vector = NDArray[np.float64]


def blur(x: Vector) -> Vector:
    """With zeros beyond the edges, it is its own transpose."""
    return np.ravel(gaussian_filter(x.reshape(SIDE, SIDE), sigma=2, mode="constant"))


def power_estimate(iterations: int) -> float:
    x = np.random.default_rng(1).standard_normal(SIDE * SIDE)
    for _ in range(iterations):
        x = blur(blur(x))
        x /= np.linalg.norm(x)
    return float(np.linalg.norm(blur(x)))


def deblur(blurred: Vector, norm: float) -> Vector:
    step = 1.9 / norm ** 2
    x = np.zeros_like(blurred)
    for _ in range(300):
        x -= step * blur(blur(x) - blurred)
    return x


squares = (np.indices((SIDE, SIDE)) // 16).sum(axis=0) % 2
image = squares.ravel().astype(float)
bound = normbound.bound(normbound.operator((image.size, image.size), blur, blur), seed=1)

for name, norm in [("NormBound's upper end", bound.upper), ("5 power iterations", power_estimate(5))]:
    error = np.linalg.norm(deblur(blur(image), norm) - image) / np.linalg.norm(image)
    print(f"{name:22} norm {norm:.3f}, error of the image {error:.2g}")
