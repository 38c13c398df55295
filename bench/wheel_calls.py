"""The benchmark's calls of the Python package. Each imports it for itself, since the other parts run without it."""
import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import aslinearoperator, svds

SEED = 1


@cache
def load(path: str) -> Any:
    return sparse.load_npz(path) if path.endswith(".npz") else np.load(path)


@cache
def jacobian() -> Any:
    """That of a small convolutional network at a 260x260 colour image, in float32. Its order is 202,800."""
    import normbound
    import torch
    from torch import nn
    torch.manual_seed(SEED)
    model = nn.Sequential(nn.Conv2d(3, 16, 3, padding=1), nn.ReLU(), nn.Conv2d(16, 16, 3, padding=1), nn.ReLU(),
                          nn.Conv2d(16, 3, 3, padding=1))
    return normbound.torch.jacobian(model, torch.rand(1, 3, 260, 260))


def upper_of(matrix: Any) -> float:
    import normbound
    norm = normbound.bound(matrix, seed=SEED)
    if not norm.converged or norm.guarantee == "none":
        raise RuntimeError(norm)
    return float(norm.upper)


def bound_stored(path: str) -> float:
    return upper_of(load(path))


def bound_products(path: str) -> float:
    return upper_of(aslinearoperator(load(path)))


def bound_jacobian() -> float:
    return upper_of(jacobian())


def svds_of_jacobian() -> float:
    return float(svds(aslinearoperator(jacobian()), k=1, tol=0.1, return_singular_vectors=False)[0])


def seconds_around_a_callback() -> float:
    """All of a run but the functions' own time, for each product, on an operator of order 100."""
    import normbound
    multiply = np.linspace(0, 1, 100).__mul__
    operator, x = normbound.operator((100, 100), multiply, multiply), np.ones(100)
    start = time.perf_counter()
    products = sum(normbound.bound(operator).products for _ in range(100))
    middle = time.perf_counter()
    for _ in range(products):
        multiply(x)
    return float(((middle - start) - (time.perf_counter() - middle)) / products)


def added_megabytes(path: str) -> float:
    """What a call adds to the peak memory of a new process."""
    return float(subprocess.check_output([sys.executable, __file__, path]))


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024e-6


def seconds_to_stop(path: str) -> float:
    """From Ctrl-C to its exception, in a run that would go on for long."""
    import normbound
    delay = 0.5 + np.random.default_rng().uniform(0, 0.5)
    matrix = load(path)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()
    start = time.perf_counter()
    try:
        normbound.bound(matrix, method="vanilla", products=10 ** 6)
    except KeyboardInterrupt:
        return time.perf_counter() - start - delay
    raise RuntimeError("The run ended by itself.")


REQUESTS: list[Callable[..., float]] = [
    bound_stored, bound_products, bound_jacobian, svds_of_jacobian, seconds_around_a_callback, added_megabytes,
    seconds_to_stop]

if __name__ == "__main__":
    load(sys.argv[1])
    Path("/proc/self/clear_refs").write_text("5")
    before = peak_megabytes()
    bound_stored(sys.argv[1])
    print(peak_megabytes() - before)
