"""Usage: mpi.py NORMBOUND [SAMPLE]

Runs the tool under Open MPI and MPICH, over shared memory and loopback only. With SAMPLE, the built samples/DistributedRows,
it runs every check. Without it, it runs one job under each, which is enough for another build of the tool.
"""
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

SECONDS_TO_RUN = 120
SECONDS_TO_END = 15
SHARDS = ["part-0.npy", "part-1.mtx", "part-2.npy"]
SETTINGS = ["--seed", "1", "--starts", "3", "--json"]
ENDLESS = ["--method", "vanilla", "--products", "2000000000"]


@dataclass
class Mpi:
    """A launcher with the settings that keep it on this machine, and the other family's library."""
    launcher: list[str]
    shared_memory: dict[str, str]
    loopback: dict[str, str]
    other_library: str


OPEN_MPI = Mpi(
    ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--mca", "oob_tcp_if_include", "lo", "--mca", "pml", "ob1"],
    {"OMPI_MCA_btl": "self,vader"},
    {"OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo"},
    "libmpich.so.12")
MPICH = Mpi(
    ["mpirun.mpich", "-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"],
    {"UCX_TLS": "self,sm"},
    {"UCX_TLS": "self,tcp", "UCX_NET_DEVICES": "lo", "MPIR_CVAR_NOLOCAL": "1"},
    "libmpi.so.40")


@dataclass
class Job:
    """One run of a launcher. Each rank has a command of its own, and writes its process number to a file."""
    mpi: Mpi
    commands: list[list[str]]
    environment: dict[str, str] = field(default_factory=dict)

    def start(self) -> "subprocess.Popen[str]":
        words = list(self.mpi.launcher)
        for rank, command in enumerate(self.commands):
            Path(f"pid-{rank}").unlink(missing_ok=True)
            words += [*([":"] if rank else []), "-n", "1", "sh", "-c", f'echo $$ > pid-{rank}; exec "$@"', "rank", *command]

        # Whichever library a rank loads, it stays on this machine.
        environment = {**os.environ, **OPEN_MPI.shared_memory, **MPICH.shared_memory, **self.environment}
        return subprocess.Popen(
            words, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def finish(self, process: "subprocess.Popen[str]", seconds: int) -> tuple[int, str, str]:
        try:
            output, errors = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            for rank in self.living_ranks():
                os.kill(rank, signal.SIGKILL)
            process.kill()
            raise
        return process.returncode, output, errors

    def ranks(self) -> list[int]:
        return [int(Path(f"pid-{rank}").read_text()) for rank in range(len(self.commands))]

    def living_ranks(self) -> list[int]:
        return [rank for rank in self.ranks() if is_running(rank)]

    def run(self) -> tuple[int, str, str]:
        return self.finish(self.start(), SECONDS_TO_RUN)

    def answer(self) -> Any:
        status, output, errors = self.run()
        require(status == 0, f"exit {status}: {errors}")
        return json.loads(output)

    def fails(self, cause: str, disturb: Callable[["subprocess.Popen[str]"], None] | None = None) -> str:
        """The whole job ends soon, with a status that is not 0, the cause, and no bound. Returns what it said."""
        process = self.start()
        if disturb:
            self.wait_until_joined()
            disturb(process)
        status, output, errors = self.finish(process, SECONDS_TO_END)
        said = output + errors
        require(status != 0 and cause in said and "upper" not in output, f"wanted {cause!r}, got exit {status}: {said}")
        wait_until(lambda: not self.living_ranks(), "a rank outlived its job")
        return said

    def wait_until_joined(self) -> None:
        def has_joined(rank: int) -> bool:
            path = Path(f"pid-{rank}")
            number = path.read_text().strip() if path.exists() else ""
            return bool(number) and "NormBound.Estimators" in Path(f"/proc/{number}/maps").read_text()

        wait_until(lambda: all(map(has_joined, range(len(self.commands)))), "the ranks did not start")
        time.sleep(2)


def is_running(process: int) -> bool:
    try:
        return Path(f"/proc/{process}/stat").read_text().rsplit(") ", 1)[1][0] != "Z"
    except OSError:
        return False


def wait_until(condition: Callable[[], bool], failure: str) -> None:
    deadline = time.monotonic() + SECONDS_TO_END
    while not condition():
        require(time.monotonic() < deadline, failure)
        time.sleep(0.05)


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise AssertionError(failure)


def write_files() -> float:
    """Writes the shards and their whole, and returns its norm."""
    whole = np.random.default_rng(1).standard_normal((300, 40))
    np.save("whole.npy", whole)
    np.save(SHARDS[0], whole[:120])
    scipy.io.mmwrite(SHARDS[1], scipy.sparse.coo_matrix(whole[120:130]), precision=17)
    np.save(SHARDS[2], whole[130:])
    np.save("narrow.npy", whole[:, :39])
    np.save("nan.npy", np.vstack([whole, np.full(40, np.nan)]))
    Path("cut.npy").write_bytes(Path("whole.npy").read_bytes()[:-100])
    os.mkfifo("never.npy")
    return float(np.linalg.norm(whole, 2))


class Checks:
    def __init__(self, tool: str, norm: float, mpi: Mpi) -> None:
        self.tool, self.norm, self.mpi = tool, norm, mpi
        self.alone = json.loads(subprocess.check_output([tool, "estimate", "whole.npy", *SETTINGS]))

    def command(self, *arguments: str) -> list[str]:
        return [self.tool, "estimate", "--mpi", *arguments]

    def job(self, ranks: int, *arguments: str, **environment: str) -> Job:
        return Job(self.mpi, [self.command(*arguments)] * ranks, environment)

    def require_answer_of_one_process(self, job: Job) -> Any:
        answer = job.answer()
        require(answer["lower"] <= self.norm <= answer["upper"] and answer["guaranteed"], f"{self.norm} is not in {answer}")
        require(all(answer[key] == self.alone[key] for key in ("rows", "columns", "rounds")), f"{answer}, {self.alone}")
        require(all(abs(answer[end] / self.alone[end] - 1) < 1e-7 for end in ("lower", "upper")), f"{answer}, {self.alone}")
        return answer

    def two_ranks(self) -> None:
        self.require_answer_of_one_process(self.job(2, *SHARDS, *SETTINGS))

    def one_rank_and_more_ranks_than_shards(self) -> None:
        self.require_answer_of_one_process(self.job(1, *SHARDS, *SETTINGS))
        self.require_answer_of_one_process(self.job(5, *SHARDS, *SETTINGS))

    def processes_that_are_wasted_get_one_note(self) -> None:
        without_option = Job(self.mpi, [[self.tool, "estimate", *SHARDS]] * 2)
        for job, note in ((self.job(3, "whole.npy"), "only 1 of the 3 processes"), (without_option, "Add --mpi")):
            status, _, errors = job.run()
            require(status == 0 and errors.count(note) == 1, f"exit {status}: {errors}")
        _, _, errors = self.job(3, *SHARDS).run()
        require("note:" not in errors, errors)

    def json_is_clean_without_the_option_too(self) -> None:
        answer = Job(self.mpi, [[self.tool, "estimate", "whole.npy", *SETTINGS]], {"TERM": "xterm"}).answer()
        require(answer["rows"] == self.alone["rows"], f"{answer}")

    def streamed_over_loopback(self) -> None:
        answer = self.require_answer_of_one_process(self.job(2, *SHARDS, *SETTINGS, "--stream", **self.mpi.loopback))
        require(answer["passes"] == answer["rounds"], f"{answer}")

    def ranks_that_round_differently_and_draw_their_own_seeds(self) -> None:
        plain = ["env", "DOTNET_EnableHWIntrinsic=0"]
        command = self.command(*SHARDS, *SETTINGS)
        self.require_answer_of_one_process(Job(self.mpi, [command, [*plain, *command]]))
        command = self.command(*SHARDS, "--tolerance", "1e-6", "--delta", "1e-9", "--json")
        answer = Job(self.mpi, [[*plain, *command], command]).answer()
        require(answer["lower"] <= self.norm <= answer["upper"] and answer["converged"], f"{answer}")

    def each_rank_sees_only_its_own_shards(self) -> None:
        commands = []
        for shard in SHARDS:
            folder = Path(tempfile.mkdtemp(dir="."))
            os.link(shard, folder / shard)
            commands.append(["env", "-C", str(folder), *self.command(*SHARDS, *SETTINGS)])
        self.require_answer_of_one_process(Job(self.mpi, commands))

    def no_rank_has_room_for_all_the_rows(self) -> None:
        """The heap has 112 MB. A rank's own rows need 60 MB, and a vector of all the rows would take 96 more."""
        names = [f"tall-{rank}.mtx" for rank in range(4)]
        for name in names:
            Path(name).write_text("%%MatrixMarket matrix coordinate real general\n3000000 2 1\n7 1 1\n")
        heap = {"DOTNET_GCHeapHardLimit": "0x7000000"}
        alone = subprocess.run([self.tool, "estimate", *names], env={**os.environ, **heap}, capture_output=True, text=True)
        require("not enough memory" in alone.stderr, f"one process has room: {alone}")
        answer = self.job(4, *names, "--starts", "1", "--json", **heap).answer()
        require(answer["rows"] == 12_000_000 and answer["certain"] and answer["lower"] <= 2 <= answer["upper"], f"{answer}")

    def the_first_rank_writes_the_vector(self) -> None:
        answer = self.job(3, *SHARDS, *SETTINGS, "--vector", "top.npy").answer()
        gain = np.linalg.norm(np.load("whole.npy") @ np.load("top.npy"))
        require(0.99 * self.norm < answer["lower"] <= gain, f"the vector's gain is {gain}, beside {answer}")

    def a_verdict_is_the_status(self) -> None:
        status, output, _ = self.job(2, *SHARDS, "--at-most", "1").run()
        require(status == 1 and output.count("the norm is above 1") == 1, f"exit {status}: {output}")

    def a_broken_shard(self) -> None:
        # The first rank would wait for ever.
        self.job(2, "never.npy", "cut.npy").fails("cut.npy")
        self.job(2, "whole.npy", "nan.npy", "--stream").fails("nan.npy, index (300, 0)")

    def an_error_of_every_rank_is_printed_once(self) -> None:
        for arguments, cause in ((["narrow.npy"], "narrow.npy: it has 39 columns"), (["--delta", "7"], "--delta must be")):
            said = self.job(3, *SHARDS, *arguments).fails(cause)
            require(said.count(cause) == 1, said)

    def ranks_with_different_lists(self) -> None:
        Job(self.mpi, [self.command(*SHARDS), self.command(*SHARDS[::-1])]).fails("rank 1 was given other files")

    def a_rank_without_the_library(self) -> None:
        command = self.command(*SHARDS)
        Job(self.mpi, [command, ["env", "NORMBOUND_MPI=none.so", *command]]).fails("Install Open MPI or MPICH")

    def a_library_that_is_not_recognised(self) -> None:
        """The second has the standard ABI, and shows MPICH's symbols too, as it might through a library that it needs."""
        unknown = "int MPI_Init_thread(void) { return 0; }"
        standard = unknown + "int MPIR_Dup_fn; int MPI_Abi_get_version(int *a, int *b) { *a = 1; *b = 0; return 0; }"
        for source in (unknown, standard):
            subprocess.run("clang -shared -fPIC -x c - -o other.so".split(), input=source, text=True, check=True)
            self.job(2, *SHARDS, NORMBOUND_MPI=os.path.abspath("other.so")).fails("is not recognised")

    def a_launcher_that_does_not_match(self) -> None:
        self.job(2, *SHARDS, NORMBOUND_MPI=self.mpi.other_library).fails("does not match")

    def a_killed_rank(self) -> None:
        job = self.job(2, *SHARDS, *ENDLESS)
        job.fails("Killed", lambda _: os.kill(job.ranks()[1], signal.SIGKILL))
        job.fails("rank 1 was told to stop", lambda _: os.kill(job.ranks()[1], signal.SIGTERM))

    def ctrl_c(self) -> None:
        self.job(2, *SHARDS, *ENDLESS).fails("told to stop", lambda launcher: launcher.send_signal(signal.SIGINT))

    def every_check(self, sample: str) -> list[Callable[[], None]]:
        def the_sample() -> None:
            status, output, errors = Job(self.mpi, [[sample]] * 3).run()
            require(status == 0 and output.count("On 3 ranks") == 1, f"exit {status}: {output}{errors}")

        return [
            self.two_ranks, self.one_rank_and_more_ranks_than_shards, self.streamed_over_loopback,
            self.ranks_that_round_differently_and_draw_their_own_seeds, self.each_rank_sees_only_its_own_shards,
            self.no_rank_has_room_for_all_the_rows, self.a_verdict_is_the_status, self.a_broken_shard,
            self.an_error_of_every_rank_is_printed_once, self.ranks_with_different_lists, self.a_rank_without_the_library,
            self.a_library_that_is_not_recognised, self.a_launcher_that_does_not_match, self.a_killed_rank, self.ctrl_c,
            self.the_first_rank_writes_the_vector, self.processes_that_are_wasted_get_one_note,
            self.json_is_clean_without_the_option_too, the_sample]


def main() -> int:
    tool, *sample = (os.path.abspath(path) for path in sys.argv[1:])
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        norm = write_files()
        for mpi in (OPEN_MPI, MPICH):
            checks = Checks(tool, norm, mpi)
            for check in checks.every_check(sample[0]) if sample else [checks.two_ranks]:
                start = time.monotonic()
                try:
                    check()
                    outcome = "passed"
                except (AssertionError, subprocess.TimeoutExpired) as failure:
                    outcome = f"FAILED: {failure}"
                    failed += 1
                print(f"{mpi.launcher[0]}: {check.__name__} ({time.monotonic() - start:.1f} s): {outcome}", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
