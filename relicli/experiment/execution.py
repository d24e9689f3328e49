"""Carries out a plan: reuses what the folder holds, runs the rest, and saves each run as it ends."""

import json
import queue
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from relicli.evaluation.search import Score, Values, search
from relicli.experiment import jobs, provenance, reuse
from relicli.experiment.plan import Plan, Run, digest
from relicli.experiment.reuse import Slot
from relicli.experiment.workers import Processes, WorkerDied, Workers
from relicli.models.base import Model
from relicli.results import writing
from relicli.results.writing import Journal, Packed
from relicli.support.errors import InputError, cause_of
from relicli.support.observer import COMPILING, Observer


def execute(
    plan: Plan,
    folder: Path,
    jobs_wanted: int | None,
    scheduler: str | None,
    force: bool,
    observer: Observer,
    while_compiling: Callable[[], object],
) -> None:
    """The caller holds the folder's lock. `while_compiling` is work that it would otherwise do afterwards."""
    slots = reuse.survey(plan, folder, force)
    finished = [slot.kept for slot in slots]
    waiting = [index for index, found in enumerate(finished) if found is None]
    manifest = provenance.describe(plan, folder)
    with closing(_workers([slots[index] for index in waiting], jobs_wanted, scheduler, observer)) as workers:
        methods = {slots[index].run.task.method.label: slots[index].run.task.method for index in waiting}
        workers.check(list(methods.values()))
        writing.begin(folder, manifest)
        for reason in reuse.reasons(slots):
            observer.say(reason)
        if waiting:
            _compile([method.model for method in methods.values()], workers, observer, while_compiling)
        observer.planned(plan.spec.name, len(slots), len(slots) - len(waiting))
        conductor = _Conductor(workers, observer, force)
        try:
            # More threads than workers, so that a worker's next job is waiting when it ends one.
            for index, packed in _as_completed(lambda i: conductor.conduct(slots[i]), waiting, workers, spare=2):
                writing.save_run(slots[index].path, packed.files)
                finished[index] = packed._replace(files={})
                observer.finished(_label(slots[index].run))
        finally:
            observer.ended()
    done = [run for run in finished if run is not None]
    writing.complete(folder, {**manifest, "notes": provenance.gather_notes(plan, done)}, [run.row for run in done])


def _workers(slots: list[Slot], wanted: int | None, scheduler: str | None, observer: Observer) -> Workers:
    if scheduler:
        from relicli.experiment.cluster import Cluster

        return Cluster(scheduler, observer.say)
    if wanted is None:
        from joblib import cpu_count

        wanted = cpu_count()
    size = wanted if any(slot.run.task.shared_search for slot in slots) else min(wanted, len(slots))
    return Processes(size) if size > 1 else Workers()


def _compile(models: list[Model], workers: Workers, observer: Observer, meanwhile: Callable[[], object]) -> None:
    """All workers load the kernels at once. If the cache is empty, each kind of model is compiled by one of them."""
    loading = _as_completed(lambda _: workers.call(jobs.get_ready, models), range(workers.size), workers)
    if not all([loaded for _, loaded in loading]):  # noqa: C419 (each must end before the next job)
        observer.say(COMPILING)
        by_kernels: dict[Any, list[Model]] = {}
        for model in models:
            by_kernels.setdefault(type(model).compile, []).append(model)
        chores = [partial(workers.call, jobs.compile_all, group) for group in by_kernels.values()]
        list(_as_completed(lambda chore: chore(), [*chores, meanwhile], workers, spare=1))


def _label(run: Run) -> str:
    return f"{run.task.label}, {run.task.method.label}, repeat {run.repeat}"


def _as_completed(
    work: Callable[[Any], Any], items: Sequence[Any], workers: Workers, spare: int = 0
) -> Iterator[tuple[Any, Any]]:
    """(item, result) as each ends. The threads are daemons, so Ctrl-C never waits for them."""
    if workers.inline:
        yield from ((item, work(item)) for item in items)
        return
    todo: queue.SimpleQueue[Any] = queue.SimpleQueue()
    done: queue.Queue[tuple[Any, Any]] = queue.Queue(maxsize=64)
    for item in items:
        todo.put(item)

    def serve() -> None:
        if hasattr(signal, "pthread_sigmask"):  # a worker started from here inherits this, before it can ignore Ctrl-C
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            while True:
                item = todo.get_nowait()
                done.put((item, work(item)))
        except queue.Empty:
            pass
        except BaseException as error:
            done.put((None, error))

    for _ in range(min(workers.size + spare, len(items))):
        threading.Thread(target=serve, daemon=True).start()
    left = len(items)
    while left:
        try:
            item, result = done.get(timeout=0.5)  # without a timeout, Windows does not deliver Ctrl-C
        except queue.Empty:
            continue
        if isinstance(result, BaseException):
            raise result
        left -= 1
        yield item, result


class _Interrupted(Exception):
    """Carries a fault of the workers or the disk through a search, which must not take it for its own."""


class _Conductor:
    def __init__(self, workers: Workers, observer: Observer, force: bool) -> None:
        self.workers, self.observer, self.force = workers, observer, force

    def conduct(self, slot: Slot) -> Packed:
        run, code = slot.run, slot.code
        if run.task.refusal:
            return jobs.failure(run, code, run.task.refusal)
        try:
            if not run.task.shared_search:
                return self.workers.call(jobs.perform, run, code)
            journal = Journal(slot.path, digest(run.fingerprint, code))
            try:
                with np.errstate(all="ignore"):
                    found = search(run.problem(), self._evaluator(run, journal))
            except _Interrupted as interrupted:
                raise interrupted.args[0] from None
            except Exception as error:
                return jobs.failure(run, code, cause_of(error))
            return self.workers.call(jobs.perform, run, code, found)
        except WorkerDied as died:
            return jobs.failure(run, code, str(died))

    def _evaluator(self, run: Run, journal: Journal) -> Callable[[list[Values]], list[Score]]:
        """The tuner runs here and its candidates on the workers. It is seeded, so a journal replays it."""
        if self.force:
            journal.discard()
        known = {key: Score(*score) for key, score in journal.read().items()}
        tuner = run.task.method.tuner
        expected = tuner.size(run.problem().space) if tuner else None
        if known:
            self.observer.say(f"{_label(run)}: resuming its search from {len(known)} saved scores.")

        def evaluate(batch: list[Values]) -> list[Score]:
            candidates = {json.dumps(values, default=repr): values for values in batch}
            new = [key for key in candidates if key not in known]
            try:
                for key, score in _as_completed(
                    lambda key: self.workers.call(jobs.score_candidate, run, candidates[key]),
                    new,
                    self.workers,
                    spare=1,
                ):
                    journal.add(key, score)
                    known[key] = score
                    self.observer.scored(_label(run), len(known), expected)
            except (WorkerDied, OSError, InputError) as error:
                raise _Interrupted(error) from error
            return [known[json.dumps(values, default=repr)] for values in batch]

        return evaluate
