"""Where jobs run: in this process, or in a pool of processes on this machine."""

import os
import pickle
import queue
import signal
import threading
import time
import warnings
from collections.abc import Callable
from typing import Any

from relicli.experiment.jobs import forget_thread_limit
from relicli.spec.method import Method
from relicli.spec.plugins import PluginFile
from relicli.support.errors import InputError, cause_of
from relicli.support.threads import ONE_THREAD

_LOADING = threading.Lock()  # a worker's other threads must not see a plug-in that is half loaded


class WorkerDied(Exception):
    """A job killed each worker that it was given to. The message is the run's cause of failure."""


class Workers:
    """Runs jobs in this process. `call` blocks; the subclasses run up to `size` calls at once, from several threads."""

    size = 1
    inline = True  # jobs run in the calling thread

    def __init__(self) -> None:
        from threadpoolctl import threadpool_limits

        self._callers_limits = threadpool_limits(None)

    def check(self, methods: list[Method]) -> None:
        """Raise InputError if a worker could not run one of these."""

    def call(self, job: Callable[..., Any], *arguments: Any) -> Any:
        return job(*arguments)

    def close(self) -> None:
        self._callers_limits.restore_original_limits()
        forget_thread_limit()


def pickled(method: Method, repair: str) -> bytes:
    """The method as it is sent to a worker. If it cannot be pickled, raises an InputError that ends in `repair`."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(method))
    except Exception as error:
        raise InputError(f"{method.label}: cannot be sent to another process ({cause_of(error)}). {repair}") from error


class Parcel:
    """A job with its arguments, for another process. Plug-in files are loaded there before it is unpickled."""

    def __init__(self, plugins: tuple[PluginFile, ...], job: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        import cloudpickle

        self._plugins = plugins
        self._pickled = cloudpickle.dumps((job, arguments))

    def carry_out(self) -> Any:
        with _LOADING:
            for plugin in self._plugins:
                plugin.load()
        job, arguments = pickle.loads(self._pickled)
        return job(*arguments)


def _start_worker(driver: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the driver, which ends the workers

    def exit_with_driver() -> None:
        if os.name == "nt":  # on Windows getppid() does not change when the parent dies, so wait on the parent
            import multiprocessing

            parent = multiprocessing.parent_process()
            if parent is None:
                return
            parent.join()
        while os.name != "nt" and os.getppid() == driver:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=exit_with_driver, daemon=True).start()


class Processes(Workers):
    """A pool of local processes. Each has its own executor, so a crash fails only the job that it was running."""

    inline = False

    def __init__(self, size: int, plugins: tuple[PluginFile, ...] = ()) -> None:
        # loky takes a late import of torch for a leak and restarts the worker between jobs, which does no harm.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        self.size = size
        self._plugins = plugins
        self._idle: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._all: list[Any] = []
        self._closing = threading.Lock()
        self._closed = False
        for _ in range(size):
            self._idle.put(self._spawn())

    def check(self, methods: list[Method]) -> None:
        for method in methods:
            pickled(method, "Run with one job.")

    def _spawn(self) -> Any:
        from joblib.externals.loky import ProcessPoolExecutor

        executor = ProcessPoolExecutor(1, initializer=_start_worker, initargs=(os.getpid(),), env=ONE_THREAD)
        self._all.append(executor)
        return executor

    def call(self, job: Callable[..., Any], *arguments: Any) -> Any:
        from joblib.externals.loky import BrokenProcessPool

        parcel = Parcel(self._plugins, job, arguments)
        executor = self._idle.get()
        try:
            for _ in range(2):  # the first death may be the system's doing, not the job's
                try:
                    with self._closing:
                        if self._closed:
                            raise KeyboardInterrupt  # ends the calling thread, and is not recorded as a failed run
                        future = executor.submit(Parcel.carry_out, parcel)
                    return future.result()
                except BrokenProcessPool:
                    executor = self._spawn()
            raise WorkerDied("its worker process died, twice. It may have run out of memory; try fewer --jobs.")
        finally:
            self._idle.put(executor)

    def close(self) -> None:
        with self._closing:
            self._closed = True
        for executor in self._all:
            executor.shutdown(wait=True, kill_workers=True)
