"""validation.seed keeps the same folds in every repeat."""

import numpy as np

from relicli.experiment.plan import make_plan
from relicli.spec.load import load_spec


def plan_with(tuner="ga", **validation):
    spec = {"dataset": "submarine", "tuner": tuner, "repeats": 3, "validation": {"scheme": "kfold", **validation}}
    return make_plan(load_spec(spec))


def folds_of(plan):
    return [tuple(np.concatenate([fold.held for fold in run.problem().folds])) for run in plan.runs()]


def test_a_seed_keeps_the_folds_while_the_searches_still_differ():
    fixed = plan_with(seed=0)
    assert len(set(folds_of(plan_with()))) == 3
    assert len(set(folds_of(fixed))) == 1
    assert len({run.seed for run in fixed.runs()}) == 3
    assert folds_of(fixed)[0] not in (folds_of(plan_with(seed=1))[0], folds_of(plan_with(shuffle=False))[0])


def test_a_grid_on_fixed_folds_runs_once():
    assert len(plan_with("grid").runs()) == 3
    assert len(plan_with("grid", seed=4).runs()) == 1


def test_the_seed_is_among_the_recorded_settings_only_when_set():
    def recorded(plan):
        return plan.tasks[0].method.describe()["validation"]

    assert recorded(plan_with()) == {"scheme": "kfold", "folds": 5, "shuffle": True}
    assert recorded(plan_with(seed=4))["seed"] == 4
