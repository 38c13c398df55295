"""Whether this machine can run the compiled parts. They would abort the process if it cannot."""
import ctypes
import os
import sys

LEAST_GLIBC = (2, 34)

# Each feature's place in glibc's copy of CPUID, as <sys/platform/x86.h> numbers them: leaf, register and bit.
FEATURES = {"AVX2": (1, 1, 5), "BMI1": (1, 1, 3), "BMI2": (1, 1, 8), "FMA": (0, 2, 12), "MOVBE": (0, 2, 22),
            "LZCNT": (2, 2, 5)}


class CpuidLeaf(ctypes.Structure):
    _fields_ = [("present", ctypes.c_uint32 * 4), ("usable", ctypes.c_uint32 * 4)]


def obstacle() -> str | None:
    """A sentence that says why NormBound cannot run here, or None if it can."""
    return platform_obstacle() or processor_obstacle()


def platform_obstacle() -> str | None:
    this = other_platform()
    if this is None:
        return None
    return f"NormBound is built only for Linux on x86-64 with glibc {dotted(LEAST_GLIBC)} or later, and this is {this}."


def processor_obstacle() -> str | None:
    get_leaf = ctypes.CDLL(None)["__x86_get_cpuid_feature_leaf"]
    get_leaf.restype = ctypes.POINTER(CpuidLeaf)
    for name, (leaf, register, bit) in FEATURES.items():
        if not get_leaf(leaf).contents.usable[register] & (1 << bit):
            return f"NormBound needs a processor with AVX2 and its companions, and this one does not offer {name}."
    return None


def other_platform() -> str | None:
    if sys.platform != "linux":
        return sys.platform
    if os.uname().machine != "x86_64":
        return f"Linux on {os.uname().machine}"
    if ctypes.sizeof(ctypes.c_void_p) != 8:
        return "a 32-bit Python"
    version = glibc_version()
    if version is None:
        return "Linux without glibc"
    return f"glibc {dotted(version)}" if version < LEAST_GLIBC else None


def glibc_version() -> tuple[int, int] | None:
    try:
        major, minor = (os.confstr("CS_GNU_LIBC_VERSION") or "").removeprefix("glibc ").split(".")[:2]
        return int(major), int(minor)
    except (OSError, ValueError):
        return None


def dotted(version: tuple[int, int]) -> str:
    return f"{version[0]}.{version[1]}"
