"""A seed gives the same interval, to the last bit, as in .NET. These tests need `dotnet build` to have run."""
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sparse
from support import REPOSITORY, SEED, gaussian

import normbound

TOOL = REPOSITORY / "src" / "Cli" / "bin" / "Debug" / "net10.0" / "normbound"


def assert_same(result, folder, matrix, command, *options):
    path = folder / ("matrix.npz" if sparse.issparse(matrix) else "matrix.npy")
    (sparse.save_npz if sparse.issparse(matrix) else np.save)(path, matrix)
    printed = json.loads(subprocess.check_output([TOOL, command, path, "--json", "--seed", str(SEED), *options]))
    assert (result.lower, result.upper, result.guarantee) == (printed["lower"], printed["upper"], printed["guarantee"])


def thinned(array):
    return sparse.csr_matrix(array * (abs(array) > 1))


@pytest.mark.parametrize("matrix", [
    gaussian(60, 40), gaussian(1500, 1500), gaussian(1500, 1500, "float32"), np.asfortranarray(gaussian(60, 40)),
    gaussian(60, 40, complex), thinned(gaussian(60, 40)), thinned(gaussian(1500, 1500, "float32"))])
def test_a_stored_matrix(matrix, tmp_path):
    assert_same(normbound.bound(matrix, seed=SEED), tmp_path, matrix, "estimate")


@pytest.mark.parametrize("method", ["counterbalance", "deflated", "vanilla", "dixon"])
def test_the_other_methods(method, tmp_path):
    matrix = gaussian(60, 40)
    norm = normbound.bound(matrix, delta=0.05, seed=SEED, method=method)
    assert_same(norm, tmp_path, matrix, "estimate", "--method", method, "--delta", "0.05")


def test_a_decision_and_a_condition_number(tmp_path):
    matrix = gaussian(60, 40)
    assert_same(normbound.decide(matrix, 30, seed=SEED).estimate, tmp_path, matrix, "estimate", "--at-most", "30")
    assert_same(normbound.condition(matrix, seed=SEED), tmp_path, matrix, "condition")


def test_functions():
    script = Path(__file__).with_name("functions.fsx")
    printed = subprocess.check_output(["dotnet", "fsi", script, str(SEED)], text=True)
    counts = np.arange(1.0, 501)
    for diagonal, line in zip([counts, counts.astype("float32"), 1j * counts], printed.splitlines(), strict=True):
        matrix = normbound.operator((500, 500), diagonal.__mul__, diagonal.conj().__mul__, dtype=diagonal.dtype)
        norm = normbound.bound(matrix, seed=SEED)
        assert [norm.lower, norm.upper, norm.products] == list(map(float, line.split()))
