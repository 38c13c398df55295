"""Operators that are known by their products."""
import traceback
import weakref
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.ndimage
from scipy.sparse.linalg import LinearOperator, aslinearoperator, svds
from support import SEED, assert_holds, assert_tight, functions_of, gaussian, norm_of

import normbound

A = gaussian(60, 40)
NORM = norm_of(A)
SMALL_BUDGETS = [{"products": 2}, {"rounds": 1},
                 {"method": "counterbalance"}, {"method": "deflated"}, {"method": "dixon"}]


def pair(matvec=lambda x: A @ x, rmatvec=lambda y: A.T @ y, **settings):
    return normbound.operator(A.shape, matvec, rmatvec, **settings)


@pytest.mark.parametrize("dtype", ["float64", "float32", "complex128", "complex64"])
@pytest.mark.parametrize("wrap", [
    functions_of,
    aslinearoperator,
    lambda a: functions_of(a, dtype=a.dtype),
    lambda a: SimpleNamespace(shape=a.shape, matvec=lambda x: a @ x, rmatvec=lambda y: a.conj().T @ y)])
def test_an_operator_is_bounded_and_has_a_vector(wrap, dtype):
    matrix = gaussian(50, 31, dtype)
    norm = normbound.bound(wrap(matrix), seed=SEED, vector=True)
    assert norm.guarantee == "declared"
    assert_tight(norm, norm_of(matrix))
    assert np.linalg.norm(matrix @ norm.vector) >= norm.lower


@pytest.mark.parametrize("dtype", [None, "float32", "complex128"])
@pytest.mark.parametrize("is_transposed", [False, True])
def test_an_operator_between_real_and_complex_vectors_keeps_its_real_side(dtype, is_transposed):
    matrix = gaussian(9, 12, complex)
    inverse = np.linalg.pinv(np.vstack([matrix.real, matrix.imag]))
    functions = [lambda x: matrix @ (x if dtype == "float32" else x.real), lambda y: (matrix.conj().T @ y).real]
    solvers = [lambda b: inverse @ np.r_[b.real, b.imag], lambda b: [1, 1j] @ (inverse.T @ b).reshape(2, -1)]
    order = -1 if is_transposed else 1
    mixed = normbound.operator(matrix.shape[::order], *functions[::order], dtype=dtype)
    values = 1 / np.linalg.svd(inverse, compute_uv=False)

    norm = normbound.bound(mixed, seed=SEED, vector=True)
    assert_tight(norm, values.max())
    assert np.iscomplexobj(norm.vector) == is_transposed
    assert np.linalg.norm(mixed.matvec(norm.vector)) >= norm.lower
    assert_tight(normbound.condition(mixed, seed=SEED), values.max() / values.min())
    assert_tight(normbound.condition(mixed, *solvers[::order], seed=SEED), values.max() / values.min())


@pytest.mark.parametrize("dtype", [None, "complex128"])
def test_a_transpose_that_drops_imaginary_parts_is_refused(dtype):
    matrix = gaussian(9, 12, complex)
    with pytest.raises(normbound.TransposeError, match="dtype=float"):
        normbound.bound(normbound.operator((9, 12), matrix.dot, lambda y: (matrix.conj().T @ y).real, dtype=dtype))


def test_a_real_side_that_turns_complex_makes_the_operator_complex():
    matrix, calls = gaussian(9, 12, complex), []

    def rmatvec(y):
        calls.append(y)
        return np.zeros(12) if len(calls) == 1 else matrix.conj().T @ y

    turning = normbound.operator(matrix.shape, matrix.dot, rmatvec, dtype=float)
    assert_tight(normbound.bound(turning, seed=SEED), norm_of(matrix))


def test_scipy_takes_our_operator():
    assert svds(aslinearoperator(pair()), k=1)[1][0] == pytest.approx(NORM)


@pytest.mark.parametrize("shaped", [
    list, lambda y: y[:, None], lambda y: y.reshape(-1, 4), lambda y: np.repeat(y, 2)[::2]])
def test_a_product_may_have_any_shape_of_its_size(shaped):
    assert_tight(normbound.bound(pair(lambda x: shaped(A @ x), lambda y: shaped(A.T @ y)), seed=SEED), NORM)


def test_a_function_may_change_its_argument_and_keep_it():
    kept = []

    def double(x):
        x *= 2
        kept.append((x, x.copy()))
        return x

    assert_tight(normbound.bound(normbound.operator((9, 9), double, double), seed=SEED), 2)
    assert all(np.array_equal(*both) for both in kept)


def test_a_function_may_call_the_library():
    def scale(x):
        return normbound.bound([[3]], delta=0, seed=SEED).upper * x

    assert_tight(normbound.bound(normbound.operator((5, 5), scale, scale), seed=SEED), 3, error=1e-12)


def test_the_products_are_counted_and_keep_to_the_budget():
    calls = []
    norm = normbound.bound(pair(lambda x: calls.append(1) or A @ x, lambda y: calls.append(1) or A.T @ y), products=10)
    assert (norm.products, len(calls), norm.stop, norm.converged) == (10, 10, "budget", False)


def test_matmat_is_used_only_if_it_is_asked_for():
    class WrongBlocks(LinearOperator):
        def _matvec(self, x):
            return A @ x

        def _rmatvec(self, y):
            return A.T @ y

        def _matmat(self, x):
            raise AssertionError

        _rmatmat = _matmat

    assert_tight(normbound.bound(WrongBlocks(float, A.shape), seed=SEED), NORM)


@pytest.mark.parametrize("dtype", ["float64", "float32", "complex128"])
def test_blocks_make_fewer_rounds(dtype):
    matrix = gaussian(300, 200, dtype)
    blocks = functions_of(matrix, dtype=dtype, matmat=lambda x: matrix @ x, rmatmat=lambda y: matrix.conj().T @ y)
    norm = normbound.bound(blocks, seed=SEED)
    assert_tight(norm, norm_of(matrix))
    assert norm.rounds < normbound.bound(functions_of(matrix, dtype=dtype), seed=SEED).rounds


@pytest.mark.parametrize("budget", [{}, *SMALL_BUDGETS])
@pytest.mark.parametrize("scale", [0, 0.5, 1.001, -1])
def test_a_wrong_transpose_is_refused(scale, budget):
    with pytest.raises(normbound.TransposeError, match="Fix the transpose"):
        normbound.bound(pair(rmatvec=lambda y: scale * (A.T @ y)), seed=SEED, **budget)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("call", [normbound.bound, lambda a: normbound.decide(a, 1)])
def test_a_matvec_of_zeros_is_checked_against_its_transpose(call, dtype):
    with pytest.raises(normbound.TransposeError):
        call(pair(matvec=lambda x: np.zeros(60, dtype)))


def test_the_zero_operator_has_the_norm_zero():
    assert normbound.bound(functions_of(np.zeros((4, 3)))).upper == 0


def test_a_transpose_that_does_not_conjugate_is_refused():
    matrix = gaussian(20, 20, complex)
    with pytest.raises(normbound.TransposeError, match="conjugate"):
        normbound.bound(normbound.operator((20, 20), lambda x: matrix @ x, lambda y: matrix.T @ y), seed=SEED)


def test_a_transpose_that_is_wrong_only_at_the_edges_is_refused():
    kernel = abs(gaussian(5, 5))
    blur = normbound.operator((10_000, 10_000), lambda x: scipy.ndimage.convolve(x.reshape(100, 100), kernel),
                              lambda y: scipy.ndimage.correlate(y.reshape(100, 100), kernel))
    with pytest.raises(normbound.TransposeError, match="edges"):
        normbound.bound(blur, seed=SEED)


@pytest.mark.parametrize("one_way", [
    pair(rmatvec=None), LinearOperator(A.shape, lambda x: A @ x),
    SimpleNamespace(shape=A.shape, matvec=lambda x: A @ x)])
def test_a_missing_transpose_leaves_only_vanilla(one_way):
    for call in (normbound.bound, normbound.condition, lambda a: normbound.decide(a, 1)):
        with pytest.raises(normbound.TransposeError, match="no rmatvec.*Supply one"):
            call(one_way)
    assert_holds(normbound.bound(one_way, method="vanilla", seed=SEED), NORM)


@pytest.mark.parametrize("precision", [None, 1e-15])
@pytest.mark.parametrize("returned", ["float32", "float64"])
def test_single_precision_is_found_whatever_is_claimed(returned, precision):
    """The interval is asked to be narrower than the errors, so that it would miss if they were overlooked."""
    single = A.astype("float32")
    rounding = pair(lambda x: (single @ x.astype("float32")).astype(returned),
                    lambda y: (single.T @ y.astype("float32")).astype(returned), precision=precision)
    norm = normbound.bound(rounding, tolerance=1e-10, seed=SEED)
    assert_holds(norm, norm_of(single))
    assert norm.upper > norm.lower * (1 + 1e-8)


def test_half_precision_is_allowed_for():
    halves = pair(lambda x: (A @ x).astype("float16"), lambda y: (A.T @ y).astype("float16"))
    assert_holds(normbound.bound(halves, seed=SEED), NORM)


def test_products_that_underflow_in_half_precision_are_refused():
    def tiny(x):
        return (1e-9 * x).astype("float16")

    with pytest.raises(ArithmeticError, match="underflow in float16"):
        normbound.bound(normbound.operator((9, 9), tiny, tiny))


@pytest.mark.parametrize("matvec", [lambda x: A @ x + 1, lambda x: np.maximum(A @ x, 0)])
def test_a_function_that_is_not_linear_gets_no_guarantee_and_no_verdict(matvec):
    with pytest.warns(normbound.NoGuaranteeWarning, match="linear"):
        assert normbound.bound(pair(matvec), seed=SEED).guarantee == "none"
    with pytest.warns(normbound.NoGuaranteeWarning):
        assert normbound.decide(pair(matvec), 1e30, seed=SEED).verdict == "undecided"


@pytest.mark.parametrize("error", [
    KeyError("mine"), KeyboardInterrupt(), SystemExit(3), StopIteration(), MemoryError()])
@pytest.mark.parametrize("good_calls", [0, 7])
def test_an_exception_comes_out_as_itself_with_its_traceback(error, good_calls):
    calls = []

    def failing(x):
        calls.append(x)
        if len(calls) > good_calls:
            raise error
        return A @ x

    with pytest.raises(type(error)) as caught:
        normbound.bound(pair(failing))
    assert caught.value is error
    assert traceback.extract_tb(caught.tb)[-1].name == "failing"
    assert len(calls) == good_calls + 1


@pytest.mark.parametrize("product, error, says", [
    (None, TypeError, "matvec must return its product"),
    ((np.ones(60), 0), TypeError, "one array, but returned a tuple"),
    (np.ones(59), ValueError, "matvec must return 60 numbers"),
    (np.ones(60, int), TypeError, "floating-point"),
    ("text", TypeError, "floating-point"),
    (np.full(60, np.nan), ValueError, "NaN"),
    (np.full(60, np.inf), ValueError, "infinite")])
def test_a_bad_product_is_refused(product, error, says):
    with pytest.raises(error, match=says):
        normbound.bound(pair(lambda x: product))


def test_a_call_keeps_nothing_of_its_matrix():
    for wrap in (lambda a: a, functions_of):
        matrix = gaussian(5, 5)
        alive = weakref.ref(matrix)
        normbound.bound(wrap(matrix))
        del matrix
        assert alive() is None
