"""What the calls return."""
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from . import _abi
from ._arrays import Array

# Each word's place is its number in normbound.h.
Guarantee = Literal["none", "declared", "probable", "certain"]
Stop = Literal["budget", "tolerance", "precision", "stalled", "decided"]
Verdict = Literal["undecided", "at-most", "above"]


@dataclass(frozen=True)
class Estimate:
    """An interval around the spectral norm.

    Attributes:
        lower: The norm is at least this.
        upper: This is too low with probability at most delta.
        delta: As it was asked for.
        guarantee: What upper rests on. "certain": no chance is involved. "probable": a proof. "declared": a proof, if
            your functions are as precise as they were declared or measured to be. "none": no proof.
        converged: Whether upper <= (1 + tolerance) * lower. The interval holds either way.
        products: The products with the matrix or its transpose that were made.
        seed: Repeats this result.
        rounds: The rounds that were made, each a product with the matrix and one with its transpose.
        stop: Why the work stopped.
        vector: If it was asked for, a unit x with |Ax| >= lower.
    """

    lower: float
    upper: float
    delta: float
    guarantee: Guarantee
    converged: bool
    products: int
    seed: int
    rounds: int
    stop: Stop
    vector: Array | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Decision:
    """Whether the norm is at most a limit, with the interval as it stood when that was known."""

    verdict: Verdict
    limit: float
    estimate: Estimate

    def __bool__(self) -> bool:
        raise TypeError('A decision has three outcomes, so it is not true or false. Test verdict == "at-most".')


class Interval(NamedTuple):
    lower: float
    upper: float


@dataclass(frozen=True)
class Condition:
    """An interval around the 2-norm condition number, and one around each of the two singular values.

    upper is infinite if there is no bound, as for a singular matrix. The other attributes are those of an Estimate.
    """

    lower: float
    upper: float
    delta: float
    guarantee: Guarantee
    converged: bool
    solves: int
    seed: int
    stop: Stop
    largest: Interval
    smallest: Interval


def estimate_of(result: _abi.Result, vector: Array | None = None) -> Estimate:
    return Estimate(
        result.lower, result.upper, result.delta, get_args(Guarantee)[result.guarantee], bool(result.converged),
        result.products, result.seed, result.rounds, get_args(Stop)[result.stop], vector)


def decision_of(result: _abi.Result, limit: float) -> Decision:
    return Decision(get_args(Verdict)[result.verdict], limit, estimate_of(result))


def condition_of(result: _abi.Result) -> Condition:
    return Condition(
        result.lower, result.upper, result.delta, get_args(Guarantee)[result.guarantee], bool(result.converged),
        result.products, result.seed, get_args(Stop)[result.stop],
        Interval(result.largest_lower, result.largest_upper), Interval(result.smallest_lower, result.smallest_upper))
