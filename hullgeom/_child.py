"""A second Python, for work that may crash or hang. It is kept for the next call while it is healthy.

It is a plain subprocess, since `multiprocessing` works neither from a script without a main guard
nor inside a daemonic worker. The pipes carry pickles between two copies of our own code.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from importlib import import_module
from typing import IO, Any

_START = "import sys; sys.path[:] = sys.argv[2:]; from hullgeom._child import serve; serve(sys.argv[1])"
# One thread each: several children share the cores, and sums then come out the same on any machine size.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class ChildCrashedError(Exception):
    """The child ended before it answered."""


class ChildHungError(Exception):
    """The child did not answer in time, and was ended."""


class Child:
    """Calls the functions of one module. One thread at a time may use it; any may `stop` it."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> subprocess.Popen[bytes]:
        """Returns at once, while the child imports its module."""
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, self._module, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if os.environ.get("HULLGEOM_DEBUG") else subprocess.DEVNULL,
                env=os.environ | _ONE_THREAD,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        return self._process

    def call(self, function: str, *arguments: Any, timeout_s: float) -> Any:
        """What the function returns there; what it raises there is raised here."""
        process = self.start()
        assert process.stdin is not None and process.stdout is not None
        late = threading.Event()

        def give_up() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(timeout_s, give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            failed, answer = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.stop()
            raise (ChildHungError if late.is_set() else ChildCrashedError) from None
        except BaseException:
            self.stop()  # its answer would be taken for that of the next call
            raise
        finally:
            timer.cancel()
        if failed:
            raise answer
        return answer

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            try:
                process.__exit__(None, None, None)  # closes the pipes, and waits
            except OSError:
                process.wait()

    def __del__(self) -> None:
        self.stop()


def serve(module_name: str) -> None:
    """The child's side."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
    # The pipes move aside, so that whatever a library prints or reads cannot touch them.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    module = import_module(module_name)
    calls: queue.SimpleQueue[tuple[str, tuple[Any, ...]]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    while True:
        function, arguments = calls.get()
        try:
            answer = (False, getattr(module, function)(*arguments))
        except Exception as error:
            answer = (True, error)
        pickle.dump(answer, answers)
        answers.flush()


def _listen(requests: IO[bytes], calls: "queue.SimpleQueue[tuple[str, tuple[Any, ...]]]") -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        os._exit(0)  # the pipe closed, so the parent is gone
