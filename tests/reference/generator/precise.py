"""The distributions, g and the Lanczos interval, in 40 digits."""
from collections.abc import Sequence
from typing import Any

import mpmath as mp

# A float or an mpmath number.
Real = Any

mp.mp.dps = 40


def show(x: Real, digits: int = 17) -> str:
    return str(mp.nstr(mp.mpf(x), digits))


def chi1(x: Real) -> Real:
    return mp.erf(mp.sqrt(x / 2))


def chi_square(k: int, x: float) -> Real:
    return mp.gammainc(mp.mpf(k) / 2, 0, mp.mpf(x) / 2, regularized=True)


def chi_square_density(k: int, x: float) -> Real:
    a, y = mp.mpf(k) / 2, mp.mpf(x) / 2
    return y ** (a - 1) * mp.exp(-y) / mp.gamma(a) / 2


def density(t: Real, a: Real) -> Real:
    if a == 0:
        return mp.exp(-t / 2) / mp.sqrt(2 * mp.pi * t)
    return mp.exp(-t * (1 + a) / (4 * a)) * mp.besseli(0, t * (1 - a) / (4 * a)) / (2 * mp.sqrt(a))


def distribution(t: Real, a: Real) -> Real:
    if a == 0:
        return chi1(t)
    return mp.quad(lambda w: density(w, a), [0] + [t * mp.mpf(10) ** -k for k in range(14, -1, -1)])


def quadratic_form(weights: Sequence[int], degrees: Sequence[int], x: int) -> Real:
    """The CDF: by Imhof's integral at 0, and elsewhere, for positive weights, by Talbot's inversion."""
    terms = list(zip(weights, degrees))

    def transform(z: Real) -> Real:
        return mp.fprod((1 + 2 * w * z) ** (-mp.mpf(m) / 2) for w, m in terms) / z

    if x == 0:
        return 0.5 + mp.quad(lambda u: mp.re(transform(1j * u)), [0, 0.1, 1, mp.inf]) / mp.pi
    return mp.invertlaplace(transform, x, method="talbot")


def g(theta: float, rho: float) -> Real:
    s, c = mp.mpf(theta) ** -2, mp.mpf(rho) - 1
    if rho >= 7:
        return s * s / 8

    def integrand(w: Real) -> Real:
        return chi1(c * (s - w) / (1 - s + w)) * (density(w, c) if c >= s else density(w / rho, 0)) if w < s else 0

    return mp.quad(integrand, [0, s / 100, s / 2, s])


def lanczos(n: int, delta: float, products: int) -> tuple[Real, Real]:
    """The interval for diag(1, ..., n) from the start (1, ..., 1), with no rounding margin."""
    previous, current, gammas = [0] * n, [1 / mp.sqrt(n)] * n, [0]
    for _ in range(products):
        w = [v * x - gammas[-1] * y for v, x, y in zip(range(1, n + 1), current, previous)]
        gammas.append(mp.norm(w))
        previous, current = current, [x / gammas[-1] for x in w]
    jacobi = mp.zeros(products + 1)
    for j in range(products):
        jacobi[j, j + 1] = jacobi[j + 1, j] = gammas[j + 1]
    lower = max(mp.eigsy(jacobi, eigvals_only=True))

    def excluded(sigma: Real) -> bool:
        p = [0, 1]
        for j in range(products):
            p.append((sigma * p[-1] - gammas[j] * p[-2]) / gammas[j + 1])
        return bool(max(sum(x * x for x in p[1::2]), sum(x * x for x in p[2::2])) * mp.pi * delta ** 2 > 2 * n)

    low, high = lower, lower * 1e9
    for _ in range(200):
        middle = (low + high) / 2
        low, high = (low, middle) if excluded(middle) else (middle, high)
    return lower, high
