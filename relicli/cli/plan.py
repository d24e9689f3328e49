"""What `reli run --dry-run` shows."""

from collections import Counter
from pathlib import Path

from relicli.cli import terminal
from relicli.experiment import reuse
from relicli.experiment.folder import default_folder
from relicli.experiment.plan import Plan, Task
from relicli.results.writing import check_ours
from relicli.spec.components import name_of
from relicli.support.wording import counted

MOST_ROWS = 200
MOST_REFUSALS = 10


def show_plan(plan: Plan, folder: Path | None, force: bool) -> None:
    """Prints a row for each selected method on each dataset: its number of runs, and how many `folder` holds."""
    folder_remark = None
    if folder is None:
        folder, folder_remark = default_folder(plan)
    check_ours(folder)
    every_slot = reuse.RunLookup(plan, folder, force).slots()
    slots = [slot for slot in every_slot if slot.run.task.selected]
    runs = Counter(_key(slot.run.task) for slot in slots)
    reused = Counter(_key(slot.run.task) for slot in slots if slot.kept)
    selected = [task for task in plan.tasks if task.selected]
    tasks = selected[:MOST_ROWS]  # those that the table shows
    table = {
        "dataset": [task.label for task in tasks],
        "method": [task.method.label for task in tasks],
        "model": [name_of(task.method.settings.model) for task in tasks],
        "tuner": [_tuner(task) for task in tasks],
        # A task that cannot run has no split. The reason is in its `refusal`, which is printed below.
        "split": ["/".join(map(str, task.split)) if task.split else "will fail" for task in tasks],
        "runs": [runs[_key(task)] for task in tasks],
        "reused": [reused[_key(task)] for task in tasks],
    }
    title_suffix = f" (its first {MOST_ROWS} rows)" if len(selected) > MOST_ROWS else ""
    terminal.show(table, f"Plan of {plan.spec.name}{title_suffix}")
    for warning in plan.warnings:
        terminal.warn(f"Warning: {warning}")
    for refusal in [task.refusal for task in selected if task.refusal][:MOST_REFUSALS]:
        terminal.warn(refusal)
    for line in filter(None, [folder_remark, *reuse.reasons(every_slot)]):
        terminal.print_text(line)
    terminal.print_text(
        f"{counted(len(slots), 'run')}, {reused.total():,} of them already in {folder}. Nothing was written."
    )


def _key(task: Task) -> tuple[str, str]:
    """The labels of the dataset and of the method."""
    return task.label, task.method.label


def _tuner(task: Task) -> str:
    name = name_of(task.method.settings.tuner) if task.method.tuner else "-"
    return f"{name} (on test)" if task.tuned_on_test else name
