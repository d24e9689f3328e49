"""The bundled datasets. data/README.md has their sources."""

from typing import Any, NamedTuple


class BundledDataset(NamedTuple):
    description: str
    defaults: dict[str, Any]  # keys of `dataset` that the spec need not give


# Musa's software systems, with the number of failures of each.
MUSA_SYSTEMS = {
    "sys1": 136,
    "sys2": 54,
    "sys3": 38,
    "sys4": 53,
    "sys5": 831,
    "sys6": 73,
    "sys14c": 36,
    "sys17": 38,
    "sys27": 41,
    "sys40": 101,
    "ss1a": 112,
    "ss1b": 375,
    "ss1c": 277,
    "ss2": 192,
    "ss3": 278,
    "ss4": 196,
}

CATALOG = {
    "submarine": BundledDataset("71 failure times of a submarine diesel engine", {"column": "age_khours"}),
    "turbocharger": BundledDataset("Failure times and reliabilities of 40 turbochargers", {"column": "time_khours"}),
    "car_engine": BundledDataset("Miles to failure of 100 car engines", {"column": "miles_to_failure"}),
    **{
        f"musa_{system}": BundledDataset(
            f"{failures} times between failures of Musa's software system {system.upper()}",
            {"column": "time_between_failures", "kind": "gaps"},
        )
        for system, failures in MUSA_SYSTEMS.items()
    },
    **{
        f"synthetic_aircraft_{letter}": BundledDataset(
            "Synthetic: 216 monthly failure counts of an aircraft", {"column": "failures", "kind": "counts"}
        )
        for letter in "ab"
    },
    "synthetic_wells": BundledDataset(
        "Synthetic: time between failures of 214 oil wells, with features", {"column": "tbf_days", "kind": "table"}
    ),
    "synthetic_vehicle": BundledDataset("Synthetic: 36 monthly repair ratios of a vehicle", {"column": "repair_ratio"}),
    "synthetic_machine": BundledDataset(
        "Synthetic: a machine's failures in 15 periods", {"column": "failures", "kind": "counts"}
    ),
}
