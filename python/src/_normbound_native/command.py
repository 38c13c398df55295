"""The `normbound` command, which hands its process over to the native tool."""
import os
import sys

from . import TOOL
from .machine import obstacle

# The tool's own status for anything that it cannot do.
BAD_INPUT = 2


def main() -> int:
    reason = obstacle()
    if reason is None:
        try:
            os.execv(TOOL, [str(TOOL), *sys.argv[1:]])
        except OSError as error:
            reason = f"cannot start {TOOL}: {error.strerror}."
    print(f"error: {reason}", file=sys.stderr)
    return BAD_INPUT
