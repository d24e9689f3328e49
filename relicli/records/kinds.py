"""The type that each `kind` stands for."""

from relicli.records.failures import Gaps, Times
from relicli.records.record import Counts, FeatureTable, Record, Series

RECORD_TYPES: dict[str, type[Record]] = {each.kind: each for each in (Series, Counts, Times, Gaps, FeatureTable)}
