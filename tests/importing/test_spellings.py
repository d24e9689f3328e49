"""One random record in many spellings gives one answer, or a message that names the key which does."""

import csv
import io
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from helpers import write

from relicli import InputError
from relicli.data.source import Source, load
from relicli.reading.purpose import FORECAST

START = datetime(2022, 1, 1)
DATE_FORMS = {"%Y-%m-%d": "ymd", "%d.%m.%Y": "dmy", "%m/%d/%Y": "mdy", "%d-%b-%y": "dmy", "%y/%m/%d": "ymd"}
DATE_FORMS |= {"%Y%m%d": "ymd", "%a %b %d 00:00:00 UTC %Y": "mdy", "%B %d, %Y": "mdy"}
FLAGS = [
    ("event", "1", "0"),
    ("event", "1.0", "0.0"),
    ("failed", "True", "False"),
    ("censored", "0", "1"),
    ("Suspended", "no", "yes"),
    ("state", "F", "S"),
    ("status", "failure", "censored"),
    ("status", "2", "1"),
    ("cens", "1", "0"),
    ("note", "", "end"),
]
TEXTS = ["seal leak", "suspension", "total loss of oil", 'a "loud" bang; then\nsmoke', "end cap, cracked"]


def as_csv(columns, rng, newest_first):
    """With more columns, in any order."""
    rows = len(next(iter(columns.values())))
    extras = {
        str(rng.choice(["WONUM", "Ticket no.", "Auftrag", "id"])): 41000 + rng.integers(1, 50, rows).cumsum(),
        "description": rng.choice(TEXTS, rows),
    }
    columns = columns | {name: values for name, values in extras.items() if rng.random() < 0.5}
    names = rng.permutation(list(columns))
    body = list(zip(*(columns[name] for name in names)))
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(list(",;\t|"))).writerows([names, *(body[::-1] if newest_first else body)])
    return text.getvalue()


def settle(content, known, **given):
    """Reads as a user would, who gives a key only once a message has named it."""
    try:
        found = load(Source(path=str(write("data.csv", content)), **given), Path(), purpose=FORECAST)
        said = " ".join(found.warnings)
    except InputError as error:
        found, said = None, str(error)
    asked = {key: value for key, value in known.items() if f"dataset.{key}" in said and key not in given}
    if asked:
        return settle(content, known, **given, **asked)
    assert found and not said, (content, said)
    return found.units[""]


@pytest.mark.parametrize("seed", range(8))
def test_every_spelling_gives_the_same_record(seed):
    rng = np.random.default_rng(seed)
    gaps = 1 + rng.geometric(1 / 25, rng.integers(8, 30))
    times = gaps.cumsum()
    months = [(day.year - START.year) * 12 + day.month - 1 for day in (START + timedelta(int(t)) for t in times)]
    counts = np.bincount(months)
    following = datetime(START.year + len(counts) // 12, len(counts) % 12 + 1, 1)
    end = (following - START).days - 1
    for header, failed, survived in FLAGS:
        status = {header: [failed] * len(times) + [survived]}
        known = {"status": header, "failure": failed}
        form = rng.choice(list(DATE_FORMS))
        dates = [(START + timedelta(int(day))).strftime(form) for day in (*times, end)]
        log = as_csv({"date": dates, **status}, rng, rng.random() < 0.5)
        as_times = as_csv({"days": [*times, end], **status}, rng, rng.random() < 0.5)
        as_gaps = as_csv({"tbf": [*gaps, end - times[-1]], **status}, rng, newest_first=False)
        for record in (
            settle(log, known | {"dates": DATE_FORMS[form]}, start="2022-01-01"),
            settle(as_times, known | {"kind": "times", "start": 0}),
            settle(as_gaps, known | {"kind": "gaps"}),
        ):
            assert (record.times.tolist(), record.end) == (times.tolist(), end), record.notes
        counted = settle(log, known | {"dates": DATE_FORMS[form]}, start="2022-01-01", per="month")
        assert counted.values.tolist() == counts.tolist()
    labels = [f"{START.year + month // 12}-{month % 12 + 1:02}" for month in range(len(counts))]
    for name, kind, values in (("failures", "counts", counts), ("cumulative failures", "totals", counts.cumsum())):
        for newest_first in (False, True):
            record = settle(as_csv({"month": labels, name: values}, rng, newest_first), {"kind": kind})
            assert (record.values.tolist(), record.labels_ahead(1)) == (counts.tolist(), [f"{following:%Y-%m}"])
