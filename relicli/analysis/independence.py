"""Whether datasets are independent evidence, which a test across them needs."""

import json

from relicli.analysis.samples import Sample
from relicli.spec.labels import without_swept

# The keys of a dataset that choose other observations. The rest only cut or count the same ones in another way.
SOURCE_KEYS = ("name", "path", "values", "generate", "sheet", "column", "where")


def keeps_observations(swept_key: str) -> bool:
    """Whether a sweep of this key makes datasets that all come from one series, as one of split.test does."""
    setting, *inner = swept_key.split(".")
    return setting == "split" or (bool(inner) and inner[0] not in SOURCE_KEYS)


def from_one_series(samples: dict[str, Sample]) -> tuple[str, str] | None:
    """The labels of two datasets that share their observations, or None. `samples` has one sample per dataset."""
    seen: dict[str, str] = {}
    for label, sample in samples.items():
        entry = _entry(sample)
        marks = [_source(sample, entry)]
        if not entry.get("unit"):  # two units of a fleet may well have the same values
            marks.append(sample.about.get("sha256", label))
        for mark in marks:
            if seen.setdefault(mark, label) != label:
                return seen[mark], label
    return None


def _unswept(sample: Sample) -> str:
    """The dataset's label without its swept values."""
    return without_swept(sample.dataset, sample.about.get("swept", {}), lambda key: True)


def _entry(sample: Sample) -> dict[str, object]:
    """The dataset as the spec gives it, with the swept keys, and with its own file in place of a pattern."""
    spec = sample.results.manifest["spec"]
    label = _unswept(sample)
    named = spec.get("datasets") or {}
    given = named.get(label) or named.get(label.partition("/")[0]) or spec.get("dataset")
    entry = dict(given) if isinstance(given, dict) else {"name": given}
    for key, value in sample.about.get("swept", {}).items():
        if key == "dataset":
            entry["name"] = value
        elif key.startswith("dataset."):
            entry[key.removeprefix("dataset.").removesuffix(".function")] = value
    if "file" in sample.about:
        entry["path"] = sample.about["file"]
        entry["unit"] = sample.about.get("unit")
    return entry


def _source(sample: Sample, entry: dict[str, object]) -> str:
    """A key that is equal for datasets that are read from the same source."""
    unit = _unswept(sample).split("/", 1)[-1] if entry.get("unit") else None
    # The same relative path may be another file for another folder.
    folder = str(sample.results.folder) if entry.get("path") else None
    return json.dumps([unit, folder, *(entry.get(key) for key in SOURCE_KEYS)])
