"""One time step of each cell, forward and backward, over a block of windows.

Arrays have a row for each unit and a lane for each window. z holds the gates' sums, then their activations, and at last
the gradient of the sums. h is the state, with the input and a row of ones below it. c is the LSTM's memory, and `kept`
is what the backward pass would have to recompute. A name that starts with d is the gradient of the loss.
"""

from typing import Any

from relicli.models.recurrent.lanes import add_to, clip, inner, load, store
from relicli.support.arrays import Array


@inner
def _tanh(x: Any) -> Any:
    """The [7/6] Pade fraction, with no branch or call. Within 1e-4 of tanh, and 1e-6 for |x| < 3."""
    x = clip(x, -4.97, 4.97)  # where the fraction reaches 1
    s = x * x
    return x * (135135.0 + s * (17325.0 + s * (378.0 + s))) / (135135.0 + s * (62370.0 + s * (3150.0 + s * 28.0)))


@inner
def _sigmoid(x: Any) -> Any:
    return 0.5 + 0.5 * _tanh(0.5 * x)


@inner
def lstm_forward(z: Array, c: Array, c_next: Array, kept: Array, h_next: Array, peepholes: Array) -> None:
    units = len(c)
    # Two loops, since the CPU overlaps the iterations of a short loop better.
    for u in range(units):
        memory = load(c, u)
        i = _sigmoid(load(z, u) + peepholes[0, u] * memory)
        f = _sigmoid(load(z, units + u) + peepholes[1, u] * memory)
        g = _tanh(load(z, 2 * units + u))
        store(z, u, i)
        store(z, units + u, f)
        store(z, 2 * units + u, g)
        store(c_next, u, f * memory + i * g)
    for u in range(units):
        memory = load(c_next, u)
        o = _sigmoid(load(z, 3 * units + u) + peepholes[2, u] * memory)
        squashed = _tanh(memory)
        store(z, 3 * units + u, o)
        store(kept, u, squashed)
        store(h_next, u, o * squashed)


@inner
def lstm_backward(
    z: Array, c: Array, c_next: Array, kept: Array, dh: Array, dc: Array, peepholes: Array, d_peepholes: Array
) -> None:
    """Turns dc into the gradient of the earlier memory."""
    units = len(c)
    for u in range(units):
        i = load(z, u)
        f = load(z, units + u)
        g = load(z, 2 * units + u)
        o = load(z, 3 * units + u)
        memory = load(c, u)
        squashed = load(kept, u)
        d_state = load(dh, u)
        do = d_state * squashed * o * (1.0 - o)
        d_memory = load(dc, u) + d_state * o * (1.0 - squashed * squashed) + do * peepholes[2, u]
        di = d_memory * g * i * (1.0 - i)
        df = d_memory * memory * f * (1.0 - f)
        store(z, u, di)
        store(z, units + u, df)
        store(z, 2 * units + u, d_memory * i * (1.0 - g * g))
        store(z, 3 * units + u, do)
        store(dc, u, d_memory * f + di * peepholes[0, u] + df * peepholes[1, u])
        add_to(d_peepholes, u, di * memory)
        add_to(d_peepholes, units + u, df * memory)
        add_to(d_peepholes, 2 * units + u, do * load(c_next, u))


@inner
def gru_forward(z: Array, h: Array, kept: Array, h_next: Array, extra: Array) -> None:
    units = len(kept)
    for row in range(2 * units):
        store(z, row, _sigmoid(load(z, row)))
    for u in range(units):
        reset = load(z, u)
        update = load(z, units + u)
        old = load(z, 2 * units + u)
        new = _tanh(load(h, units) * extra[0, u] + extra[1, u] + reset * old)
        store(kept, u, new)
        store(h_next, u, new + update * (load(h, u) - new))


@inner
def gru_backward(z: Array, h: Array, kept: Array, dh: Array, dc: Array, d_extra: Array) -> None:
    """dc takes the part of the gradient that goes straight to the earlier state."""
    units = len(kept)
    for u in range(units):
        reset = load(z, u)
        update = load(z, units + u)
        old = load(z, 2 * units + u)
        new = load(kept, u)
        d_state = load(dh, u) + load(dc, u)
        d_new = d_state * (1.0 - update) * (1.0 - new * new)
        store(z, u, d_new * old * reset * (1.0 - reset))
        store(z, units + u, d_state * (load(h, u) - new) * update * (1.0 - update))
        store(z, 2 * units + u, d_new * reset)
        store(dc, u, d_state * update)
        add_to(d_extra, u, d_new * load(h, units))
        add_to(d_extra, units + u, d_new)


@inner
def rnn_forward(z: Array, h_next: Array, units: int) -> None:
    for u in range(units):
        store(h_next, u, _tanh(load(z, u)))


@inner
def rnn_backward(z: Array, h_next: Array, dh: Array) -> None:
    for u in range(len(dh)):
        state = load(h_next, u)
        store(z, u, load(dh, u) * (1.0 - state * state))
