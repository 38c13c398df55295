"""Usage: examples.py SCRATCH [--update] [PAGE]...

Follows each page of the manual as a reader would, and compares what the commands print with what the page shows.
The page on installing comes first. It packs a clone of HEAD, and installs from that into a home folder of its own.
The Python that runs this script must have the wheel, SciPy, PyTorch and its ONNX exporter.
With --update, output that differs is written into the page. A second run in the same SCRATCH keeps what was installed.
"""
import argparse
import difflib
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from pages import REPOSITORY, Block, all_pages, blocks_of

INSTALLING = REPOSITORY / "docs" / "install.md"
TASKS = REPOSITORY / "docs" / "tasks"
BEGIN_IN_CLONE = (REPOSITORY / "README.md", INSTALLING, TASKS / "check-the-paper.md", REPOSITORY / "docs/reference/c.md")
PROMPT = "$ "
SHOW_STATUS = "echo $?"
SHOWN_HOME = "/home/you"
SECONDS_FOR_A_PAGE = 1200

# CI runs as root, on too few cores, and with no network but loopback.
FOR_OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
}


@dataclass
class Step:
    """A shell command. `shown` is its output on the page, or None if the page leaves that out."""

    block: Block
    command: str
    shown: str | None = None
    printed: str = ""
    status: int = 0


def steps_of(block: Block) -> list[Step]:
    if block.file is not None:
        return [Step(block, f"printf %s {shlex.quote(block.code)} > {block.file}")]
    if block.language == "python":
        return [Step(block, f"python3 -c {shlex.quote(block.code)}")]
    if block.language == "sh":
        return [Step(block, line) for line in block.code.splitlines()]
    if block.language != "console":
        return []

    if not block.code.startswith(PROMPT):
        raise SystemExit(f"{block.place}: a console block must begin with '{PROMPT}'.")
    exchanges = ("\n" + block.code.rstrip("\n")).split("\n" + PROMPT)[1:]
    parts = [(exchange + "\n").partition("\n") for exchange in exchanges]
    return [Step(block, command, shown) for command, _, shown in parts]


def run(steps: list[Step], folder: Path, scratch: Path) -> None:
    """One shell runs them all, so that `cd`, `export` and `$?` carry over from one to the next."""
    record = new_folder(scratch / "record")
    script = ["last=0"]
    for number, step in enumerate(steps):
        name = shlex.quote(str(record / str(number)))
        script.append(f'(exit "$last"); {{ {step.command}\n}} > {name}.out 2>&1')
        script.append(f'last=$?; echo "$last" > {name}.status')

    home = scratch / "home"
    path = os.pathsep.join([str(home / ".dotnet" / "tools"), str(Path(sys.executable).parent), os.environ["PATH"]])
    # A reader's builds do not run the analysers, which CI=true turns on.
    environment = {**os.environ, **FOR_OPEN_MPI, "HOME": str(home), "PATH": path, "CI": ""}
    subprocess.run(["bash", "-c", "\n".join(script)], cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                   timeout=SECONDS_FOR_A_PAGE, check=True)
    for number, step in enumerate(steps):
        step.printed = (record / f"{number}.out").read_text(encoding="utf-8").replace(str(home), SHOWN_HOME)
        step.status = int((record / f"{number}.status").read_text())


def failures(steps: list[Step]) -> list[str]:
    """A command may fail only if the page goes on to show its status."""
    following = [step.command for step in steps[1:]] + [""]
    return [f"{step.block.place}: `{step.command}` exited with {step.status}:\n{step.printed}"
            for step, then in zip(steps, following) if step.status != 0 and then != SHOW_STATUS]


def differences(steps: list[Step]) -> list[str]:
    found = []
    for step in steps:
        if step.shown is not None and step.shown != step.printed:
            lines = difflib.unified_diff(step.shown.splitlines(True), step.printed.splitlines(True), "the page", "printed")
            found.append(f"{step.block.place}: `{step.command}` prints something else:\n{''.join(lines)}")
    return found


def update(page: Path, steps: list[Step]) -> None:
    lines = page.read_text(encoding="utf-8").splitlines(keepends=True)
    for block in reversed([block for block in blocks_of(page) if block.language == "console"]):
        first = block.line - 1
        exchanges = [f"{PROMPT}{step.command}\n{step.printed}" for step in steps if step.block == block]
        lines[first:first + block.code.count("\n")] = exchanges
    page.write_text("".join(lines), encoding="utf-8")


def follow(page: Path, scratch: Path, updating: bool) -> list[str]:
    """Returns what went wrong."""
    steps = [step for block in blocks_of(page) for step in steps_of(block)]
    compared = sum(step.shown is not None for step in steps)
    if page.parent == TASKS and compared == 0:
        return [f"{page}: a task must show some output."]
    if not steps:
        return []

    print(f"{page.relative_to(REPOSITORY)}: {len(steps)} steps, {compared} outputs", flush=True)
    run(steps, scratch / "normbound" if page in BEGIN_IN_CLONE else new_folder(scratch / "home" / "task"), scratch)
    if updating and not failures(steps):
        update(page, steps)
        return []
    return failures(steps) + differences(steps)


def new_folder(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("pages", type=Path, nargs="*")
    parser.add_argument("--update", action="store_true")
    arguments = parser.parse_intermixed_args()
    scratch = arguments.scratch.resolve()
    wanted = [page.resolve() for page in arguments.pages] or all_pages()
    pages = [page for page in wanted if page != INSTALLING]
    if not (scratch / "home").exists():
        (scratch / "home").mkdir(parents=True)
        subprocess.run(["git", "clone", "--quiet", REPOSITORY.as_uri(), str(scratch / "normbound")], check=True)
        pages.insert(0, INSTALLING)

    faults = [fault for page in pages for fault in follow(page, scratch, arguments.update)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
