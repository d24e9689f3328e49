"""The step that defines each tuner."""

import numpy as np
import pytest

from relicli.tuners.annealing import Annealing
from relicli.tuners.asga import Asga
from relicli.tuners.binary_ga import BinaryGa
from relicli.tuners.coordinate import Coordinate
from relicli.tuners.fgapso import Fgapso, apply_rules
from relicli.tuners.fpso import acceleration_coefficients
from relicli.tuners.ga import Ga, proportional_roulette, roulette
from relicli.tuners.grid import Grid
from relicli.tuners.pattern import Pattern
from relicli.tuners.pso import Pso
from relicli.tuners.space import Choice, Range, Space
from relicli.tuners.swarm import Swarm, ring

CUBE = Space({"x": Range(0, 1), "y": Range(0, 1)}, {"x": 0.9, "y": 0.2})


def batches(tuner, loss=lambda rows: ((rows - 0.4) ** 2).sum(axis=1), space=CUBE):
    seen = []
    objective, reason = tuner.minimise(
        lambda rows: seen.append(rows.copy()) or loss(rows), space, np.random.default_rng(0)
    )
    return seen, objective, reason


def test_asga_moves_both_children_a_third_of_the_way():
    parents = np.random.default_rng(0).random((2, 5, 2))
    plain, drifted = (tuner.cross(parents, CUBE, np.random.default_rng(1)) for tuner in (Ga(), Asga(as_factor=3)))
    assert drifted == pytest.approx(plain + ([0.9, 0.2] - plain) / 3)
    assert plain.mean(axis=0) == pytest.approx(parents.mean(axis=0))


def test_asga_drifts_only_after_a_crossover():
    def last(crossover):
        return batches(Asga(as_factor=1, crossover=crossover, mutation=0, generations=2))[0][-1][1:]

    assert last(1) == pytest.approx(np.tile([0.9, 0.2], (39, 1)))
    assert not np.isclose(last(0), [0.9, 0.2]).any()


def test_ga_keeps_its_elite_and_makes_the_papers_4000_evaluations():
    seen, objective, _ = batches(Ga())
    assert objective.evaluations == 4000
    assert (np.diff([((rows - 0.4) ** 2).sum(axis=1).min() for rows in seen]) <= 0).all()


def test_roulette_is_proportional_to_the_inverse_loss():
    drawn = roulette(np.array([1.0, 3.0, np.inf]), 40_000, np.random.default_rng(0))
    assert np.bincount(drawn, minlength=3) / 40_000 == pytest.approx([0.75, 0.25, 0], abs=0.01)


@pytest.mark.parametrize(
    ("losses", "shares"),
    [
        ([1, 3, np.inf], [0.25, 0.75, 0]),
        ([0, 0, np.inf], [0.5, 0.5, 0]),
        ([-1, 0, 2], [0, 0.25, 0.75]),
        ([1e308, 1e308, 0], [0.5, 0.5, 0]),
        ([np.inf] * 3, [1 / 3] * 3),
    ],
)
def test_proportional_roulette_is_proportional_to_the_loss(losses, shares):
    drawn = proportional_roulette(np.array(losses, dtype=float), 40_000, np.random.default_rng(0))
    assert np.bincount(drawn, minlength=3) / 40_000 == pytest.approx(shares, abs=0.01)


@pytest.mark.parametrize("tuner", [Ga, Asga])
def test_proportional_selection_worsens_the_population_and_only_the_elite_keeps_the_best(tuner):
    def losses(**settings):
        seen, _, _ = batches(tuner(crossover=0, generations=10, **settings))
        return np.array([((rows - 0.4) ** 2).sum(axis=1) for rows in seen])

    inverse, proportional = losses(selection="inverse"), losses(selection="proportional")
    assert np.array_equal(losses(), inverse)
    assert inverse[-1].mean() < inverse[0].mean() < proportional[-1].mean()
    assert (np.diff(proportional.min(axis=1)) <= 0).all()


@pytest.mark.parametrize("topology", ["lbest", "gbest"])
def test_a_particle_follows_the_best_of_its_neighbours(topology, monkeypatch):
    assert ring(30, 4)[0].tolist() == [28, 29, 0, 1, 2]
    followed, pull = [], Swarm.pull
    monkeypatch.setattr(
        Swarm, "pull", lambda self, leaders, *rest: followed.append(leaders) or pull(self, leaders, *rest)
    )
    first = batches(Pso(topology=topology, iterations=1), lambda rows: rows[:, 0])[0][0]
    for particle, leader in enumerate(np.broadcast_to(followed[0], first.shape)):
        near = [(particle + step) % 30 for step in range(-2, 3)] if topology == "lbest" else range(30)
        assert leader[0] == first[list(near), 0].min()


def test_particles_outside_the_box_fly_on_unscored():
    seen, objective, _ = batches(Pso(iterations=40, tolerance=0), lambda rows: rows.sum(axis=1))
    assert objective.evaluations < 0.9 * 41 * 30
    assert not (np.concatenate(seen) == 0).any()  # clipping would pile them on the bound


def test_particles_that_stop_at_bounds_are_all_scored_and_reach_the_corner():
    _, objective, _ = batches(Pso(iterations=40, tolerance=0, walls="stop"), lambda rows: rows.sum(axis=1))
    assert objective.evaluations == 41 * 30 and objective.best_loss == 0


def test_pso_has_three_reasons_to_stop():
    assert batches(Pso(iterations=5))[2] == "iterations"
    assert batches(Pso())[2] == "tolerance"
    _, objective, reason = batches(Pso(patience=7), lambda rows: np.ones(len(rows)))
    assert (reason, len(objective.history()["best"])) == ("stalled", 8)


@pytest.mark.parametrize(("form", "factor"), [("constriction", 0.72984), ("inertia", 0.4), ("plain", 1)])
def test_each_form_scales_the_velocity_in_its_way(form, factor):
    def step(form):
        start, moved = batches(Pso(form=form, c1=0, c2=0, iterations=1, first_velocity=1e-4))[0]
        return moved - start

    assert step(form) == pytest.approx(factor * step("plain"))


def test_pso_can_start_from_and_drift_to_the_analytic_point():
    assert np.abs(batches(Pso(start="analytic", iterations=1))[0][0] - [0.9, 0.2]).max() <= 0.1
    assert batches(Pso(as_factor=1, iterations=1))[0][1] == pytest.approx(np.tile([0.9, 0.2], (30, 1)))


def test_forty_bits_decode_to_a_fraction_of_the_range():
    chromosome = np.zeros((1, 160), dtype=bool)
    chromosome[0, 40:80] = chromosome[0, 80] = chromosome[0, 159] = True
    assert BinaryGa().decode(chromosome)[0].tolist() == [0, 1, 2**39 / (2**40 - 1), 1 / (2**40 - 1)]


@pytest.mark.parametrize(("at", "expected"), [(0, (2.5, 0.5)), (0.5, (1.5, 1.5)), (1, (0.5, 2.5))])
def test_the_fuzzy_rules_at_their_corners(at, expected):
    assert acceleration_coefficients(at, at) == pytest.approx(expected, abs=0.005)


def test_fgapso_switches_and_explores_when_it_stalls(monkeypatch):
    stalled, gaining = apply_rules(0.5, 0), apply_rules(0.5, 1)
    assert stalled.switch and not gaining.switch
    assert apply_rules(1, 0.5).switch and not apply_rules(0, 0.5).switch
    assert stalled.mutation > gaining.mutation and stalled.c1 > stalled.c2 and gaining.c2 > gaining.c1
    bred, breed = [], Ga.breed
    monkeypatch.setattr(Ga, "breed", lambda *arguments: bred.append(1) or breed(*arguments))
    batches(Fgapso(generations=21), lambda rows: np.ones(len(rows)))
    assert len(bred) == 10


def test_coordinate_search_moves_one_parameter_at_a_time_from_its_start():
    start, first, second = batches(Coordinate(points=11, start={"y": 0.75}))[0]
    assert start.tolist() == [[0.9, 0.75]]
    assert set(first[:, 1]) == {0.75} and second[:, 0] == pytest.approx(0.4)


def test_pattern_search_halves_its_step():
    start, *rounds = batches(Pattern(starts=1, step=0.1), lambda rows: np.ones(len(rows)))[0]
    assert [np.abs(around - start).max() for around in rounds] == pytest.approx([0.1 / 2**i for i in range(5)])


def test_annealing_goes_uphill_while_hot_and_not_when_cold():
    heights = np.concatenate(batches(Annealing(), lambda rows: rows[:, 0])[0][2:])[:, 0]
    assert heights[:300].mean() > 0.33 and heights[-300:].mean() < 0.03


def test_a_grid_has_every_combination_once():
    space = Space({"n": Range(2, 24, integer=True), "rate": Choice([0.1, 0.5]), "x": Range(1, 100, log=True)})
    rows = np.concatenate(batches(Grid(points=23), space=space)[0])
    assert len(np.unique(rows, axis=0)) == len(rows) == 23 * 2 * 23
    assert np.unique(rows[:, 2]) == pytest.approx(np.geomspace(1, 100, 23))
    assert np.ptp(np.concatenate(batches(Grid(budget=30), space=space)[0]), axis=0) == pytest.approx([22, 1, 99])
