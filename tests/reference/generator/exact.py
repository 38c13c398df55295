"""Exact risks on one spectrum: squared singular values `lam`, the largest 1, with multiplicities `m`."""
import numpy as np
from numpy.typing import NDArray
from scipy import integrate, optimize

Array = NDArray[np.float64]


def below_zero(w: Array, m: Array) -> float:
    """P(sum of w chi2(m) <= 0): Imhof's integral by the trapezoid rule in log u."""
    step = min(0.05, float(m.sum()) ** -0.5)  # the integrand changes sign about sqrt(m) times
    z = np.exp(np.arange(-60, 60, step))[:, None] * w / np.abs(w).max()
    return float(0.5 - step / np.pi * np.sum(np.sin(np.arctan(z) @ m / 2) * np.exp(-np.log1p(z * z) @ m / 4)))


def invert(x: float, w: Array, m: Array, cdf: bool) -> float:
    """Density or CDF of sum of w chi2(m), w > 0: the Bromwich integral on a hyperbola through the saddle point."""
    def slope(z: float) -> float:
        return float(x - (m * w / (1 + 2 * z * w)).sum() - (1 / z if cdf else 0))

    left = 0 if cdf else -1 / (2 * w.max())
    saddle = optimize.brentq(slope, left + 1e-13, (m.sum() / 2 + 2) / x, rtol=1e-14, xtol=1e-300)
    curvature = (2 * m * (w / (1 + 2 * saddle * w)) ** 2).sum() + (saddle ** -2 if cdf else 0)
    width = min(curvature ** -0.5, saddle - left)
    step = 0.01
    t = np.arange(0, 14, step)
    z = saddle + width * (1j * np.sinh(t) - (np.cosh(t) - 1) / 2)
    dz = width * (1j * np.cosh(t) - np.sinh(t) / 2)
    f = (np.exp(z * x - np.log1p(2 * z[:, None] * w) @ m / 2) / (z if cdf else 1) * dz).imag
    return float(step / np.pi * (f.sum() - f[0] / 2))


def counterbalance(theta: float, lam: Array, m: Array, tol: float = 1e-9) -> float:
    s = theta ** -2
    if lam.min() >= s:
        return 0.0

    def integrand(angle: float, a: float, b: float) -> float:
        t = a + (b - a) * np.sin(angle) ** 2
        return float(below_zero(lam * (lam - t), m) * invert(s - t, lam, m, False) * (b - a) * np.sin(2 * angle))

    kinks = sorted({lam.min(), s, *(v for v in lam if 1e-9 * s < v < s)})
    return float(sum(integrate.quad(integrand, 0, np.pi / 2, args=piece, epsabs=1e-13, epsrel=tol, limit=100)[0]
                     for piece in zip(kinks, kinks[1:])))


def vanilla(theta: float, lam: Array, m: Array) -> float:
    return invert(theta ** -2, lam, m, True) ** 3


def dixon(theta: float, lam: Array, m: Array) -> float:
    return invert(theta ** -4, lam * lam, m, True) * invert(theta ** -2, lam, m, True)
