"""Where a plan's results go when the user does not say."""

from pathlib import Path

from relicli.experiment.plan import Plan
from relicli.results.layout import safe_name


def default_folder(plan: Plan) -> Path:
    return Path("results", safe_name(plan.spec.name))
