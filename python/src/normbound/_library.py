"""Loads the native library on first use, and again in each forked child."""
import ctypes
import os
import signal
import threading
from pathlib import Path

from _normbound_native import LIBRARY
from _normbound_native.machine import obstacle

from . import _abi

CLOSE_ON_EXEC = 1
ROOM_FOR_SIGACTION = 256

# Under a limit on the address space, .NET reserves half of it for its heap, and about this much for its threads.
BYTES_BESIDE_HEAP = 400e6


class Loader:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.loaded: ctypes.CDLL | None = None
        self.was_used = False

    def get(self) -> ctypes.CDLL:
        if self.loaded is None:
            with self.lock:
                self.loaded = self.loaded or self.load()
        return self.loaded

    def forget(self) -> None:
        """A forked child has its parent's runtime without the threads, so it must start one of its own."""
        self.lock = threading.Lock()
        self.loaded = None

    def load(self) -> ctypes.CDLL:
        reason = obstacle()
        if reason is not None:
            raise RuntimeError(reason)
        require_address_space()
        path = private_copy() if self.was_used else str(LIBRARY)
        self.was_used = True
        library = ctypes.CDLL(path)
        if start(library) < _abi.VERSION:
            raise RuntimeError(f"{LIBRARY} is older than the Python package. Install normbound again.")
        _abi.declare(library)
        return library


def start(library: ctypes.CDLL) -> int:
    """Returns the version. The first call starts the runtime, which would leave SIGPIPE ignored."""
    sigaction = ctypes.CDLL(None).sigaction
    before = ctypes.create_string_buffer(ROOM_FOR_SIGACTION)
    sigaction(signal.SIGPIPE, None, before)
    try:
        return int(library.nb_abi_version())
    finally:
        sigaction(signal.SIGPIPE, before, None)


def require_address_space() -> None:
    """The runtime ends the process if it cannot start."""
    # Windows lacks this module, and has been refused by now.
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    needed = 2 * (used + BYTES_BESIDE_HEAP)
    if limit < needed:
        raise MemoryError(f"The address space is limited to {limit / 1e9:.3g} GB (ulimit -v), and NormBound needs "
                          f"{needed / 1e9:.3g} GB to start in this process. Raise the limit.")


def private_copy() -> str:
    """The path of a copy in memory, which the system loads as another library."""
    # Not every build of Python has os.memfd_create. The file stays open, so that no later copy gets the same path.
    descriptor = ctypes.CDLL(None, use_errno=True).memfd_create(LIBRARY.name.encode(), CLOSE_ON_EXEC)
    if descriptor < 0:
        raise OSError(ctypes.get_errno(), "NormBound cannot start after a fork here. Use the start method 'spawn'")
    with open(descriptor, "wb", closefd=False) as copy:
        copy.write(LIBRARY.read_bytes())
    return f"/proc/{os.readlink('/proc/self')}/fd/{descriptor}"


LOADER = Loader()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=LOADER.forget)
