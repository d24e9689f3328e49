"""The configs' searches against two peers fitting a random sample of the same candidates, one core each.

    python benchmarks/svr_search.py [exact | table | smo | SPEC]...

Our time is the whole search, with the tuner and the bookkeeping. The peers' is the fit alone: scikit-learn's `fit`,
and the LIBSVM call inside it, which leaves out the checks of the input. All times are the processor's.
"""

import sys
import time
from collections.abc import Callable
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from sklearn.svm import SVR, _libsvm
from threadpoolctl import threadpool_limits

from relicli.evaluation.search import search
from relicli.experiment.plan import Run, make_plan
from relicli.models.svr import model
from relicli.spec.load import load_spec


class Group(NamedTuple):
    configs: list[str]
    repeats: int  # of each method
    sample: int  # candidates of each search that the peers fit


LINS = ["submarine", "turbo_reliability", "turbo_times", "car"]
GROUPS = {
    "exact": Group(["asga_turbo", "asga_submarine", "asga_car", *(f"pso_{name}" for name in LINS)], 5, 25),
    "table": Group(["pso_synthetic_wells"], 15, 100),
    "smo": Group([f"lins_as_run_{name}" for name in LINS], 1, 200),
}
EPSILON_SVR = 3  # LIBSVM's number for it


def scikit_fit(inputs: np.ndarray, targets: np.ndarray, C: float, epsilon: float, gamma: float) -> None:
    SVR(C=C, epsilon=epsilon, gamma=gamma).fit(inputs, targets)


def libsvm_fit(inputs: np.ndarray, targets: np.ndarray, C: float, epsilon: float, gamma: float) -> None:
    _libsvm.fit(inputs, targets, svm_type=EPSILON_SVR, kernel="rbf", C=C, epsilon=epsilon, gamma=gamma)


def timed_search(run: Run) -> tuple[float, np.ndarray]:
    """Its seconds, and every (C, epsilon, gamma) that it scored."""
    problem, batches, convert = run.problem(), [], model.as_candidates

    def convert_and_keep(*arguments: object) -> np.ndarray:
        batches.append(convert(*arguments))
        return batches[-1]

    with patch.object(model, "as_candidates", convert_and_keep):
        started = time.process_time()
        search(problem)
        return time.process_time() - started, np.concatenate(batches)


def peer_seconds(fit: Callable[..., None], run: Run, candidates: np.ndarray) -> float:
    """For one candidate, over all its folds."""
    problem = run.problem()
    frame = problem.frame(problem.settings.lags, problem.search_known)
    rows = [fold.train[fold.train >= frame.first] for fold in problem.folds]
    folds = [(np.ascontiguousarray(frame.inputs[train]), frame.targets[train]) for train in rows]
    started = time.process_time()
    for candidate in candidates:
        for inputs, targets in folds:
            fit(inputs, targets, *candidate)
    return (time.process_time() - started) / len(candidates)


def measure(config: str, group: Group) -> tuple[int, np.ndarray]:
    """The number of fits; and our seconds for them, scikit-learn's and LIBSVM's."""
    runs = [run for run in make_plan(load_spec(config)).runs() if run.repeat <= group.repeats and run.task.random]
    runs[0].task.method.model.prepare()
    fits, seconds = 0, np.zeros(3)
    for run in runs:
        ours, candidates = timed_search(run)
        sample = np.random.default_rng(run.repeat).choice(candidates, group.sample)
        seconds += [ours, *(len(candidates) * peer_seconds(fit, run, sample) for fit in (scikit_fit, libsvm_fit))]
        fits += len(candidates) * len(run.problem().folds)
    return fits, seconds


def main(names: list[str]) -> None:
    _libsvm.set_verbosity_wrap(0)
    print(f"{'microseconds a fit':30}{'fits':>10}{'reli':>7}{'scikit-learn':>13}{'ratio':>7}{'LIBSVM':>7}{'ratio':>6}")
    for name in names:
        group, ratios = GROUPS.get(name, GROUPS["exact"]._replace(configs=[name])), []
        for config in group.configs:
            fits, seconds = measure(config, group)
            ours, scikit, libsvm = 1e6 * seconds / fits
            ratios.append([scikit / ours, libsvm / ours])
            print(
                f"{config:30}{fits:10,}{ours:7.1f}{scikit:13.0f}{scikit / ours:7.1f}{libsvm:7.0f}{libsvm / ours:6.1f}"
            )
        if len(ratios) > 1:
            scikit, libsvm = np.exp(np.log(ratios).mean(axis=0))
            print(f"{'geometric mean':60}{scikit:7.1f}{libsvm:13.1f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main(sys.argv[1:] or list(GROUPS))
