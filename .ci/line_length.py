"""Fails if a line of C#, F#, C or the Python that users see has more characters than .editorconfig allows."""

import os
import re
import subprocess
import sys
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
PATTERNS = ("*.cs", "*.fs", "*.fsx", "*.c", "*.h", "python/*.py", "samples/*.py", "bench/*.py", "tests/Releases/*.py")


def read_limit() -> int:
    settings = (REPOSITORY / ".editorconfig").read_text(encoding="utf-8")
    match = re.search(r"^max_line_length = (\d+)$", settings, re.MULTILINE)
    if match is None:
        sys.exit(".editorconfig sets no max_line_length.")
    return int(match.group(1))


def tracked_sources() -> list[str]:
    listing = subprocess.check_output(["git", "ls-files", "-z", *PATTERNS], cwd=REPOSITORY)
    return [os.fsdecode(name) for name in listing.split(b"\0") if name]


def main() -> int:
    limit = read_limit()
    names = tracked_sources()
    too_long = 0
    for name in names:
        # The encoding is named so that θ counts as one character in any locale.
        text = (REPOSITORY / name).read_text(encoding="utf-8-sig")
        for number, line in enumerate(text.split("\n"), start=1):
            if len(line) > limit:
                print(f"{name}:{number}: {len(line)} characters")
                too_long += 1

    print(f"Lines over {limit} characters in {len(names)} files: {too_long}")
    return 1 if too_long else 0


if __name__ == "__main__":
    sys.exit(main())
