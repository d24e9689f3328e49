"""What a file is read for. That decides how much is inferred from it, and what happens where it is ambiguous."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Purpose:
    infers: bool  # an unset kind, a calendar with gaps, and the time of day beside a date are worked out
    stops_if_ambiguous: bool  # otherwise the likeliest interpretation is used, with a warning
    drops_partial_periods: bool  # a first or last period that seems incomplete is left out
    shares_clock: bool  # a fleet's units are observed over the same dates, unless the file says otherwise
    end_cuts_times: bool  # failure times after `end` are left out; otherwise `end` closes a training part
    is_one_off: bool  # the result may depend on today's date, and on standard input


# A forecast is asked for by someone at the keyboard, who wants the likeliest interpretation and can answer a question.
FORECAST = Purpose(
    infers=True,
    stops_if_ambiguous=True,
    drops_partial_periods=True,
    shares_clock=True,
    end_cuts_times=True,
    is_one_off=True,
)
# A spec must give the same data on any day and in any release, so it reads only what it is told to.
SPEC = Purpose(
    infers=False,
    stops_if_ambiguous=False,
    drops_partial_periods=False,
    shares_clock=False,
    end_cuts_times=False,
    is_one_off=False,
)
