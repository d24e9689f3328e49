"""A model fitted to each record by itself."""

import numpy as np

from relicli.forecasting.unit import Fitted
from relicli.forecasting.window import Steps, Tally, tally_of
from relicli.records.record import Record
from relicli.spec.method import Method
from relicli.support.arrays import Array
from relicli.support.errors import InputError

DRAWS = 4000  # of a fleet's total


class Separate:
    """There may be fewer methods than records: the first so many are then forecast."""

    def __init__(self, records: list[Record], methods: list[Method], level: float) -> None:
        self.size, self.level = len(records), level
        self.fitted: dict[int, Fitted] = {}
        self.refused = dict.fromkeys(range(len(methods), len(records)), "not asked for")
        for place, (record, method) in enumerate(zip(records, methods)):
            try:
                self.fitted[place] = Fitted(record, method)
            except InputError as error:
                self.refused[place] = str(error)
        self.stepless: dict[int, str] = {}  # fitted, but without so many next values

    def steps(self, horizon: int) -> Steps:
        values = np.full((3, self.size, horizon), np.nan)
        for place, fitted in self.fitted.items():
            try:
                values[:, place] = fitted.steps(horizon, self.level)
            except InputError as error:
                self.stepless[place] = str(error)
        return Steps(*values)

    def window(self, lengths: Array, counted: Array) -> tuple[Tally, Tally]:
        """The units' futures are added up as independent."""
        rng, units = np.random.default_rng(0), np.zeros((len(Tally._fields), self.size))
        total, expected = np.zeros((DRAWS, len(lengths))), np.zeros(len(lengths))
        for place in filter(counted.__getitem__, self.fitted):
            draws, means = self.fitted[place].counts(lengths)
            units[:, place] = np.array(tally_of(draws, means, self.level))[:, -1]
            total = draws if self.size == 1 else total + rng.choice(draws, DRAWS)
            expected += means
        return tally_of(total, expected, self.level), Tally(*units)
