"""Each refusal names its cause, and nothing ends the process."""
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sparse
from support import SEED, functions_of, run_script

import normbound

CALLS = [normbound.bound, normbound.condition, lambda a: normbound.decide(a, 1)]


def damaged(format, dtype=float, **arrays):
    matrix = sparse.csr_array(np.eye(3, dtype=dtype)).asformat(format)
    for name, array in arrays.items():
        setattr(matrix, name, np.array(array))
    return matrix


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("matrix, error, says", [
    (None, TypeError, "not a matrix"),
    ("matrix.mtx", TypeError, "Load the file"),
    (abs, TypeError, "normbound.operator"),
    ([["a"]], TypeError, "real or complex numbers"),
    (np.ones((2, 2), object), TypeError, "real or complex numbers"),
    (np.ones((2, 2), "timedelta64[s]"), TypeError, "real or complex numbers"),
    (SimpleNamespace(todense=None), TypeError, "Convert it to SciPy"),
    (3.0, ValueError, "two dimensions"),
    (np.ones(3), ValueError, "two dimensions"),
    (np.ones((2, 2, 2)), ValueError, "two dimensions"),
    (np.ones((0, 3)), ValueError, "from 1 to"),
    ([[1, np.nan]], ValueError, "NaN"),
    ([[1, np.inf]], ValueError, "infinite"),
    (np.ma.masked_equal([[1, 2]], 2), ValueError, "masked"),
    (np.full((2, 2), np.longdouble("1e-4000")), ArithmeticError, "too small"),
    (SimpleNamespace(matvec=abs), TypeError, "no shape"),
    (SimpleNamespace(shape=(2.5, 2), matvec=abs), TypeError, "whole numbers"),
    (SimpleNamespace(shape=(2 ** 40, 2), matvec=abs, rmatvec=abs), ValueError, "from 1 to"),
    (SimpleNamespace(shape=(2 ** 31 - 1, 2), matvec=abs, rmatvec=abs), ValueError, "rows must be from 1 to"),
    (SimpleNamespace(shape=(2 * 10 ** 9, 2 * 10 ** 9), matvec=abs, rmatvec=abs), MemoryError, "vectors"),
    (damaged("csr", indices=[0, 1, 3]), ValueError, "from 0 to 2, but is 3"),
    (damaged("csr", indices=[0, -1, 2]), ValueError, "from 0 to 2, but is -1"),
    (damaged("csr", indices=[0, 1, 2 ** 32]), ValueError, "from 0 to 2, but is 4294967296"),
    (damaged("csr", complex, indices=[0, 1, 3]), ValueError, "from 0 to 2, but is 3"),
    (damaged("csr", indices=[0.0, 1, 2]), ValueError, "damaged"),
    (damaged("csr", indptr=[0, 2, 1, 3]), ValueError, "never fall"),
    (damaged("csr", indptr=[0, 1, 2, 4]), ValueError, "Size mismatch"),
    (damaged("csr", complex, indptr=[0, 1, 2, 4]), ValueError, "Size mismatch"),
    (damaged("csr", indptr=[0, 1, 2]), ValueError, "damaged"),
    (damaged("csc", data=[1.0]), ValueError, "damaged"),
    (damaged("csc", indices=[0, 1, 3]), ValueError, "from 0 to 2, but is 3"),
    (damaged("coo", row=[0, 1, 3]), ValueError, "row index must be from 0 to 2"),
    (damaged("coo", col=[0, 1, -1]), ValueError, "column index must be from 0 to 2")])
def test_a_bad_matrix_is_refused(call, matrix, error, says):
    with pytest.raises(error, match=says):
        call(matrix)


@pytest.mark.parametrize("settings, error, says", [
    ({"delta": 1}, ValueError, "delta must be"),
    ({"delta": 1e-13}, ValueError, "delta must be"),
    ({"delta": np.nan}, ValueError, "delta must be"),
    ({"delta": "0.1"}, TypeError, "delta must be a real number"),
    ({"tolerance": 0}, ValueError, "tolerance must be positive"),
    ({"tolerance": -1}, ValueError, "tolerance must be positive"),
    ({"tolerance": None}, TypeError, "tolerance must be a real number"),
    ({"seed": -1}, ValueError, "seed must be from 0"),
    ({"seed": 2 ** 64 + 1}, ValueError, "seed must be from 0"),
    ({"seed": 1.5}, TypeError, "seed must be a whole number"),
    ({"method": "power"}, ValueError, "one of lanczos"),
    ({"products": 0}, ValueError, "products must be at least 1"),
    ({"rounds": -2}, ValueError, "rounds must be at least 1"),
    ({"method": "dixon", "products": 2}, ValueError, "at least 3"),
    ({"method": "deflated", "products": 6}, ValueError, "exactly 3"),
    ({"method": "dixon", "rounds": 2}, ValueError, "Only the method lanczos"),
    ({"method": "dixon", "vector": True}, ValueError, "Only the method lanczos")])
def test_a_bad_setting_is_refused(settings, error, says):
    with pytest.raises(error, match=says):
        normbound.bound(np.eye(2), **settings)


@pytest.mark.parametrize("call, error, says", [
    (lambda: normbound.bound(np.full((2, 2), 1e308)), ArithmeticError, "overflows"),
    (lambda: normbound.bound(functions_of(np.eye(2)), delta=0), ValueError, "store the matrix"),
    (lambda: normbound.decide(np.eye(2), -1), ValueError, "limit must be"),
    (lambda: normbound.decide(np.eye(2), None), TypeError, "limit must be a real number"),
    (lambda: normbound.condition(np.eye(2), abs), TypeError, "pass solve twice"),
    (lambda: normbound.operator((2, 2), None), TypeError, "matvec must be a function"),
    (lambda: normbound.operator((2, 2), abs, abs, precision=1), ValueError, "precision must be"),
    (lambda: normbound.operator((2, 2), abs, abs, dtype=int), TypeError, "floating-point"),
    (lambda: normbound.operator((2, 2), abs, abs, matmat=abs), ValueError, "both matmat and rmatmat")])
def test_a_bad_call_is_refused(call, error, says):
    with pytest.raises(error, match=says):
        call()


def test_sparse_arrays_that_are_damaged_at_random_never_end_the_process():
    refused = run_script(f"""
        import scipy.sparse as sparse
        generator = np.random.default_rng({SEED})
        numbers = [-2 ** 31, -1, 0, 1, 69, 70, 71, 2 ** 31 - 1]
        refused = 0
        for _ in range(3000):
            format, dtype = generator.choice(["csr", "csc", "coo", "bsr", "dia"]), generator.choice(list("fdFD"))
            matrix = sparse.diags_array([1, 2, 3], offsets=[-1, 0, 1], shape=(70, 70), dtype=dtype).asformat(format)
            names = {{"coo": ["row", "col"], "dia": ["offsets"]}}.get(format, ["indices", "indptr"])
            array = getattr(matrix, generator.choice(names))
            array[generator.integers(array.size)] = generator.choice(numbers)
            try:
                normbound.bound(matrix, rounds=2)
            except ValueError:
                refused += 1
        print(refused)""")
    assert 1000 < int(refused) < 3000


def test_endless_recursion_is_an_exception():
    assert run_script("""
        def again(x):
            return normbound.bound(normbound.operator((2, 2), again, again)).upper * x
        try:
            again(1)
        except RecursionError:
            print("caught")""") == "caught"
