"""Which runs of a plan a folder already holds, and why the others are made again."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from relicli.experiment.plan import Plan, Run
from relicli.experiment.provenance import Code, codes_of
from relicli.results.layout import Layout
from relicli.results.writing import Packed, Saved, read_run
from relicli.support.wording import counted


@dataclass(frozen=True)
class Slot:
    """A run's place in the folder."""

    run: Run
    path: Path
    code: Code  # that would make it now
    kept: Packed | None = None
    why_again: str | None = None  # None for a run that is kept, or was never made


def survey(plan: Plan, folder: Path, force: bool) -> list[Slot]:
    layout = Layout(folder, plan.datasets, [method.label for method, _ in plan.spec.methods])
    codes = codes_of([method for method, _ in plan.spec.methods])
    slots = []
    for run in plan.runs():
        method = run.task.method.label
        path, code = layout.run(run.task.label, method, run.repeat), codes[method]
        slots.append(Slot(run, path, code) if force or not path.exists() else _judged(run, path, code))
    return slots


def _judged(run: Run, path: Path, code: Code) -> Slot:
    saved = read_run(path)
    if saved is None:
        return Slot(run, path, code, why_again="files are missing or damaged")
    if reason := _why_stale(saved, run, code):
        return Slot(run, path, code, why_again=reason)
    return Slot(run, path, code, kept=saved.packed)


def _why_stale(saved: Saved, run: Run, code: Code) -> str | None:
    if saved.packed.row.get("status") != "ok":
        return "the last try failed"
    if not saved.code:
        return "the saved results come from an earlier release"
    # A part that only one side has is another model, which is a setting, or a library that no run needed.
    for part, now in code.items():
        if saved.code.get(part, now) != now:
            return f"{part} has changed"
    return None if saved.fingerprint == run.fingerprint else "the data or the settings have changed"


def reasons(slots: list[Slot]) -> list[str]:
    counts = Counter(slot.why_again for slot in slots if slot.why_again)
    return [
        f"{counted(count, 'run')} {'is' if count == 1 else 'are'} made again: {reason}."
        for reason, count in counts.items()
    ]
