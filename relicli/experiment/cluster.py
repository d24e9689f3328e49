"""Workers on a Dask cluster. Each job carries its data, so they need no shared disk."""

import logging
import os
import pickle
import random
import sys
import time
from collections.abc import Callable
from functools import cache
from importlib.util import module_from_spec
from typing import Any

from relicli.experiment.code import own_code, package_code
from relicli.experiment.provenance import versions
from relicli.experiment.workers import Parcel, WorkerDied, Workers, pickled
from relicli.spec.components import name_of
from relicli.spec.method import Method
from relicli.spec.plugins import PluginFile
from relicli.support.errors import InputError, cause_of
from relicli.support.extras import require_extra
from relicli.support.version import __version__

CONNECT_SECONDS = 5
FIRST_WORKER_SECONDS = 15
NO_WORKER_SECONDS = 120


class Cluster(Workers):
    inline = False

    def __init__(self, address: str, plugins: tuple[PluginFile, ...], warn: Callable[[str], None]) -> None:
        require_extra("distributed", "cluster", "--scheduler")
        from distributed import Client

        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Dask also raises the errors that it logs
        self._address = address
        self._plugins = plugins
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
            # Two jobs for each worker thread, so that it has the next one while a result is in transit.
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

    def check(self, methods: list[Method]) -> None:
        """Checks that every worker has the same code as this process, and can load the plug-ins and methods.

        A worker that cannot import a plug-in would die on its first job; one with other code could give other results.
        """
        self._refuse_first(self._client.run(_other_code, own_code()))
        for plugin in self._plugins:
            self._refuse_first(self._client.run(_cannot_load, plugin))
        for method in methods:
            sent = pickled(method, "Run it without --scheduler, with one job.")
            self._refuse_first(self._client.run(_cannot_run, sent, _named(method), _outside_digests(method)))

    def _refuse_first(self, faults: dict[str, str | None]) -> None:
        for worker, fault in faults.items():
            if fault:
                raise InputError(f"--scheduler: the worker {worker} {fault}")

    def call(self, job: Callable[..., Any], *arguments: Any) -> Any:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        parcel = Parcel(self._plugins, job, arguments)
        try:
            future = self._client.submit(_on_the_same_code, own_code(), parcel, pure=False)
            while True:
                try:
                    return future.result(timeout=5)
                except TimeoutError:
                    self._wait_for_workers(NO_WORKER_SECONDS)
        except KilledWorker as error:
            raise WorkerDied(
                "each worker that Dask gave it to died. It may have run out of memory; see the workers' logs."
            ) from error
        except (OSError, CancelledError, RuntimeError, AttributeError) as error:
            raise InputError(
                f"--scheduler {self._address}: the connection was lost. Run the same command again to resume."
            ) from error

    def close(self) -> None:
        self._client.close(timeout=2)


def _mismatch(worker: str, version: str | None) -> str:
    found = f"reli {version}" if version else "no reli"
    return (
        f"--scheduler: every worker needs reli version {__version__}, but {worker} has {found}. "
        "Install the same version there."
    )


def _named(method: Method) -> str:
    names = [name_of(method.settings.model), *([name_of(method.settings.tuner)] if method.tuner else [])]
    return " with ".join(f"'{name}'" for name in names)


def _outside_digests(method: Method) -> list[str | None]:
    """Digests of the packages from which a worker imports the method's model and tuner.

    A class from a plug-in file or a notebook is sent with the job, so its digest is None, as is a built-in one's.
    """
    components = [component for component in (method.model, method.tuner) if component]
    return [package_code(type(component)) for component in components]


def _cannot_load(plugin: PluginFile) -> str | None:
    try:
        plugin.load()
    except Exception as error:
        return f"cannot load {os.path.basename(plugin.path)} ({cause_of(error)}). Install what it imports there."
    return None


def _cannot_run(sent: bytes, name: str, digests: list[str | None]) -> str | None:
    try:
        method = pickle.loads(sent)
    except Exception as error:
        return f"cannot load {name} ({cause_of(error)}). Install that plug-in there."
    if _outside_digests(method) != digests:
        return f"has other code for {name} than this machine. Install the same plug-in there, and restart the worker."
    return None


def _other_code(expected: str) -> str | None:
    if own_code() == expected:
        return None
    return f"has other code than this reli {__version__}. Install the same version there, and restart the worker."


def _on_the_same_code(expected: str, parcel: Parcel) -> Any:
    """Runs a job on a worker, after checking its code again: it may have joined since `Cluster.check`."""
    if fault := _other_code(expected):
        raise InputError(f"--scheduler: a worker {fault}")
    _give_dask_its_own_generator()
    return parcel.carry_out()


@cache
def _give_dask_its_own_generator() -> None:
    """Gives Dask's modules on this worker a second copy of `random`, with a generator of its own.

    Dask's threads draw from `random` during a job. With a shared generator, that would change a plug-in's random
    numbers, and make a deterministic plug-in look random.
    """
    spec = random.__spec__
    assert spec and spec.loader
    copy = module_from_spec(spec)
    spec.loader.exec_module(copy)
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in ("dask", "distributed", "tornado") and vars(module).get("random") is random:
            vars(module)["random"] = copy
