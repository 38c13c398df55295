"""Counterbalance's worst-case bounds (theorem, floor, sharp), in SciPy."""
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, optimize, special

# A float or an array of them.
Real = Any
Function = Callable[[Real], Real]

_X, _W = special.roots_legendre(64)
_X, _W = (_X + 1) / 2, _W / 2


def chi1(x: Real) -> Real:
    return special.erf(np.sqrt(np.maximum(x, 0) / 2))


def maximise(f: Function, a: float, b: float, points: int = 25) -> float:
    xs = np.linspace(a, b, points)
    values = [f(x) for x in xs]
    i = int(np.argmax(values))
    bracket = xs[max(i - 1, 0)], xs[min(i + 1, points - 1)]
    best = optimize.minimize_scalar(
        lambda x: -f(x), bounds=bracket, method="bounded", options={"xatol": 1e-9 * (b - a)})
    return float(max(-best.fun, values[i]))


def convolve(f: Function, r: float, kink: float = np.inf) -> float:
    """Integral over [0, r] of f(t) p1(r - t), by t = r sin^2."""
    split = np.arcsin(np.sqrt(min(1, kink / r)))
    total = 0.0
    for a, b in ((0, split), (split, np.pi / 2)):
        if b > a:
            angle = a + (b - a) * _X
            t = r * np.sin(angle) ** 2
            total += (b - a) * np.sum(_W * f(t) * np.exp((t - r) / 2) * np.sin(angle))
    return float(total * np.sqrt(2 * r / np.pi))


def quad(f: Function, end: float) -> float:
    return float(integrate.quad(f, 0, end, epsabs=0, epsrel=1e-11, limit=200)[0])


def g_low(s: float, c: float) -> float:
    def integrand(v: float) -> Real:
        return chi1(c * (s - v * v) / (1 - s + v * v)) * np.exp(-v * v / (2 + 2 * c))
    return float(np.sqrt(2 * (1 + c) / np.pi) * quad(integrand, np.sqrt(s)))


def g_middle(s: float, c: float) -> float:
    def density(w: float) -> Real:
        z = w * (1 - c) / (4 * c)
        return np.exp(abs(z) - w * (1 + c) / (4 * c)) * special.i0e(z) / (2 * np.sqrt(c))
    return quad(lambda t: chi1(c * t / (1 - t)) * density(s - t), s)


def theorem(theta: float) -> float:
    s = theta ** -2
    return max(maximise(lambda c: g_low(s, c), 1e-6 * s, s), maximise(lambda c: g_middle(s, c), s, 6), s * s / 8)


def floor(theta: float) -> float:
    s = theta ** -2
    return maximise(lambda c: convolve(lambda t: chi1(c * t / (1 - t)), s - c), 1e-3 * s, 0.9 * s)


def sharp_at(theta: float, u: float) -> float:
    s = theta ** -2

    def envelope(t: Real) -> Real:
        return np.where(u * t <= 1, t, (u * t + 1) ** 2 / (4 * u))

    def term(r: float, c: float) -> Real:
        return np.exp(u * (s - r - c)) * convolve(lambda t: chi1(c * envelope(t) / (1 - t)), r, 1 / u)

    return maximise(lambda r: maximise(lambda c: term(r, c), 1e-6 / u, 0.5 / u, 3), s / 12, s, 12)


def sharp(theta: float) -> float:
    best = optimize.minimize_scalar(
        lambda k: sharp_at(theta, k * theta ** 2), bounds=(1.2, 3), method="bounded", options={"xatol": 1e-5})
    return float(best.fun)


def theta_for(bound: Callable[[float], float], delta: float) -> float:
    guess = (0.1925 / delta) ** (1 / 3)
    return float(optimize.brentq(
        lambda t: np.log(bound(t) / delta), max(1.0001, 0.98 * guess), 1.7 * guess, rtol=1e-12))
