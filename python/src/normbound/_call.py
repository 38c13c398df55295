"""One call of the library, from which Ctrl-C and the exceptions of callbacks come out as themselves."""
import sys
import threading
from collections.abc import Callable
from typing import Any

from . import _abi
from ._errors import exception_for

# One pass over a matrix this large may take too long to wait for after Ctrl-C.
LEAST_ENTRIES_FOR_WORKER = 1 << 22
SECONDS_TO_STOP = 0.3


class Call:
    """ctypes prints and drops whatever a callback raises. So a callback keeps it here, and leaves its status failed."""

    def __init__(self) -> None:
        self.error: BaseException | None = None

    def product(self, multiply: Callable[[int, int, int, int], None]) -> Any:
        """An nb_product for a function of (adjoint, count, x, y)."""
        def callback(context: None, adjoint: int, count: int, x: int, y: int, status: Any) -> None:
            try:
                if self.error is None:
                    multiply(adjoint, count, x, y)
                    status[0] = 0
            except BaseException as error:
                self.error = error
        return _abi.Product(callback)

    def run(self, function: Callable[..., int], arguments: tuple[Any, ...], options: _abi.Options,
            may_densify: bool = False) -> _abi.Result:
        """Calls function(*arguments, options, result). A factorisation may make a sparse matrix dense."""
        result = _abi.Result()

        def call() -> int:
            return function(*arguments, options, result)

        # Python handles signals only on its main thread, and only while that runs Python code.
        if threading.current_thread() is not threading.main_thread():
            status = call()
        else:
            options.poll = _abi.Poll(self.poll)
            status = self.on_worker(call) if wants_worker(arguments, may_densify) else self.on_main_thread(call)

        if self.error is not None:
            raise self.take_error()
        if status != _abi.Status.OK:
            raise exception_for(status, result.message.decode())
        return result

    def take_error(self) -> BaseException:
        """Leaves no cycle through the traceback, which would keep the user's arrays alive."""
        error, self.error = self.error, InterruptedError()
        assert error is not None
        return error

    def poll(self, context: None, status: Any) -> None:
        if self.error is None:
            status[0] = 0

    def on_main_thread(self, call: Callable[[], int]) -> int:
        """A signal's handler runs as a callback is entered, before any `try`. Only this hook sees what it raises."""
        previous = sys.unraisablehook

        def hook(dropped: Any) -> None:
            if threading.current_thread() is threading.main_thread() and is_from_our_callback(dropped):
                self.error = self.error or dropped.exc_value
            else:
                previous(dropped)

        try:
            sys.unraisablehook = hook
            return call()
        finally:
            if sys.unraisablehook is hook:
                sys.unraisablehook = previous

    def on_worker(self, call: Callable[[], int]) -> int:
        """After an interruption, the worker keeps the matrix alive until its pass has ended."""
        statuses: list[int] = []
        ended = threading.Event()

        def work() -> None:
            try:
                statuses.append(call())
            except BaseException as error:
                self.error = error
            ended.set()

        try:
            if not try_start(threading.Thread(target=work, name="normbound")):
                return self.on_main_thread(call)
            ended.wait()
        except BaseException as error:
            self.error = error
            ended.wait(SECONDS_TO_STOP)
        return statuses[0] if statuses else _abi.Status.STOPPED


def wants_worker(arguments: tuple[Any, ...], may_densify: bool) -> bool:
    """Users' functions stay on their own thread, whose settings they may rely on."""
    matrices = [argument for argument in arguments if isinstance(argument, _abi.Matrix)]
    if any(matrix.kind == _abi.Kind.FUNCTIONS for matrix in matrices):
        return False
    first = matrices[0]
    entries = first.rows * first.columns if may_densify else first.entries
    return bool(entries + first.rows + first.columns >= LEAST_ENTRIES_FOR_WORKER)


def try_start(thread: threading.Thread) -> bool:
    """No thread starts while Python exits, or once the process has all that it may."""
    try:
        thread.start()
    except RuntimeError:
        return False
    return True


def is_from_our_callback(dropped: Any) -> bool:
    if dropped.exc_traceback is None:
        # There was no room even for the callback's frame.
        return "ctypes callback" in (dropped.err_msg or "")
    return dropped.exc_traceback.tb_frame.f_globals is globals()
