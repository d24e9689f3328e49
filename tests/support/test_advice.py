import ast
import pickle
import shlex

import pytest
import yaml

from relicli.support.advice import FLAG, KEY, KEYWORD, Advice, Message, Option, advice_as_data, render
from relicli.support.errors import InputError, SettingError, errors_for

MESSAGE = Message("report dataset.csv: check ", Option("last_good"), Message(", or set ", Advice(merge="1h")), ".")


@pytest.mark.parametrize(
    ("interface", "ending"),
    [
        (FLAG, "--last-good, or set --merge 1h."),
        (KEY, "dataset.last_good, or set dataset.merge to 1h."),
        (KEYWORD, "`last_good`, or set merge='1h'."),
    ],
)
def test_each_interface_names_options_in_its_own_way_and_leaves_other_text(interface, ending):
    assert render(MESSAGE, interface) == f"report dataset.csv: check {ending}"
    with pytest.raises(InputError) as raised, errors_for(interface), errors_for(KEYWORD):
        raise InputError(MESSAGE)
    assert str(raised.value).endswith(ending)


@pytest.mark.parametrize("value", ["Order Type=CRM", "it's $HOME; `x` *", "type!=PM,PdM", "a: #b", "2", "no", "设备"])
def test_a_value_survives_a_shell_yaml_and_python(value):
    advice = Advice(where=value)
    assert shlex.split(advice.written(FLAG)) == ["--where", value]
    assert yaml.safe_load(advice.written(KEY).replace(" to ", ": ", 1)) == {"dataset.where": value}
    assert ast.literal_eval(advice.written(KEYWORD).removeprefix("where=")) == value


def test_advice_is_listed_as_data():
    message = Message("Set ", Advice(where=["a=1", "b=2"], removes=3), ".")
    assert advice_as_data(["A plain note.", message], FLAG) == [
        {
            "message": "Set --where a=1 --where b=2.",
            "options": {"where": ["a=1", "b=2"]},
            "text": "--where a=1 --where b=2",
            "removes": 3,
        }
    ]


@pytest.mark.parametrize("error", [InputError(MESSAGE), SettingError("dataset.end", MESSAGE)])
def test_an_error_keeps_its_options_between_processes(error):
    copy = pickle.loads(pickle.dumps(error))
    assert str(copy) == MESSAGE
    assert render(copy.message, FLAG) == render(MESSAGE, FLAG)
