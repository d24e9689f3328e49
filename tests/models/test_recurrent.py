import numpy as np
import pytest
import torch
from helpers import bundled, evaluate, part_of

from relicli.models.recurrent import fused_engine, torch_engine
from relicli.models.recurrent.network import untrained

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
    trainer = fused_engine.Trainer(network, inputs, targets, 0.01)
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
            model={"name": name, "steps": 120, "learning_rate": 0.003, "engine": engine},
        )
        for engine in ("numba", "torch")
    )
    assert fused.tables["loss"]["loss"] == pytest.approx(defined.tables["loss"]["loss"], rel=1e-3)
    assert part_of(fused) == pytest.approx(part_of(defined), abs=5e-3)
    errors = part_of(fused) - bundled("car_engine")[-12:]
    assert [fused.row[f"test_rmse_first_{n}"] for n in (1, 6, 12)] == pytest.approx(
        [np.sqrt(np.mean(errors[:n] ** 2)) for n in (1, 6, 12)]
    )
