"""The settings and the results of bound, decide and condition."""
import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sparse
import scipy.stats
from scipy.sparse.linalg import splu, spsolve
from support import SEED, assert_holds, assert_tight, functions_of, gaussian, norm_of

import normbound

A = gaussian(60, 40)
NORM = norm_of(A)


def test_a_fresh_seed_is_returned_and_repeats_its_result():
    first, second = normbound.bound(A), normbound.bound(A)
    assert first.seed != second.seed
    assert normbound.bound(A, seed=first.seed) == first


def test_results_are_immutable_and_can_be_pickled():
    for result in (normbound.bound(A), normbound.decide(A, 1), normbound.condition(A)):
        assert pickle.loads(pickle.dumps(result)) == result
        with pytest.raises(AttributeError):
            result.upper = 0


def test_the_settings_take_effect():
    fine = normbound.bound(A, delta=np.float32(0.5) ** 30, tolerance=1e-7, seed=np.int64(SEED))
    assert fine.delta == 0.5 ** 30
    assert fine.lower <= NORM <= fine.upper <= fine.lower * (1 + 1e-7)
    assert normbound.bound(A, rounds=2).rounds == 2


@pytest.mark.parametrize("method", ["counterbalance", "deflated", "vanilla", "dixon"])
def test_the_other_methods_make_three_products(method):
    norm = normbound.bound(A, method=method, seed=SEED)
    assert norm.products == 3
    assert_holds(norm, NORM)


@pytest.mark.parametrize("wrap", [np.asarray, functions_of])
def test_the_upper_end_fails_about_as_often_as_delta_allows(wrap):
    """After one round on one value over many equal ones, the risk is nearly delta.

    A risk from delta / 2 to delta fails each side once in a million runs at most. One of 0.13 or of 0.03 is found 999
    times in 1,000.
    """
    delta, draws, false_alarm = 0.1, 10_000, 1e-6
    rotation = np.linalg.qr(gaussian(100, 100))[0]
    matrix = wrap(rotation * np.r_[1, np.full(99, 0.5)] @ rotation.T)
    seeds = range(SEED * draws, (SEED + 1) * draws)
    failures = sum(normbound.bound(matrix, delta, seed=seed, products=2).upper < 1 for seed in seeds)
    assert failures >= scipy.stats.binom.ppf(false_alarm, draws, delta / 2)
    assert failures <= scipy.stats.binom.isf(false_alarm, draws, delta)


@pytest.mark.parametrize("wrap", [np.asarray, functions_of])
@pytest.mark.parametrize("share, verdict", [(1.001, "at-most"), (0.999, "above"), (0, "above")])
def test_decide_says_on_which_side_the_norm_is(wrap, share, verdict):
    decision = normbound.decide(wrap(A), limit=share * NORM, seed=SEED)
    assert (decision.verdict, decision.limit, decision.estimate.stop) == (verdict, share * NORM, "decided")
    assert_holds(decision.estimate, NORM)


def test_a_decision_may_stay_open_and_is_no_boolean():
    decision = normbound.decide(np.eye(3), limit=1)
    assert decision.verdict == "undecided"
    with pytest.raises(TypeError, match="three outcomes"):
        bool(decision)


@pytest.mark.parametrize("shape", [(30, 30), (40, 20), (20, 40)])
@pytest.mark.parametrize("dtype", ["float64", "float32", "complex128", "complex64"])
@pytest.mark.parametrize("wrap", [np.asarray, np.asfortranarray, sparse.csr_array, sparse.csc_array, sparse.coo_array,
                                  functions_of])
def test_a_condition_number_is_bounded(wrap, dtype, shape):
    matrix = gaussian(*shape, dtype)
    values = scipy.linalg.svdvals(matrix.astype(complex))
    kappa = normbound.condition(wrap(matrix), seed=SEED)
    assert_tight(kappa, values[0] / values[-1], error=1e-10)
    assert kappa.largest.lower <= values[0] * (1 + 1e-13) and values[0] <= kappa.largest.upper
    assert kappa.smallest.lower <= values[-1] and values[-1] * (1 - 1e-10) <= kappa.smallest.upper


def test_a_singular_matrix_has_no_upper_end():
    assert normbound.condition(np.ones((3, 3))).upper == np.inf


@pytest.mark.parametrize("dtype", ["float64", "float32", "complex128"])
@pytest.mark.parametrize("wrap", [sparse.csc_array, lambda a: functions_of(a, dtype=a.dtype)])
def test_your_own_solver_is_used(wrap, dtype):
    matrix = gaussian(30, 30, dtype) + 12 * np.eye(30, dtype=dtype)
    factors = splu(sparse.csc_array(matrix))
    calls = []
    kappa = normbound.condition(wrap(matrix), lambda b: calls.append(b) or factors.solve(b),
                                lambda b: calls.append(b) or factors.solve(b, "H"), seed=SEED)
    assert_tight(kappa, np.linalg.cond(matrix.astype(complex)), error=1e-10)
    assert kappa.solves == len(calls)


def test_a_solver_may_rearrange_the_matrix():
    matrix = sparse.csr_array(([1.0, 5.0, 2.0, 4.0], [1, 0, 1, 1], [0, 3, 4]), shape=(2, 2))
    kappa = normbound.condition(matrix, lambda b: spsolve(matrix, b), lambda b: spsolve(matrix.T, b), seed=SEED)
    assert_tight(kappa, np.linalg.cond([[5, 3], [0, 4]]))


@pytest.mark.parametrize("solve", [lambda b: b, lambda b: 0 * b, lambda b: b * np.nan])
def test_a_wrong_solver_gives_no_false_interval(solve):
    matrix = gaussian(30, 30)
    kappa = normbound.condition(matrix, solve, solve, seed=SEED)
    assert kappa.lower <= np.linalg.cond(matrix) <= kappa.upper


def test_the_exception_of_a_solver_comes_out():
    with pytest.raises(ZeroDivisionError):
        normbound.condition(A, lambda b: 1 / 0, lambda b: 1 / 0)
