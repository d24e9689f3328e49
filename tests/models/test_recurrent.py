import numpy as np
import pytest
import torch
from helpers import bundled, evaluate, parameters_of, part_of

from relicli.models.base import Training
from relicli.models.recurrent import fused_engine, torch_engine
from relicli.models.recurrent.model import Lstm
from relicli.models.recurrent.network import untrained
from relicli.models.recurrent.stopping import find_stop

CELLS = [("rnn", False), ("gru", False), ("lstm", False), ("lstm", True)]


@pytest.mark.parametrize(("cell", "peepholes"), CELLS)
@pytest.mark.parametrize(
    ("windows", "lags", "units", "outputs"), [(5, 1, 1, 1), (70, 6, 5, 6), (130, 13, 24, 13), (20, 4, 3, 1)]
)
def test_the_kernels_give_torchs_loss_and_gradients(cell, peepholes, windows, lags, units, outputs):
    rng = np.random.default_rng(0)
    network = untrained(cell, units, peepholes, rng)
    inputs, targets = (rng.normal(size=(windows, size)).astype(np.float32) for size in (lags, outputs))
    tensors = [torch.tensor(part, requires_grad=True) for part in network.weights]
    predicted = torch_engine.forward(cell, peepholes, tensors, torch.tensor(inputs))
    loss = ((predicted[:, -outputs:] - torch.tensor(targets)) ** 2).mean()
    loss.backward()
    assert fused_engine.predict(network, inputs) == pytest.approx(predicted[:, -1].detach().numpy(), abs=2e-5)
    trainer = fused_engine.FusedTrainer(network, inputs, targets, 0.01)
    assert trainer.advance(1)[0] == pytest.approx(loss.item(), rel=1e-5)
    for ours, tensor in zip(trainer.gradient, tensors):
        assert ours == pytest.approx(0 if tensor.grad is None else tensor.grad.numpy(), abs=2e-5)


@pytest.mark.parametrize("cell", ["rnn", "gru", "lstm"])
def test_the_torch_definition_is_that_of_torchs_own_layers(cell):
    rng, layer = np.random.default_rng(0), getattr(torch.nn, cell.upper())(1, 4, batch_first=True)
    gates, extra, readout = weights = [torch.tensor(part) for part in untrained(cell, 4, False, rng).weights]
    from_input, input_bias = gates[:, 4].clone(), torch.zeros(len(gates))
    if cell == "gru":
        from_input[8:], input_bias[8:] = extra[0], extra[1]
    layer.load_state_dict(
        {
            "weight_ih_l0": from_input[:, None],
            "weight_hh_l0": gates[:, :4],
            "bias_ih_l0": input_bias,
            "bias_hh_l0": gates[:, 5],
        }
    )
    inputs = torch.tensor(rng.normal(size=(7, 5)), dtype=torch.float32)
    expected = layer(inputs[:, :, None])[0] @ readout[:4] + readout[4]
    assert torch.allclose(torch_engine.forward(cell, False, weights, inputs), expected, atol=1e-6)


@pytest.mark.parametrize("name", ["rnn", "gru", "lstm"])
def test_both_engines_train_alike(name):
    fused, defined = (
        evaluate(
            bundled("car_engine"),
            lags=5,
            test=12,
            forecast="recursive",
            model={"name": name, "steps": 40, "learning_rate": 0.003, "engine": engine},
        )
        for engine in ("numba", "torch")
    )
    assert fused.tables["loss"]["loss"] == pytest.approx(defined.tables["loss"]["loss"], rel=1e-3)
    assert part_of(fused) == pytest.approx(part_of(defined), abs=5e-3)
    errors = part_of(fused) - bundled("car_engine")[-12:]
    assert [fused.row[f"test_rmse_first_{n}"] for n in (1, 6, 12)] == pytest.approx(
        [np.sqrt(np.mean(errors[:n] ** 2)) for n in (1, 6, 12)]
    )


def stopped(values, lags=4, **model):
    return evaluate(values, lags=lags, test=12, model={"name": "lstm", "early_stopping": True, **model})


@pytest.mark.parametrize(
    ("errors", "most_steps", "stop", "trained"),
    [
        ([3, 2, 4, 4, 4, 4, 4, 0], 500, 10, 35),  # the last low comes too late
        ([3, 2, 4, 4, 4, 4, 1, 1, 1, 1, 1, 1], 500, 35, 60),
        ([3, 2, 1], 12, 12, 12),
        ([3], 2, 2, 2),
        ([3, *[np.nan] * 5], 500, 5, 30),
    ],
)
def test_the_stop_is_at_the_lowest_error_within_the_patience(errors, most_steps, stop, trained):
    strides = []
    found = find_stop(strides.append, iter(errors).__next__, most_steps)
    assert (found.step, sum(strides), found.history["step"][-1]) == (stop, trained, trained)


def test_early_stopping_ends_soon_on_noise_and_goes_on_with_a_signal():
    noise = np.random.default_rng(0).normal(size=80)
    early, late = stopped(noise), stopped(noise, early_stopping=False)
    assert parameters_of(early)["stopped_at"] <= 25
    assert early.row["test_rmse"] < 0.8 * late.row["test_rmse"]
    on_a_wave = stopped(np.sin(np.arange(80) / 2) + 0.01 * noise)
    assert parameters_of(on_a_wave)["stopped_at"] > 50
    assert on_a_wave.row["test_rmse"] < 0.1


def test_early_stopping_is_plain_training_for_the_steps_that_it_found():
    early = stopped(bundled("car_engine"))
    plain = stopped(bundled("car_engine"), early_stopping=False, steps=parameters_of(early)["stopped_at"])
    assert np.array_equal(part_of(early), part_of(plain))


def test_both_engines_stop_alike():
    fused, defined = (stopped(bundled("car_engine"), steps=60, engine=engine) for engine in ("numba", "torch"))
    assert parameters_of(fused)["stopped_at"] == parameters_of(defined)["stopped_at"]
    assert fused.tables["held_out_loss"]["loss"] == pytest.approx(defined.tables["held_out_loss"]["loss"], rel=1e-2)


def test_early_stopping_is_blind_to_the_test_values():
    values = bundled("car_engine")
    plain, spiked = stopped(values), stopped([*values[:-12], *[9999] * 12])
    assert np.array_equal(plain.tables["held_out_loss"]["loss"], spiked.tables["held_out_loss"]["loss"])


@pytest.mark.parametrize(("rows", "lead"), [(2, 1), (2, 3), (10, 1)])
def test_the_trial_is_scored_on_rows_that_it_has_not_seen(rows, lead):
    inputs, targets = np.random.default_rng(0).normal(size=(rows, 2)), np.arange(float(rows))
    cut = {2: 1, 10: 8}[rows]
    early = Lstm(steps=5, early_stopping=True).fit(Training(inputs, targets, lead=lead), np.random.default_rng(0))
    trial = Lstm(steps=5).fit(Training(inputs[:cut], targets[:cut], lead=lead), np.random.default_rng(0))
    expected = np.mean((trial.predict(inputs[cut:]) - targets[cut:]) ** 2)
    assert early.tables["held_out_loss"]["loss"] == pytest.approx([expected])
