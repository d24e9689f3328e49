"""Any model of the experiments, fitted to each record by itself. Its windows are counted in its sample paths."""

from typing import Any

import numpy as np

from relicli.forecasting.record_fit import RecordFit
from relicli.models.predictor import Predictor, Steps, WindowCounts, probabilities_for
from relicli.records.record import Record
from relicli.spec.method import Method
from relicli.support.arrays import Array
from relicli.support.errors import InputError
from relicli.support.observer import current

DRAWS = 4000  # Monte Carlo draws of a fleet's total failures


class NamedModel(Predictor):
    """With `most`, only the first so many records are fitted."""

    def __init__(self, records: list[Record], method: Method, most: int | None = None) -> None:
        self.size = len(records)
        self.fits: dict[int, RecordFit] = {}
        self._refusals = dict.fromkeys(range(len(records[:most]), self.size), "not asked for")
        self._missing_steps: dict[int, str] = {}
        self._simulated: dict[tuple[bytes, bytes, float], tuple[WindowCounts, WindowCounts]] = {}
        for place, record in enumerate(current().track(records[:most], "Fitting")):
            try:
                self.fits[place] = RecordFit(record, method)
            except InputError as error:
                self._refusals[place] = error.message

    def next_values(self, horizon: int, level: float) -> Steps:
        values = np.full((3, self.size, horizon), np.nan)
        for place in current().track(list(self.fits), "Forecasting"):
            try:
                values[:, place] = self.fits[place].next_values(horizon, level)
            except InputError as error:
                self._missing_steps[place] = error.message
        return Steps(*values)

    def total(self, lengths: Array, counted: Array, level: float) -> WindowCounts:
        return self._windows(lengths, counted, level)[0]

    def each_unit(self, length: float, counted: Array, level: float) -> WindowCounts:
        return self._windows(np.array([length]), counted, level)[1]

    def _windows(self, lengths: Array, counted: Array, level: float) -> tuple[WindowCounts, WindowCounts]:
        """The total for each length, and each unit for the last. One simulation serves both."""
        question = (lengths.tobytes(), counted.tobytes(), level)
        if question not in self._simulated:
            self._simulated[question] = self._simulate(lengths, counted, level)
        return self._simulated[question]

    def _simulate(self, lengths: Array, counted: Array, level: float) -> tuple[WindowCounts, WindowCounts]:
        """Sums the units' counts as independent. The seed is fixed, so that the same data gives the same answer."""
        rng = np.random.default_rng(0)
        units = np.zeros((len(WindowCounts._fields), self.size))
        total = np.zeros((DRAWS, len(lengths)))
        expected = np.zeros(len(lengths))
        for place in current().track([place for place in self.fits if counted[place]], "Simulating"):
            draws, means = self.fits[place].counts(lengths)
            of_unit = _summary(draws, means, level)
            if self.size == 1:
                return of_unit, WindowCounts(*np.array(of_unit)[:, -1:])
            units[:, place] = np.array(of_unit)[:, -1]
            total += rng.choice(draws, DRAWS)
            expected += of_unit.expected
        return _summary(total, expected, level), WindowCounts(*units)

    def parameters(self) -> dict[str, Any]:
        return self.unit_parameters(0) if self.size == 1 else {}

    def unit_parameters(self, place: int) -> dict[str, Any]:
        return self.fits[place].parameters

    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for fit in self.fits.values() for note in fit.notes))

    def refusals(self) -> dict[int, str]:
        return dict(self._refusals)

    def missing_steps(self) -> dict[int, str]:
        return dict(self._missing_steps)


def _summary(draws: Array, expected: Array, level: float) -> WindowCounts:
    """`draws` has a row for each sample path."""
    lower, upper, spares = np.quantile(draws, probabilities_for(level), axis=0, method="inverted_cdf")
    chance = (draws > 0).mean(axis=0)
    # The mean of a count is at least P(count > 0). A point forecast can be lower: after a record without failures it
    # may be exactly 0, although some sample paths have a failure.
    return WindowCounts(np.maximum(expected, chance), lower, upper, 100 * chance, spares)
