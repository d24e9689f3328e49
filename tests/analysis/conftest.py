from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import relicli
from relicli.results.reading import Results


@pytest.fixture(scope="session")
def _template(tmp_path_factory):
    spec = {"dataset": "submarine", "level": 90, "model": "naive"}
    return relicli.run(spec, tmp_path_factory.mktemp("template"), jobs=1, report=False)


@pytest.fixture
def results_with(_template):
    """Results in memory whose runs are put in by hand: method -> its test RMSEs, or its columns.

    None is a failed run, and a number in place of a list is a method with nothing random in it.
    """

    def make(seed=0, **methods):
        (settings,) = _template.manifest["methods"].values()
        rows, template = [], _template.runs.iloc[0].to_dict()
        for method, given in methods.items():
            columns = given if isinstance(given, dict) else {"test_rmse": given}
            is_fixed = all(np.isscalar(values) for values in columns.values())
            for repeat, values in enumerate(zip(*map(np.atleast_1d, columns.values())), 1):
                row = {**template, "method": method, "repeat": repeat, "deterministic": is_fixed}
                rows.append(row | {"status": "failed" if values[0] is None else "ok"} | dict(zip(columns, values)))
        manifest = {**_template.manifest, "methods": {name: {**settings, "seed": seed} for name in methods}}
        return Results(Path("made"), manifest, pd.DataFrame(rows).astype({"test_rmse": float}))

    return make
