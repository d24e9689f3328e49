"""Carries out a plan: reuses what the folder holds, runs the rest, and saves each run as it ends."""

import json
import queue
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from relicli.evaluation.search import Score, Values
from relicli.experiment import jobs, provenance, reuse
from relicli.experiment.plan import Plan, Run, digest
from relicli.experiment.reuse import Slot
from relicli.experiment.workers import Processes, WorkerDied, Workers
from relicli.models.base import Model
from relicli.results import writing
from relicli.results.writing import Journal, Packed
from relicli.spec.plugins import PluginFile
from relicli.support.errors import InputError
from relicli.support.observer import COMPILING, Observer
from relicli.support.plugin_code import RUN_ERRORS, FailureCause, failure_cause


def execute(
    plan: Plan,
    folder: Path,
    jobs_wanted: int | None,
    scheduler: str | None,
    force: bool,
    observer: Observer,
    while_compiling: Callable[[], object],
) -> None:
    """Runs the plan into `folder`, whose lock the caller holds.

    `while_compiling` is called if kernels have to be compiled, so that the caller can use the wait for later work.
    """
    lookup = reuse.RunLookup(plan, folder, force)
    slots = lookup.slots()
    due = [slot for slot in slots if slot.is_due]
    manifest = provenance.describe(plan, folder)
    with closing(_workers(due, jobs_wanted, scheduler, plan.plugins, observer)) as workers:
        methods = {slot.run.task.method.label: slot.run.task.method for slot in due}
        workers.check(list(methods.values()))
        manifest = writing.begin(folder, manifest)
        for reason in reuse.reasons(slots):
            observer.inform(reason)
        if due:
            _compile([method.model for method in methods.values()], workers, observer, while_compiling)
        dispatcher = _Dispatcher(workers, observer, force)
        finished = dispatcher.complete(plan.spec.name, slots)
        further = [more for run, packed in finished for more in lookup.further_repeats(run.task, packed)]
        known = {slot.path for slot in slots}
        if further := [slot for slot in further if slot.path not in known]:
            finished += dispatcher.complete("Further repeats of plug-ins that drew random numbers", further)
    order = {(task.label, task.method.label): place for place, task in enumerate(plan.tasks)}
    finished.sort(key=lambda each: (order[each.run.task.label, each.run.task.method.label], each.run.repeat))
    notes = provenance.gather_notes(plan, [packed for _, packed in finished])
    rows = [packed.row for _, packed in finished]
    writing.complete(folder, {**manifest, "runs": len(rows), "notes": notes}, rows)


class Finished(NamedTuple):
    run: Run
    packed: Packed


def _workers(
    due: list[Slot], wanted: int | None, scheduler: str | None, plugins: tuple[PluginFile, ...], observer: Observer
) -> Workers:
    if scheduler:
        from relicli.experiment.cluster import Cluster

        return Cluster(scheduler, plugins, observer.inform)
    if wanted is None:
        from joblib import cpu_count

        wanted = cpu_count()
    tasks = [slot.run.task for slot in due]
    # A plug-in that was planned as deterministic may turn out to be random, and then needs all its repeats.
    most_runs = sum(task.method.settings.repeats if task.method.has_plugin and not task.random else 1 for task in tasks)
    size = wanted if any(task.shared_search for task in tasks) else min(wanted, most_runs)
    return Processes(size, plugins) if size > 1 else Workers()


def _compile(models: list[Model], workers: Workers, observer: Observer, meanwhile: Callable[[], object]) -> None:
    """All workers load the kernels at once. If the cache is empty, each kind of model is compiled by one of them."""
    loading = _as_completed(lambda _: workers.call(jobs.get_ready, models), range(workers.size), workers)
    if not all([loaded for _, loaded in loading]):  # noqa: C419 (each must end before the next job)
        observer.inform(COMPILING)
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
    """Yields (item, work(item)) in order of completion, using `spare` more threads than there are workers.

    The threads are daemons, so Ctrl-C never waits for them.
    """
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
    """Wraps a failure of the workers or the disk, so that a search does not report it as the tuner's failure."""


class _Dispatcher:
    def __init__(self, workers: Workers, observer: Observer, force: bool) -> None:
        self.workers = workers
        self.observer = observer
        self.force = force

    def complete(self, title: str, slots: list[Slot]) -> list[Finished]:
        """Makes the runs that are due, saving each as it ends, and returns them together with the reused ones."""
        finished = [Finished(slot.run, slot.kept) for slot in slots if slot.kept]
        due = [slot for slot in slots if slot.is_due]
        self.observer.planned(title, len(finished) + len(due), len(finished))
        try:
            # More threads than workers, so that a worker's next job is waiting when it ends one.
            for slot, packed in _as_completed(self.dispatch, due, self.workers, spare=2):
                writing.save_run(slot.path, packed.files)
                finished.append(Finished(slot.run, packed._replace(files={})))
                self.observer.finished(_label(slot.run))
        finally:
            self.observer.ended()
        return finished

    def dispatch(self, slot: Slot) -> Packed:
        run = slot.run
        code = slot.code
        if run.task.refusal:
            return jobs.failure(run, code, FailureCause(run.task.refusal, run.task.trace))
        try:
            if not run.task.shared_search:
                return self.workers.call(jobs.perform, run, code)
            journal = Journal(slot.path, digest(run.fingerprint, code))
            try:
                found = jobs.lead_search(run, self._evaluator(run, journal))
            except _Interrupted as interrupted:
                raise interrupted.args[0] from None
            except RUN_ERRORS as error:
                return jobs.failure(run, code, failure_cause(error))
            return self.workers.call(jobs.perform, run, code, found)
        except WorkerDied as died:
            return jobs.failure(run, code, FailureCause(str(died)))

    def _evaluator(self, run: Run, journal: Journal) -> Callable[[list[Values]], list[Score]]:
        """A function that scores candidates on the workers, and saves each score in the journal.

        The tuner is seeded, so after an interruption it asks for the same candidates, and their saved scores are
        reused.
        """
        if self.force:
            journal.discard()
        known = {key: Score(*score) for key, score in journal.read().items()}
        tuner = run.task.method.tuner
        expected = tuner.size(run.problem().space) if tuner else None
        if known:
            self.observer.inform(f"{_label(run)}: resuming its search from {len(known)} saved scores.")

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
