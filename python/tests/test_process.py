"""The library as a guest in the process: signals, threads, forks, the floating-point mode and memory."""
from concurrent.futures import ThreadPoolExecutor

import pytest
import scipy.sparse as sparse
from support import SEED, functions_of, gaussian, run_script

import normbound

# On these matrices, `endless` would take hours.
ENDLESS = """
    import os, signal, threading, time, scipy.sparse as sparse
    # A job in the background inherits SIGINT as ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    def line(order):
        return sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(order, order), format="csr")
    def endless(matrix):
        normbound.bound(matrix, tolerance=1e-11, products=10 ** 9)
    def slowly(x):
        time.sleep(1000)
    def once_busy():
        begun = time.process_time()
        while time.process_time() < begun + 0.5:
            time.sleep(0.01)
    """

FLUSHING = """
    import torch
    tiny = np.full((3, 3), 1e-310)
    assert torch.set_flush_denormal(True)
    def is_flushing():
        return np.array([1e-300]) * 1e-10 == 0
    """


@pytest.mark.parametrize("matrix, call", [
    ("line(500_000)", "endless"),
    ("line(3_000_000)", "endless"),
    ("sparse.linalg.aslinearoperator(line(500_000))", "endless"),
    ("line(3_000_000)", "lambda a: normbound.condition(a, tolerance=1e-11)"),
    ("np.eye(9)", "lambda a: normbound.bound(a, method='vanilla', products=2 * 10 ** 9)")])
def test_ctrl_c_stops_a_run_and_the_library_goes_on_working(matrix, call):
    assert run_script(ENDLESS, f"""
        matrix = {matrix}
        threading.Thread(target=lambda: (once_busy(), os.kill(os.getpid(), signal.SIGINT))).start()
        try:
            ({call})(matrix)
        except KeyboardInterrupt:
            print(normbound.bound(np.eye(2)).converged)""") == "True"


@pytest.mark.parametrize("matrix", ["line(500_000)", "line(3_000_000)", "normbound.operator((2, 2), slowly, slowly)"])
def test_the_exception_of_any_signal_handler_comes_out(matrix):
    assert run_script(ENDLESS, f"""
        def alarm(number, frame):
            raise TimeoutError("mine")
        matrix = {matrix}
        signal.signal(signal.SIGALRM, alarm)
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        try:
            endless(matrix)
        except TimeoutError as error:
            print(error)""") == "mine"


def test_no_signal_is_lost_wherever_it_lands():
    """With cheap products, many of the signals land as a callback is entered, where no `try` can catch them."""
    assert run_script(ENDLESS, """
        def alarm(number, frame):
            raise TimeoutError
        signal.signal(signal.SIGALRM, alarm)
        diagonal = np.linspace(0, 1, 50)
        caught = 0
        for attempt in range(500):
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.001 + 1e-5 * attempt)
                normbound.bound(normbound.operator((50, 50), diagonal.__mul__), method="vanilla", products=10 ** 9)
            except TimeoutError:
                caught += 1
        print(caught)""") == "500"


@pytest.mark.parametrize("matrix", ["line(3_000_000)", "sparse.linalg.aslinearoperator(line(500_000))"])
def test_python_runs_and_can_exit_while_another_thread_computes(matrix):
    """Off the main thread, a stored matrix makes no callback. So this would hang if the GIL were held."""
    assert run_script(ENDLESS, f"""
        worker = threading.Thread(target=endless, args=[{matrix}], daemon=True)
        worker.start()
        once_busy()
        print(worker.is_alive())""") == "True"


def test_threads_get_the_results_that_they_would_alone():
    shared = gaussian(600, 600)
    matrices = [shared, sparse.csr_array(shared), functions_of(gaussian(50, 50)), gaussian(9, 9, complex)]
    jobs = [(matrix, SEED + k) for k in range(10) for matrix in matrices]

    def run(job):
        return normbound.bound(job[0], seed=job[1])

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(run, jobs)) == [run(job) for job in jobs]


@pytest.mark.parametrize("before", [
    "normbound.bound(line(500_000))",
    "threading.Thread(target=endless, args=[line(500_000)], daemon=True).start(); once_busy()"])
def test_forked_children_work_and_draw_their_own_seeds(before):
    assert run_script(ENDLESS, f"""
        import multiprocessing, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        def job(_):
            norm = normbound.bound(line(1_000_000))
            return norm.seed if 4 <= norm.upper < 4.01 else None
        {before}
        with multiprocessing.get_context("fork").Pool(3, maxtasksperchild=1) as pool:
            print(len(set(pool.map(job, range(6), chunksize=1)) - {{None}}))""") == "6"


def test_a_function_may_fork_and_its_child_may_call():
    assert run_script("""
        import os, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        def forking(x):
            child = os.fork()
            if child == 0:
                os._exit(round(normbound.bound([[7]]).upper))
            return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) * x
        print(round(normbound.bound(normbound.operator((2, 2), forking, forking)).upper))""") == "7"


def test_a_host_that_flushes_tiny_numbers_gets_true_bounds_and_keeps_its_mode():
    assert run_script(FLUSHING, """
        bounds = [normbound.bound(tiny), normbound.bound(np.full((600, 600), 1e-300))]
        assert is_flushing()
        torch.set_flush_denormal(False)
        for bound, norm in zip(bounds, [3e-310, 6e-298]):
            print(bound.lower <= norm <= bound.upper <= 1.02 * norm)""") == "True\nTrue"


def test_a_function_that_turns_flushing_on_is_refused():
    assert "flushes tiny numbers" in run_script("""
        import torch
        def flushing(x):
            torch.set_flush_denormal(True)
            return x
        try:
            normbound.bound(normbound.operator((2, 2), flushing, flushing))
        except ArithmeticError as error:
            print(error)""")


def test_sigpipe_is_left_as_it_was():
    assert run_script("""
        import signal
        def ignored():
            return [line for line in open("/proc/self/status") if line.startswith("SigIgn")]
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        before = ignored()
        normbound.bound([[1]])
        print(ignored() == before)""") == "True"


def test_the_work_vectors_are_given_back():
    """They take more than 200 MB."""
    kept = run_script(ENDLESS, """
        def resident():
            return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        matrix = line(5_000_000)
        before = resident()
        normbound.bound(matrix)
        print((resident() - before) / 1e6)""")
    assert float(kept) < 40


@pytest.mark.parametrize("limit, says", [("used + 2e8", "ulimit -v"), ("2 * used + 8.1e8", "converged=True")])
def test_a_limit_on_the_address_space_ends_nothing(limit, says):
    assert says in run_script(f"""
        import resource
        matrix = np.ones((600, 600))
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (int({limit}), resource.RLIM_INFINITY))
        try:
            print(normbound.bound(matrix))
        except MemoryError as error:
            print(error)""")
