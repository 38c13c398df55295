"""Arrays and sparse matrices."""
import numpy as np
import pytest
import scipy.sparse as sparse
from support import SEED, assert_holds, assert_tight, gaussian, norm_of, run_script

import normbound

FLOATS = ["float64", "float32", "complex128", "complex64"]
FORMATS = ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"]


def unaligned(array):
    room = np.zeros(array.nbytes + 1, np.uint8)
    moved = room[1:].view(array.dtype).reshape(array.shape)
    moved[:] = array
    return moved


def read_only(array):
    array.setflags(write=False)
    return array


LAYOUTS = {
    "rows": lambda a: a,
    "columns": np.asfortranarray,
    "strided": lambda a: a[::2, 1::3],
    "reversed": lambda a: a[::-1, ::-1],
    "broadcast": lambda a: np.broadcast_to(a[0], a.shape),
    "one row": lambda a: a[:1],
    "one column": lambda a: a[:, :1],
    "byte-swapped": lambda a: a.astype(a.dtype.newbyteorder()),
    "unaligned": unaligned,
    "read-only": read_only,
    "masked nowhere": np.ma.masked_invalid,
    "lists": lambda a: a.tolist(),
}


def with_zeros(dtype):
    array = gaussian(30, 22, dtype)
    array[abs(array) < 1] = 0
    return array


@pytest.mark.parametrize("dtype", FLOATS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_array_of_any_layout_is_bounded_and_has_a_vector(layout, dtype):
    matrix = LAYOUTS[layout](gaussian(37, 23, dtype))
    norm = normbound.bound(matrix, seed=SEED, vector=True)
    assert_tight(norm, norm_of(matrix))
    assert np.linalg.norm(norm.vector) == pytest.approx(1)
    assert np.linalg.norm(np.asarray(matrix) @ norm.vector) >= norm.lower


@pytest.mark.parametrize("dtype", ["bool", "int8", "uint8", "int32", "int64", "uint64", "float16", "longdouble",
                                   "clongdouble"])
def test_other_types_keep_their_values(dtype):
    matrix = (abs(40 * gaussian(20, 9)) % 100).round().astype(dtype)
    assert_tight(normbound.bound(matrix, seed=SEED), norm_of(matrix))


def test_an_integer_that_no_double_holds_is_inside_the_interval():
    norm = normbound.bound(np.array([[2 ** 63 + 1]], np.uint64), delta=0)
    assert norm.lower <= 2 ** 63 + 1 <= norm.upper


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_extreme_scales_need_no_care(scale):
    matrix = gaussian(20, 9)
    assert_tight(normbound.bound(scale * matrix, seed=SEED), scale * norm_of(matrix))


@pytest.mark.parametrize("dtype", [*FLOATS, "int16"])
@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("format", FORMATS)
def test_every_sparse_format_is_bounded_and_has_a_vector(format, kind, dtype):
    array = with_zeros(dtype)
    norm = normbound.bound(getattr(sparse, f"{format}_{kind}")(array), seed=SEED, vector=True)
    assert_tight(norm, norm_of(array))
    assert np.linalg.norm(array @ norm.vector) >= norm.lower


@pytest.mark.parametrize("dtype", FLOATS)
@pytest.mark.parametrize("format", ["csr", "csc"])
def test_wide_indices_give_the_same_interval(format, dtype):
    narrow = sparse.csr_array(with_zeros(dtype)).asformat(format)
    wide = narrow.copy()
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    assert normbound.bound(wide, seed=SEED) == normbound.bound(narrow, seed=SEED)


@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("pattern", ["band", "scattered"])
def test_the_fast_paths_take_every_type(pattern, dtype, index):
    """The scattered matrix is block diagonal with its rows and columns shuffled, so it has the norm of its block."""
    order = 150_000
    generator = np.random.default_rng(SEED)
    if pattern == "band":
        matrix = sparse.diags_array([-1, 2, -1], offsets=[-1, 0, 1], shape=(order, order), format="csr", dtype=dtype)
        norm = 2 + 2 * np.cos(np.pi / (order + 1))
    else:
        block = gaussian(6, 6, dtype)
        matrix = sparse.kron(sparse.eye_array(order // 6, dtype=dtype), block, format="csr")
        matrix = matrix[generator.permutation(order)][:, generator.permutation(order)]
        norm = norm_of(block)
    matrix.indices, matrix.indptr = matrix.indices.astype(index), matrix.indptr.astype(index)
    assert_tight(normbound.bound(matrix, seed=SEED), norm)


def test_repeated_entries_add_up_and_the_matrix_is_left_as_it_was():
    matrix = sparse.csr_array(([1.0, 5.0, 2.0], [1, 0, 1], [0, 3, 3]), shape=(2, 2))
    assert_tight(normbound.bound(matrix, seed=SEED), np.hypot(3, 5))
    assert matrix.indices.tolist() == [1, 0, 1]


def test_repeated_entries_that_cancel_give_no_false_bound():
    matrix = sparse.coo_array(([1e17, 1.0, -1e17], ([0, 0, 0], [0, 0, 0])), shape=(2, 2))
    assert_holds(normbound.bound(matrix, seed=SEED), 1)


def test_a_matrix_with_no_entry_has_the_norm_zero():
    norm = normbound.bound(sparse.csr_array((3, 4)))
    assert (norm.lower, norm.upper, norm.guarantee) == (0, 0, "certain")


def test_delta_zero_gives_a_certain_bound():
    matrix = abs(gaussian(30, 20))
    norm = normbound.bound(matrix, delta=0)
    assert norm.guarantee == "certain"
    assert_tight(norm, norm_of(matrix))


@pytest.mark.parametrize("matrix", [
    "np.ones((4000, 4000))", "np.ones((4000, 8000), np.float32)", "np.ones((4000, 4000), order='F')",
    "np.ones((4000, 2000), complex)", "full(np.float64, np.int32)", "full(np.float32, np.int32)",
    "full(np.float64, np.int64)", "full(np.float64, np.int32).T"])
def test_a_matrix_is_read_in_place(matrix):
    """Each of its arrays has 64 MB at least."""
    growth = run_script(f"""
        import re, scipy.sparse as sparse
        def full(dtype, index, n=4000):
            a = sparse.csr_array((n, n), dtype=dtype)
            a.data, a.indices = np.ones(n * n, dtype), np.tile(np.arange(n, dtype=index), n)
            a.indptr = n * np.arange(n + 1, dtype=index)
            return a
        def peak():
            return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
        matrix = {matrix}
        normbound.bound([[1]])
        with open("/proc/self/clear_refs", "w") as reset:
            reset.write("5")
        before = peak()
        assert normbound.bound(matrix).converged
        print((peak() - before) / 1024)""")
    assert float(growth) < 16
