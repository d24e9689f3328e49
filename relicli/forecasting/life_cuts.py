"""Where life data is cut for a backtest: by the calendar if the parts' entries are known, and else at an age."""

from dataclasses import replace
from functools import partial

import numpy as np

from relicli.forecasting.backtest import Cut, Scored, StepCut, WindowCut, WindowOutcome
from relicli.forecasting.dating import span_of_lives
from relicli.models.life.predictor import LifePredictor
from relicli.models.predictor import Predictor
from relicli.records.lives import Lives
from relicli.statistics.kaplan_meier import kaplan_meier
from relicli.support.arrays import Array

CUTS = 4
LEAST_KNOWN = 1 / 3  # the share of the record that must lie before the first cut
FEWEST_FAILURES = 3  # before a cut; with fewer, a backtest would only test the prior
FEWEST_SURVIVORS = 5
REACHED_BY = 0.1  # without dates, the record is taken to end at the age that this share of the parts has reached


class _Past:
    """Life data as it stood at earlier times.

    For dated lives, a time is on the calendar, with 0 at the end of observation. Otherwise it is an age.
    """

    def __init__(self, lives: Lives, warranty: float | None) -> None:
        self.lives = lives
        self.warranty = warranty
        self.exits = lives.entry + lives.ages
        self.start = float(lives.entry.min())
        self.end = 0.0
        if not lives.is_dated:
            self.end = float(np.quantile(lives.ages, 1 - REACHED_BY, weights=lives.counts, method="inverted_cdf"))
        self.is_counted = lives.failed & (lives.ages <= (warranty or np.inf))

    def edges(self, length: float) -> Array:
        """The boundaries of the last few backtest windows, in increasing order.

        The windows are shortened if fewer than two would fit after the first LEAST_KNOWN of the record.
        """
        room = (1 - LEAST_KNOWN) * (self.end - self.start)
        length = min(length, room / 2)
        if length <= 0:
            return np.zeros(0)
        edges = self.end - length * np.arange(min(CUTS, int(room / length + 1e-9)), -1, -1)
        if self.lives.is_interval.any():  # what had failed is only known at the inspections
            inspections = np.unique(self.exits)
            edges = inspections[np.abs(inspections - edges[:, None]).argmin(axis=1)]
        return np.unique(edges)

    def known_at(self, time: float) -> tuple[Lives, Array] | None:
        """The lives censored at `time`, and a mask of the rows that had entered; None if too few to forecast."""
        rows = self.lives.entry < time
        earlier = self.lives.with_rows(rows)
        known = earlier.cut_at(time - earlier.entry)
        # A part that is running now, but is younger than the cut, was never seen past it.
        known = replace(known, running=self.exits[rows] > time + 1e-9 * abs(time))
        at_risk = known.running & (known.ages < (self.warranty or np.inf))
        if known.counts[at_risk].sum() < FEWEST_SURVIVORS or known.failures < FEWEST_FAILURES or not known.ages.any():
            return None
        return known, rows

    def mean_time_observed(self, time: float, length: float, rows: Array) -> float:
        """The mean time for which these rows stayed under observation in the window, by reverse Kaplan-Meier.

        Parts are censored during a window, so the backtest forecasts this time instead of the window's full length.
        """
        staying = kaplan_meier(self.exits[rows] - time, ~self.lives.failed[rows], self.lives.counts[rows])
        return float(length * staying.at(length * (np.arange(200) + 0.5) / 200).mean())

    def failures_between(self, after: float, until: float) -> Array:
        tolerance = 1e-9 * (self.end - self.start)
        return np.asarray(
            self.lives.counts * (self.is_counted & (self.exits > after + tolerance) & (self.exits <= until + tolerance))
        )


def life_window_cuts(lives: Lives, warranty: float | None, length: float) -> list[WindowCut]:
    past = _Past(lives, warranty)
    edges = past.edges(length)
    cuts: list[WindowCut] = []
    for time, until in zip(edges[:-1].tolist(), edges[1:].tolist()):
        if not (found := past.known_at(time)):
            continue
        known, rows = found
        start, end = span_of_lives(lives, time - past.end, until - time)
        outcome = WindowOutcome(
            length=past.mean_time_observed(time, until - time, np.flatnonzero(rows)[known.running]),
            counted=known.running,
            actual=past.failures_between(time, until)[rows],
            naive=float(past.failures_between(2 * time - until, time).sum()),
            before_end=past.end - time,
            stated_length=float(f"{until - time:.9g}"),
            start=start if lives.is_dated else time,
            end=end if lives.is_dated else until,
        )
        cuts.append(Cut(partial(LifePredictor, known, warranty), outcome))
    return cuts


def life_step_cuts(lives: Lives, warranty: float | None, level: float) -> list[StepCut]:
    """Cuts that test the forecast wait for the next failure. Inspection data never shows that wait, so has none."""
    past = _Past(lives, warranty)
    if lives.is_interval.any():
        return []
    cuts: list[StepCut] = []
    for time in past.edges((past.end - past.start) / (2 * CUTS))[:-1].tolist():
        if found := past.known_at(time):
            cuts.append(Cut(partial(LifePredictor, found[0], warranty), partial(_score_wait, past, time, level)))
    return cuts


def _score_wait(past: _Past, time: float, level: float, predictor: Predictor) -> Scored:
    """The naive forecast repeats the last gap. A wait that outlasts the record counts as lasting to its end."""
    failures = np.unique(past.exits[past.is_counted & (past.lives.entry < time)])
    actual = failures[failures > time].min(initial=np.inf) - time
    last_two = np.append([past.start, past.start], failures[failures <= time])[-2:]
    waits = [actual, *np.ravel(predictor.next_values(1, level)), last_two[1] - last_two[0]]
    return Scored(*np.minimum(waits, past.exits.max() - time)[:, None])
