"""One-step forecasts of the last points of real failure series, with a new fit at each step.

    python benchmarks/field.py FOLDER [--part peers | papers] [--only NAME ...] [--keep FOLDER] [--jobs N]

`peers` sets `auto` beside statsforecast, which must be installed. The peers' negative values are cut to zero.
`papers` sets the papers' methods beside `auto`, `naive` and `mean`.

FOLDER has a CSV for each series, and index.csv with the columns name, column, kind, period and test.
Cumulative times are scored as gaps.
"""

import argparse
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats
from statsmodels.stats.multitest import multipletests

import relicli
from relicli.evaluation.metrics import interval_score

LEVEL = 90
PEERS = ["AutoETS", "AutoTheta", "AutoARIMA"]

# The papers' methods. Each is tuned once, on the values before the test points, as its paper tunes it.
HISTORY = 100  # values before the test points, for every method; the papers' own series have 40 to 100 in all
REPEATS = 5
# The bundled configs' ranges suit series of a few units. Scaling by the training range makes them suit these.
SVR = {
    "model": "svr",
    "lags": 1,
    "scale": "minmax",
    "metric": "mse",
    "space": {"C": [0.1, 2000], "epsilon": {"low": 0.001, "high": 0.15, "relative": True}, "sigma": [0.1, 707]},
}
FIVE_FOLDS = {"validation": {"scheme": "kfold", "folds": 5}}
GENETIC = {"population": 40, "generations": 100}
LSTM_LAGS = 6  # a window of 1 would leave it nothing to remember
METHODS = {
    "auto": {"model": "auto"},
    "naive": {"model": "naive"},
    "mean": {"model": "mean"},
    "svr_as": SVR | FIVE_FOLDS | {"tuner": "analytic"},
    "svr_ga": SVR | FIVE_FOLDS | {"tuner": {"name": "ga", **GENETIC}},
    "svr_asga": SVR | FIVE_FOLDS | {"tuner": {"name": "asga", "as_factor": 3, **GENETIC}},
    "svr_pso": SVR | {"model": {"name": "svr", "needs_support": True}, "tuner": "pso", "validation": "holdout"},
    "lstm": {"model": "lstm", "lags": LSTM_LAGS},
    "lstm_stopped": {"model": {"name": "lstm", "early_stopping": True}, "lags": LSTM_LAGS},
}


@dataclass(frozen=True)
class Series:
    name: str
    values: np.ndarray
    kind: str
    period: int
    test: int

    def run(self, settings: dict, table: str, history: int | None = None, validation: int = 0) -> pd.DataFrame:
        values = self.values[-(history + self.test) :] if history else self.values
        dataset = {"values": values, "kind": self.kind, "period": self.period}
        spec = {"dataset": dataset, "split": {"validation": validation, "test": self.test}, "refit": True, **settings}
        with tempfile.TemporaryDirectory() as folder:
            results = relicli.run(spec, folder, jobs=1, report=False)
            if not results.ok:
                raise RuntimeError(f"{self.name}: {results.runs['error'].dropna().tolist()}")
            return results.runs if table == "runs" else results.table(table)


def read_series(folder: Path) -> list[Series]:
    found = []
    for row in pd.read_csv(folder / "index.csv").itertuples():
        values, kind = pd.read_csv(folder / f"{row.name}.csv")[row.column].to_numpy(dtype=float), row.kind
        if kind == "times":
            values, kind = np.diff(values), "gaps"
        found.append(Series(row.name, values, kind, row.period, row.test))
    return found


def geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values).mean()))


def by_peer(peer: str, series: Series, keep: Path | None) -> np.ndarray:
    """A row of forecast, lower and upper bound for each test point."""
    kept = keep / f"{series.name}-{peer}.npy" if keep else None
    if kept and kept.exists():
        return np.load(kept)
    from statsforecast import models

    rows = []
    for end in range(len(series.values) - series.test, len(series.values)):
        with warnings.catch_warnings(action="ignore"):
            found = getattr(models, peer)(season_length=series.period).forecast(series.values[:end], 1, level=[LEVEL])
        rows.append([max(np.asarray(found[name])[0], 0) for name in ("mean", f"lo-{LEVEL}", f"hi-{LEVEL}")])
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        np.save(kept, rows)
    return np.array(rows)


def peer_scores(series: Series, peers: list[str], keep: Path | None) -> pd.DataFrame:
    own = series.run({"model": "auto", "level": LEVEL}, "predictions")
    forecasts = {"auto": own[["predicted", "lower", "upper"]].tail(series.test).to_numpy()}
    forecasts |= {peer: by_peer(peer, series, keep) for peer in peers}
    actual, rows = series.values[-series.test :], {}
    for model, table in forecasts.items():
        predicted, lower, upper = table.T
        rows[model] = {
            "rmse": np.sqrt(np.mean((actual - predicted) ** 2)),
            "interval_score": interval_score(actual, lower, upper, LEVEL / 100),
            "coverage": 100 * np.mean((lower <= actual) & (actual <= upper)),
        }
    scores = pd.DataFrame(rows).T
    scores[["rmse", "interval_score"]] /= scores.loc["AutoETS", ["rmse", "interval_score"]]
    return scores.assign(kind=series.kind)


def against_peers(all_series: list[Series], options: argparse.Namespace) -> None:
    peers = [peer for peer in PEERS if peer == "AutoETS" or peer in options.only]
    scores = pd.concat(Parallel(options.jobs)(delayed(peer_scores)(each, peers, options.keep) for each in all_series))
    print("Geometric means over the series; RMSE and interval score as shares of AutoETS's")
    for title, rows in [("all", scores), *scores.groupby("kind")]:
        means = rows.drop(columns="kind").groupby(level=0).agg(geometric_mean)
        print(f"\n{title} ({len(rows.loc[['auto']])} series)\n{means.round(4)}")


def median_rmse(series: Series, method: str) -> float:
    """Over the repeats, where the method is random. Lins's swarm is scored on as many points as the test has."""
    settings = METHODS[method]
    if method not in ("auto", "naive", "mean", "svr_as"):
        settings = settings | {"repeats": REPEATS}
    validation = series.test if settings.get("validation") == "holdout" else 0
    return float(series.run(settings, "runs", HISTORY, validation)["test_rmse"].median())


def against_papers(all_series: list[Series], options: argparse.Namespace) -> None:
    methods = [method for method in METHODS if method == "auto" or method in options.only]
    rmse = pd.DataFrame(index=[series.name for series in all_series])
    for method in methods:
        rmse[method] = Parallel(options.jobs)(delayed(median_rmse)(each, method) for each in all_series)
    ratios, kinds = rmse.div(rmse["auto"], axis=0), [series.kind for series in all_series]
    table = pd.DataFrame({"rmse": ratios.apply(geometric_mean)})
    table = table.join(ratios.groupby(kinds).agg(geometric_mean).T)
    table["mean_rank"] = rmse.rank(axis=1).mean()
    table["beats_auto"] = (ratios < 1).sum()
    p_values = pd.Series({method: stats.wilcoxon(np.log(ratios[method])).pvalue for method in methods[1:]})
    if len(p_values):
        table.loc[p_values.index, "p_holm"] = multipletests(p_values, method="holm")[1]
    print(f"\nTest RMSE as a share of auto's: geometric means over {len(rmse)} series. p: signed ranks against auto")
    print(table.to_string(float_format="{:.4g}".format, na_rep="-"))
    if len(methods) > 2:
        print(f"Friedman's test of the ranks: p = {stats.friedmanchisquare(*rmse.to_numpy().T).pvalue:.2g}")


def main() -> None:
    parts = {"peers": against_peers, "papers": against_papers}
    names = [*PEERS, *METHODS]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--part", choices=parts, help="one part alone")
    only = f"besides auto and AutoETS, only some of: {', '.join(names)}"
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="NAME", help=only)
    parser.add_argument("--keep", type=Path, help="a folder that keeps the peers' forecasts for the next time")
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()
    for part in [options.part] if options.part else parts:
        parts[part](read_series(options.folder), options)


if __name__ == "__main__":
    main()
