"""The plan that made a result folder, so that it can be run again."""

from relicli.experiment.plan import Plan, make_plan
from relicli.results.reading import Results
from relicli.spec.load import load_spec
from relicli.support.errors import InputError


def plan_again(baseline: Results) -> Plan:
    failures = []
    for start in baseline.manifest.get("spec_folders") or ["."]:
        try:
            return make_plan(load_spec(baseline.manifest["spec"], folder=baseline.folder / str(start)))
        except InputError as error:
            failures.append(error)
    raise InputError(f"{baseline.folder}: its spec cannot be run again. {str(failures[0]).removeprefix('spec: ')}")
