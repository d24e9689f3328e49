"""Tuners minimise an objective over the unit cube. They never see a model or data."""

from relicli.support.registry import Registry

TUNERS = Registry(
    "tuner",
    {
        "analytic": "analytic:Analytic",
        "grid": "grid:Grid",
        "random": "random:RandomSearch",
        "ga": "ga:Ga",
        "asga": "asga:Asga",
        "binary_ga": "binary_ga:BinaryGa",
        "pso": "pso:Pso",
        "fpso": "fpso:Fpso",
        "fgapso": "fgapso:Fgapso",
        "coordinate": "coordinate:Coordinate",
        "annealing": "annealing:Annealing",
        "pattern": "pattern:Pattern",
        "optuna": "optuna:Optuna",
    },
)
