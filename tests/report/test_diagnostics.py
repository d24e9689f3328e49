"""The diagnostic figures draw the right numbers, for the specs that they suit."""

import numpy as np
import pytest

import relicli
from relicli.analysis.samples import samples_of
from relicli.report.figures import canvas, diagnostics

SMALL_SWARM = {"name": "pso", "particles": 8, "iterations": 4, "walls": "stop"}
OF_A_SERIES = {"training-fit", "error-by-test-points"}


def drawn(spec):
    """The results, and each figure by its name."""
    results = relicli.run(spec, "out", jobs=1, report=False)
    samples = samples_of(results, results.metric)
    with canvas.styled():
        pictures = diagnostics.draw(samples, canvas.Palette(sample.method for sample in samples))
        return results, {picture.name: picture.figure for picture in pictures if picture}


def test_a_series_gets_its_fit_and_its_error_by_test_points():
    results, figures = drawn({"dataset": "car_engine", "split": {"test": 6}, "model": "mlr", "forecast": "recursive"})
    assert set(figures) == OF_A_SERIES
    (run,) = results.runs.to_dict("records")
    curve = figures["error-by-test-points"].axes[0].lines[0].get_ydata()
    assert curve[[0, 1, 2, 5]] == pytest.approx([run[f"test_rmse_first_{count}"] for count in (1, 2, 3, 6)])
    actual, fitted = (line.get_ydata() for line in figures["training-fit"].axes[0].lines)
    assert np.sqrt(np.mean((actual - fitted) ** 2)) == pytest.approx(run["train_rmse"])


def test_the_curves_over_one_input_are_those_of_one_sample():
    methods = {"svr": {}, "line": {"model": "mlr"}}
    _, figures = drawn({"dataset": {"generate": {"function": "sine", "noise": 0.3}}, "repeats": 3, "methods": methods})
    assert set(figures) == {"fitted-curves"}
    training, truth, *curves = figures["fitted-curves"].axes[0].lines
    assert truth.get_ydata() == pytest.approx(np.sin(truth.get_xdata()))
    least_squares = np.polyfit(training.get_xdata(), training.get_ydata(), 1)
    assert any(np.allclose(each.get_ydata(), np.polyval(least_squares, each.get_xdata()), atol=1e-4) for each in curves)


def test_a_coordinate_search_gets_a_line_for_each_parameter():
    results, figures = drawn({"dataset": "car_engine", "tuner": {"name": "coordinate", "points": 7}})
    assert set(figures) == {*OF_A_SERIES, "error-against-parameters"}
    candidates = results.table("candidates")
    for step, axes in enumerate(figures["error-against-parameters"].axes, 1):
        scored = candidates[candidates["iteration"] == step]
        points = set(zip(scored[f"param_{axes.get_xlabel()}"], scored["objective"]))
        assert len(points) == 7 and points <= set(zip(*axes.lines[0].get_data()))
    assert step == 3


def test_a_swarm_is_drawn_in_three_parameters():
    results, figures = drawn({"dataset": "car_engine", "tuner": SMALL_SWARM})
    start, _, end = figures["population-in-three-parameters"].axes
    assert start.name == "3d" and "gamma" in end.get_zlabel()
    first = results.table("candidates").query("iteration == 0")
    for coordinate, name in zip(start.lines[1].get_data_3d(), ("C", "epsilon", "gamma")):
        assert np.argsort(coordinate).tolist() == np.argsort(first[f"param_{name}"]).tolist()


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ({"dataset": "synthetic_wells", "model": "mlr"}, set()),
        ({"dataset": "submarine", "model": "naive", "split": {"test": 1}}, {"training-fit"}),
        ({"dataset": "submarine", "tuner": "analytic"}, OF_A_SERIES),
        (
            {"dataset": "submarine", "tuner": SMALL_SWARM, "model": {"name": "svr", "C": 9}},
            {*OF_A_SERIES, "error-against-parameters"},
        ),
        (
            {"dataset": "submarine", "tuner": {"name": "random", "budget": 9}, "space": {"kernel": ["rbf", "linear"]}},
            {*OF_A_SERIES, "error-against-parameters"},
        ),
    ],
)
def test_a_spec_gets_only_the_figures_that_suit_it(spec, expected):
    assert set(drawn(spec)[1]) == expected
