"""An experiment as this installation can run it: without the methods that need a library which is missing."""

from pathlib import Path
from typing import Any, NamedTuple

from relicli.audit.study import Experiment
from relicli.spec.components import build, takes
from relicli.spec.document import read_document
from relicli.spec.layers import DEFAULT_MODEL, merge
from relicli.support.bundled import CONFIGS
from relicli.support.errors import SettingError
from relicli.support.extras import MissingExtra


class RunnableExperiment(NamedTuple):
    config: Path
    overrides: dict[str, Any]
    left_out: list[str]  # labels of methods


def runnable(name: str, experiment: Experiment, quick: bool) -> RunnableExperiment:
    """A run's seed depends on its own method alone, so leaving one out changes no other result."""
    config = CONFIGS / f"{experiment.config}.yaml"
    overrides = {"name": name, **experiment.overrides, **(experiment.quick if quick else {})}
    content = read_document(config, experiment.config).content
    methods = overrides.get("methods", content["methods"])
    shared = {"model": content.get("model", DEFAULT_MODEL)}
    models = {label: merge(shared, keys)["model"] for label, keys in methods.items()}
    left_out = [label for label, model in models.items() if _lacks_a_library(model)]
    if not left_out:
        return RunnableExperiment(config, overrides, [])

    kept = {label: keys for label, keys in methods.items() if label not in left_out}

    def still_applies(key: str) -> bool:
        kind, _, parameter = key.partition(".")
        return kind != "model" or any(takes("model", models[label], parameter) for label in kept)

    others = {key: value for key, value in overrides.items() if key != "methods" and still_applies(key)}
    return RunnableExperiment(config, {"methods": kept, **others}, left_out)


def _lacks_a_library(model: Any) -> bool:
    try:
        build("model", model)
    except SettingError as error:
        if isinstance(error.__cause__, MissingExtra):
            return True
        raise
    return False
