"""Usage: references.py NORMBOUND

Checks that every link in the manual leads to a file and a heading, that every page which the code names exists, and
that the reference has every option of every command.
"""
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from pages import FENCED, REPOSITORY, all_pages

COMMANDS = REPOSITORY / "docs" / "reference" / "commands.md"
LINK = re.compile(r"\]\((?!https://)([^)#\s]*)#?([^)\s]*)\)")
HEADING = re.compile(r"^#+ (.*)$", re.MULTILINE)


def prose_of(page: Path) -> str:
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in HEADING.findall(prose_of(page))}


def broken_links() -> Iterator[str]:
    for page in [*all_pages(), REPOSITORY / "tests" / "reference" / "README.md"]:
        for name, anchor in LINK.findall(prose_of(page)):
            target = page.parent / name if name else page
            if not target.exists():
                yield f"{page}: there is no {name}."
            elif anchor and anchor not in anchors_of(target):
                yield f"{page}: {target.name} has no heading #{anchor}."


def pages_missing_for_the_code() -> Iterator[str]:
    search = ["git", "grep", "--only-matching", "--extended-regexp", r"docs/[a-z/-]+\.md"]
    for match in subprocess.check_output(search, cwd=REPOSITORY, text=True).splitlines():
        source, _, page = match.partition(":")
        if not (REPOSITORY / page).exists():
            yield f"{source}: there is no {page}."


def missing_options(tool: str) -> Iterator[str]:
    def terms_in_help(pattern: str, *command: str) -> list[str]:
        terms = re.findall(pattern, subprocess.check_output([tool, *command, "--help"], text=True), re.MULTILINE)
        if not terms:
            raise SystemExit(f"Nothing in the help of normbound {' '.join(command)} matches {pattern}.")
        return terms

    reference = COMMANDS.read_text(encoding="utf-8")
    for command in terms_in_help(r"^  ([a-z]+)  "):
        for option in terms_in_help(r"^  (--[a-z-]+)", command):
            if not re.search(f"`{option}[` ]", reference):
                yield f"{COMMANDS}: {command} {option} is not described."


def main() -> int:
    faults = [*broken_links(), *pages_missing_for_the_code(), *missing_options(sys.argv[1])]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
