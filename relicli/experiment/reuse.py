"""Which runs of a plan a folder already holds, and why the others are made again."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from relicli.experiment.plan import Plan, Run, Task
from relicli.experiment.provenance import Code, codes_of
from relicli.results.layout import Layout
from relicli.results.writing import Packed, Saved, read_run
from relicli.support.wording import counted


@dataclass(frozen=True)
class Slot:
    """A planned run, its path in the result folder, and the saved result there if that can be reused."""

    run: Run
    path: Path
    code: Code  # the current digests and versions of the code that the run depends on
    kept: Packed | None = None  # the saved result, if it is up to date
    why_again: str | None = None  # why the saved result is unusable; None if it is kept, absent or forced

    @property
    def is_due(self) -> bool:
        """Whether the run has to be made now."""
        return self.kept is None and self.run.task.selected


class RunLookup:
    """Looks up the runs of a plan in a folder. With `force`, none of the selected runs is kept."""

    def __init__(self, plan: Plan, folder: Path, force: bool) -> None:
        methods = [method for method, _ in plan.spec.methods]
        self._tasks = plan.tasks
        self._layout = Layout(folder, plan.datasets, [method.label for method in methods])
        self._codes = codes_of(methods)
        self._force = force

    def slots(self) -> list[Slot]:
        slots = []
        for task in self._tasks:
            planned = [self._slot(Run(task, repeat + 1)) for repeat in range(task.repeats)]
            slots += [*planned, *self.further_repeats(task, planned[0].kept)]
        return slots

    def further_repeats(self, task: Task, first_run: Packed | None) -> list[Slot]:
        """The slots of repeats 2 and up, for a task that was wrongly planned as deterministic; otherwise none.

        A deterministic task is planned with one run. If a plug-in draws random numbers in that run after all, it needs
        every repeat.
        """
        if task.random or first_run is None or first_run.row["deterministic"]:
            return []
        repeated = replace(task, random=True)
        return [self._slot(Run(repeated, repeat + 1)) for repeat in range(1, repeated.repeats)]

    def _slot(self, run: Run) -> Slot:
        task = run.task
        path = self._layout.run(task.label, task.method.label, run.repeat)
        code = self._codes[task.method.label]
        if (self._force and task.selected) or not path.exists():
            return Slot(run, path, code)
        saved = read_run(path)
        if saved is None:
            return Slot(run, path, code, why_again="files are missing or damaged")
        if reason := _why_stale(saved, run, code):
            return Slot(run, path, code, why_again=reason)
        return Slot(run, path, code, kept=saved.packed)


def _why_stale(saved: Saved, run: Run, code: Code) -> str | None:
    """Why the saved run cannot be reused, or None if it can. A failed run is retried only if it is selected."""
    if saved.packed.row.get("status") != "ok" and run.task.selected:
        return "the last try failed"
    if not saved.code:
        return "the saved results come from an earlier release"
    # Compare only the parts that both the saved and the current code list. Any other part is either a different
    # model or tuner, which the fingerprint detects, or a library installed or removed since, which the run did not use.
    for part, current in code.items():
        if saved.code.get(part, current) != current:
            return f"{part} has changed"
    return None if saved.fingerprint == run.fingerprint else "the data or the settings have changed"


def reasons(slots: list[Slot]) -> list[str]:
    """A line for each reason why saved runs cannot be reused, with their number."""
    counts = Counter((slot.why_again, slot.run.task.selected) for slot in slots if slot.why_again)
    lines = []
    for (reason, selected), count in counts.items():
        runs = f"{counted(count, 'run')} {'is' if count == 1 else 'are'}"
        if selected:
            lines.append(f"{runs} made again: {reason}.")
        else:
            lines.append(f"{runs} not selected and out of date, so kept in runs/ but not in the tables: {reason}.")
    return lines
