"""What the tests share. A seeded interval at the default delta misses its norm for one seed in a million."""
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

import normbound

REPOSITORY = Path(__file__).resolve().parents[2]
SEED = int(os.environ.get("NORMBOUND_SEED", "1"))

# Only a hang takes this long.
PATIENCE_SECONDS = 120


def gaussian(rows, columns, dtype=np.float64):
    generator = np.random.default_rng([SEED, rows, columns])
    entries = generator.standard_normal((rows, columns))
    if np.dtype(dtype).kind == "c":
        entries = entries + 1j * generator.standard_normal((rows, columns))
    return entries.astype(dtype)


def norm_of(array):
    return np.linalg.norm(np.asarray(array).astype(np.complex128), 2)


def functions_of(array, **settings):
    return normbound.operator(array.shape, lambda x: array @ x, lambda y: array.conj().T @ y, **settings)


def assert_holds(interval, value, error=1e-13):
    """The error is that of the reference value."""
    assert interval.guarantee != "none"
    assert interval.lower <= value * (1 + error)
    assert interval.upper >= value * (1 - error)


def assert_tight(interval, value, error=1e-13):
    assert_holds(interval, value, error)
    assert interval.converged
    assert interval.upper <= 1.01 * interval.lower


def run_script(*parts, **environment):
    """Runs code in a new interpreter, which must end well and print no error, and returns what it printed."""
    code = "\n".join(["import numpy as np, normbound", *map(textwrap.dedent, parts)])
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=PATIENCE_SECONDS,
                          env={**os.environ, **environment})
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()
