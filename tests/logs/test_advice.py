"""Every piece of advice on every test file is followed as it is printed, and must do what it says."""

import json
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
import yaml

from relicli import InputError
from relicli.data.source import Source, load
from relicli.reading.purpose import FORECAST
from relicli.support.advice import FLAG, advice_in, render

HERE = Path(__file__).parent
CASES = [case for group in yaml.safe_load((HERE / "cases.yaml").read_text("utf-8")).values() for case in group]
FILES = sorted([*(HERE / "invented").iterdir(), *(HERE.parent.parent / "examples").glob("*.csv")])
COMMANDS = [(path, "") for path in FILES]
COMMANDS += [(HERE / "invented" / case["file"], case["flags"]) for case in CASES if "flags" in case]
ABOUT_THE_COLUMN = {"column", "sheet", "encoding"}


def reading_of(path, flags):
    """The records, or None; and the notes and warnings, or the error. These hold their advice as data."""
    options = {flag.removeprefix("--").replace("-", "_"): value for flag, value in zip(flags[::2], flags[1::2])}
    try:
        source = Source(path=str(path), **{key: options[key] for key in options.keys() & Source.model_fields.keys()})
        fleet = load(source, Path(), FORECAST)
    except InputError as error:
        return None, [error.message]
    return fleet, [*fleet.warnings, *fleet.notes]


@pytest.mark.parametrize(("path", "flags"), COMMANDS, ids=lambda value: getattr(value, "name", value))
def test_advice_does_what_it_says(reli, path, flags):
    command = ["forecast", path, *shlex.split(flags), "--format", "json"]
    fleet, messages = reading_of(path, shlex.split(flags))
    pieces = [(render(message, FLAG), advice) for message in messages for advice in advice_in(message)]
    printed = reli(*command).stderr if pieces else ""
    for message, advice in pieces:
        assert message in printed
        assert advice.written(FLAG) in message
        done = reli(*command, *shlex.split(advice.written(FLAG)))
        if fleet is None and done.returncode == 2 and message not in done.stderr and " or --" in done.stderr:
            continue  # a file with two faults: the next one asks the user to choose
        assert done.returncode == 0, (message, done.stderr)
        answer = json.loads(done.stdout)
        assert message not in [*answer["warnings"], *answer["notes"]]
        assert not any(advice.written(FLAG) in warning for warning in answer["warnings"])
        if fleet is None:
            continue
        if not ABOUT_THE_COLUMN & advice.options.keys():
            assert answer["column"] == next(iter(fleet.units.values())).column
        if advice.removes is not None:
            assert fleet.failures - answer["record"]["failures"] == pytest.approx(advice.removes, rel=0.1)


def test_the_answer_opens_with_what_was_counted_and_its_advice_can_be_copied(reli):
    path = HERE / "invented/order_types.csv"
    lines = reli("forecast", path, "--where", "Order Type!=PDM", "--report", "page.html").stdout.splitlines()
    assert re.fullmatch(r"2022-01 [·▁-█]{23} 2023-11  0-\d+ per month", lines[2])
    assert lines[3].startswith("Counted, by 'Order Type': PRM 90, CRM 40.")
    assert any("--where 'Order Type=CRM'" in line for line in lines)
    assert len(lines) <= 24
    page = Path("page.html").read_text("utf-8")
    assert "Failures per month, 2022-01 to 2023-11" in page
    assert "PRM 90, CRM 40" in page


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow only Unicode names")
def test_a_file_name_that_is_not_utf8_gets_its_report(reli):
    name = os.fsdecode(b"St\xf6rungen.csv")
    shutil.copy(HERE / "invented/order_types.csv", name)
    assert reli("forecast", name, "--report", "page.html").returncode == 0
    assert "St\ufffdrungen.csv" in Path("page.html").read_text("utf-8")
