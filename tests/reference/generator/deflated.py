"""Writes ../deflated.csv: θ, the floor and mean errors of the deflated estimator, and θ of the variant with one vector."""
import csv
import math
from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy import integrate, linalg, optimize, special, stats

DELTAS = [0.2, 0.1, 0.05, 0.02, 0.01, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12]
DRAWS = 2_000_000


def quad(function: Callable[[float], float], low: float, high: float) -> float:
    return float(integrate.quad(function, low, high, epsabs=0, epsrel=1e-10, limit=200)[0])


def j(theta: float, ell: float, v: float, spread: float = 0) -> float:
    """Integrates in log τ, where the features at the scales 1/θ and 1/θ³ are equally wide."""
    def room(log_tau: float) -> float:
        square = math.exp(2 * log_tau)
        ratio = math.sqrt((square + ell) / (1 + square))
        return (1 + square) * ((theta**-3 / ratio - ratio**2) / 3 - v)

    def integrand(log_tau: float) -> float:
        tau = math.exp(log_tau)
        return tau * math.erf(math.sqrt(max(room(log_tau), 0) / 2)) * math.exp(-(tau * spread) ** 2 / 2)

    first = -3 * math.log(theta) - 30
    if room(first) <= 0:
        return 0
    return math.sqrt(2 / math.pi) * quad(integrand, first, optimize.brentq(room, first, 10, xtol=1e-14))


def k(ell: float, v: float) -> float:
    return quad(lambda t: math.pow(1 + 2 * t * ell / v, -1.5) * math.exp(-t), 0, math.inf) / v


def peak(function: Callable[[float], float], low: float, high: float) -> float:
    found = optimize.minimize_scalar(lambda x: -function(x), bounds=(low, high), method="bounded", options={"xatol": 1e-5})
    return float(-found.fun)


def proved_risk(theta: float) -> float:
    def over_v(root_ell: float) -> float:
        ell = (root_ell / theta) ** 2
        most = 8 if ell == 0 else math.sqrt((1 / root_ell - root_ell**2) / 3)
        return peak(lambda root: j(theta, ell, (root / theta) ** 2) / math.sqrt(k(ell, (root / theta) ** 2)), 0, most)

    return max(over_v(0), peak(over_v, 0.2, 0.95))


def limiting_risk(theta: float) -> float:
    return peak(lambda root: root / theta * j(theta, 0, (root / theta) ** 2, spread=root / theta), 0, 8)


def theta_for(risk: Callable[[float], float], delta: float) -> float:
    limit = (3 * delta) ** (-1 / 3)
    return float(optimize.brentq(lambda theta: math.log(risk(theta) / delta), max(1.02, 0.8 * limit), 1.1 * limit, rtol=1e-10))


def statistics(values: Any, random: np.random.Generator) -> Any:
    """Draws of T/θ for a diagonal matrix, with D from the Gram determinant."""
    first = values * random.standard_normal((DRAWS, len(values)))
    second = values * random.standard_normal((DRAWS, len(values)))
    squares = (first**2).sum(axis=1)
    ratio = np.sqrt(((values * first) ** 2).sum(axis=1) / squares)
    across = (second**2).sum(axis=1) - (first * second).sum(axis=1) ** 2 / squares
    return np.cbrt(ratio**3 + 3 * ratio * across)


def main() -> None:
    rows: list[list[Any]] = [["quantity", "delta", "spectrum", "value", "standard_error"]]
    for delta in DELTAS:
        one_vector = (2 * math.sqrt(2) * special.erfinv(delta)) ** -0.5
        found = {"theta": theta_for(proved_risk, delta), "floor": theta_for(limiting_risk, delta), "one_vector": one_vector}
        rows += [[name, delta, "", f"{value:.9g}", ""] for name, value in found.items()]

    hilbert = linalg.svdvals(linalg.hilbert(100))[:20]
    spectra = {"hilbert": hilbert / hilbert[0], "1;0.3": [1, 0.3], "1;0.1x10": [1] + 10 * [0.1], "1;0.5x10": [1] + 10 * [0.5]}
    theta = theta_for(proved_risk, 0.05)
    random = np.random.default_rng(0)
    for name, values in spectra.items():
        estimates = theta * statistics(np.array(values), random)
        for quantity, draws in (("mean_error", abs(estimates - 1)), ("risk", 1.0 * (estimates < 1))):
            rows.append([quantity, 0.05, name, f"{draws.mean():.9g}", f"{stats.sem(draws):.2g}"])

    with open(Path(__file__).parents[1] / "deflated.csv", "w", newline="") as table:
        csv.writer(table, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
