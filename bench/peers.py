"""NumPy and SciPy for the benchmark. Answers each line of requests with the seconds taken and a result to check."""
import sys
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import scipy
import scipy.io
import scipy.linalg
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, splu, svds

from wheel_calls import REQUESTS as WHEEL_REQUESTS, load

RANDOM = np.random.default_rng(1)


@cache
def transposed(path: str) -> Any:
    return load(path).T.tocsr()


@cache
def probe(length: int) -> Any:
    return np.cos(np.arange(length))


def write_laplacian(path: str, side: str) -> float:
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(int(side), int(side)))
    sparse.save_npz(path, sparse.kronsum(line, line, format="csr"))
    return 0


def write_scattered(path: str, order: str, per_row: str) -> float:
    """Normal entries in random places, this many a row on average."""
    n, count = int(order), int(order) * int(per_row)
    places = RANDOM.integers(0, n, (2, count))
    matrix = sparse.csr_matrix((RANDOM.standard_normal(count), tuple(places)), shape=(n, n))
    sparse.save_npz(path, matrix, compressed=False)
    return 0


def write_single(path: str, order: str) -> float:
    np.save(path, RANDOM.standard_normal((int(order), int(order)), dtype=np.float32))
    return 0


def write_dense(path: str, rows: str, columns: str) -> float:
    """Normal entries, written a block at a time, as .npy, .csv or coordinate .mtx in random order."""
    m, n = int(rows), int(columns)
    with open(path, "wb") as out:
        if path.endswith(".npy"):
            out.write(b"\x93NUMPY\x01\x00\x76\x00")
            out.write(f"{{'descr': '<f8', 'fortran_order': False, 'shape': ({m}, {n}), }}".ljust(117).encode() + b"\n")
        if path.endswith(".mtx"):
            out.write(f"%%MatrixMarket matrix coordinate real general\n{m * n // 10} {m * n // 10} {m * n}\n".encode())
        for first in range(0, m, 100):
            block = RANDOM.standard_normal((min(100, m - first), n))
            if path.endswith(".npy"):
                out.write(block.tobytes())
            elif path.endswith(".csv"):
                out.write("".join(",".join(map(repr, row)) + "\n" for row in block.tolist()).encode())
            else:
                i, j = RANDOM.integers(1, m * n // 10 + 1, (2, block.size)).tolist()
                out.write("".join(map("{} {} {!r}\n".format, i, j, block.ravel().tolist())).encode())
    return 0


def write_market(path: str, source: str) -> float:
    a = load(source).tocoo()
    with open(path, "w") as out:
        out.write(f"%%MatrixMarket matrix coordinate real general\n{a.shape[0]} {a.shape[1]} {a.nnz}\n")
        out.writelines(map("{} {} {:g}\n".format, (a.row + 1).tolist(), (a.col + 1).tolist(), a.data.tolist()))
    return 0


def gram(path: str, way: str, times: str) -> float:
    a = load(path)
    for _ in range(int(times)):
        z = (transposed(path) if way == "copy" else a.T) @ (a @ probe(a.shape[1]))
    return float(z[1])


def counterbalance(path: str, way: str) -> float:
    a = load(path)
    x = RANDOM.standard_normal((2, a.shape[1]))
    y = x @ a.T if way == "block" else [a @ x[0], a @ x[1]]
    return float(np.hypot(np.linalg.norm(y[0] @ a) / np.linalg.norm(y[0]), np.linalg.norm(y[1])))


@cache
def unfolded(channels: int, side: int, backward: bool, way: str) -> tuple[Any, Any, Any]:
    """The two factors of a 3x3 layer's product as a matrix product, and room for the result."""
    kernel = probe(channels * channels * 9).reshape(channels, channels, 3, 3)
    if backward:
        kernel = kernel.transpose(1, 0, 2, 3)[:, :, ::-1, ::-1]
    image = np.pad(probe(channels * side * side).reshape(channels, side, side), ((0, 0), (1, 1), (1, 1)))
    shifts = np.stack([image[:, i:i + side, j:j + side] for i in range(3) for j in range(3)], axis=1)
    left, right = kernel.reshape(channels, -1), shifts.reshape(9 * channels, -1)
    if way == "image first":
        left, right = right.T, left.T
    return np.ascontiguousarray(left), np.ascontiguousarray(right), np.empty((left.shape[0], right.shape[1]))


def convolve(channels: str, side: str, backward: str, way: str, times: str) -> float:
    left, right, product = unfolded(int(channels), int(side), backward == "True", way)
    for _ in range(int(times)):
        np.matmul(left, right, out=product)
    return float(np.linalg.norm(product))


def top_value(path: str) -> float:
    return float(svds(load(path), k=1, tol=0.1, return_singular_vectors=False)[0])


def exact_norm(path: str) -> float:
    return float(np.linalg.norm(load(path), 2))


def dense_condition(path: str) -> float:
    return float(np.linalg.cond(load(path)))


def sparse_condition(path: str, ordering: str, tolerance: str) -> float:
    a = load(path)
    lu = splu(a.tocsc(), permc_spec=ordering)
    inverse = LinearOperator(a.shape, matvec=lu.solve, rmatvec=lambda b: lu.solve(b, "T"), dtype=float)
    norms = [svds(each, k=1, tol=float(tolerance), return_singular_vectors=False)[0] for each in (a, inverse)]
    return float(norms[0] * norms[1])


def exp_condition(path: str) -> float:
    return float(scipy.linalg.expm_cond(load(path)))


def sample(theta: str, draws: str) -> float:
    """The frequency of underestimates on the singular values 1/i², in blocks that stay in the cache."""
    lam = np.arange(1, 101) ** -4.0
    weights, block, failures = np.stack([lam, lam * lam], axis=1), np.empty((2, 1000, 100)), 0
    for _ in range(int(draws) // 1000):
        RANDOM.standard_normal(out=block)
        block *= block
        first = block[0] @ weights
        failures += int(np.count_nonzero(first[:, 1] / first[:, 0] + block[1] @ lam < float(theta) ** -2))
    return failures / int(draws)


def read_market(path: str) -> float:
    a = scipy.io.mmread(path).tocsr()
    return float((a @ probe(a.shape[1]))[1])


def main() -> None:
    if len(sys.argv) == 2:
        print(top_value(sys.argv[1]))
        return
    with open("/proc/self/maps") as maps:
        blas = {line.split("/")[-1].strip() for line in maps if "openblas" in line.split("/")[-1]}
    print(f"NumPy {np.__version__}, SciPy {scipy.__version__}, {', '.join(blas) or 'no OpenBLAS'}", flush=True)
    requests: list[Callable[..., float]] = [
        write_laplacian, write_scattered, write_single, write_dense, write_market, gram, counterbalance, top_value,
        convolve, exact_norm, dense_condition, sparse_condition, exp_condition, sample, read_market, *WHEEL_REQUESTS]
    for line in sys.stdin:
        name, *arguments = line.rstrip("\n").split("\t")
        start = time.perf_counter()
        result = next(request for request in requests if request.__name__ == name)(*arguments)
        print(time.perf_counter() - start, result, flush=True)


if __name__ == "__main__":
    main()
