"""Workers on a Dask cluster. Each job carries its data, so they need no shared disk."""

import logging
import time
from collections.abc import Callable
from typing import Any

from relicli.experiment.provenance import versions
from relicli.experiment.workers import WorkerDied, Workers
from relicli.support.errors import InputError, require_extra
from relicli.support.version import __version__

CONNECT_SECONDS = 5
FIRST_WORKER_SECONDS = 15
NO_WORKER_SECONDS = 120


class Cluster(Workers):
    inline = False

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        require_extra("distributed", "cluster", "--scheduler")
        from distributed import Client

        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its faults come as exceptions too
        self._address = address
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers there. Check the address, or start one with: "
                "dask scheduler"
            ) from error
        try:
            self._wait_for_workers(FIRST_WORKER_SECONDS)
            self._check_versions(warn)
            # Twice the threads keeps each one fed while a result is on its way.
            self.size = max(4, 2 * sum(self._client.nthreads().values()))
        except BaseException:
            self.close()
            raise

    def _wait_for_workers(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not self._client.nthreads():
            if time.monotonic() > deadline:
                raise InputError(
                    f"--scheduler {self._address}: had no worker for {seconds} s. "
                    f"Start one with: dask worker {self._address} --nthreads 1"
                )
            time.sleep(0.2)

    def _check_versions(self, warn: Callable[[str], None]) -> None:
        def report() -> dict[str, str]:  # sent by value, so it also runs where reli is missing
            try:
                from relicli.experiment.provenance import versions
            except ImportError:
                return {}
            return versions()

        here = versions()
        for worker, there in self._client.run(report).items():
            if there.get("reli") != here["reli"]:
                raise InputError(_mismatch(worker, there.get("reli")))
            if others := [
                f"{name} {there.get(name)} (here {here[name]})" for name in here if there.get(name) != here[name]
            ]:
                warn(f"The worker {worker} has {', '.join(others)}, so its results may differ in the last digits.")

    def call(self, job: Callable[..., Any], *arguments: Any) -> Any:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        try:
            future = self._client.submit(_same_version, __version__, job, _Sealed(arguments), pure=False)
            while True:
                try:
                    return future.result(timeout=5)
                except TimeoutError:
                    self._wait_for_workers(NO_WORKER_SECONDS)
        except KilledWorker as error:
            raise WorkerDied from error
        except (OSError, CancelledError, RuntimeError, AttributeError) as error:
            raise InputError(
                f"--scheduler {self._address}: the connection was lost. Run the same command again to resume."
            ) from error

    def close(self) -> None:
        self._client.close(timeout=2)


class _Sealed:
    """Keeps Dask from reading the arguments as a task graph."""

    def __init__(self, arguments: tuple[Any, ...]) -> None:
        self.arguments = arguments


def _mismatch(worker: str, version: str | None) -> str:
    found = f"reli {version}" if version else "no reli"
    return (
        f"--scheduler: every worker needs reli version {__version__}, but {worker} has {found}. "
        "Install the same version there."
    )


def _same_version(expected: str, job: Callable[..., Any], sealed: _Sealed) -> Any:
    """A worker may join after the first check."""
    if expected != __version__:
        raise InputError(
            f"--scheduler: a worker has reli version {__version__}, not {expected}. Install the same version there."
        )
    return job(*sealed.arguments)
