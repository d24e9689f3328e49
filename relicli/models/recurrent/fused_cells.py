"""One time step of each cell and of the readout, forward and backward, over a block of windows."""

from typing import Any

from numpy import float32 as f32

from relicli.support.arrays import Array
from relicli.support.jit import REORDER, inlined

BLOCK = 64  # windows at a time; a constant, so that the loops over it unroll
FAST = {*REORDER, "arcp", "nnan", "ninf"}
inner = inlined(fastmath=FAST, _nrt=False)


@inlined(fastmath=FAST)
def _tanh(x: Any) -> Any:
    """The [7/6] Pade fraction, with no branch or call. Within 1e-4 of tanh, and 1e-6 for |x| < 3."""
    x = min(max(x, f32(-4.97)), f32(4.97))
    s = x * x
    return (
        x
        * (f32(135135) + s * (f32(17325) + s * (f32(378) + s)))
        / (f32(135135) + s * (f32(62370) + s * (f32(3150) + s * f32(28))))
    )


@inlined(fastmath=FAST)
def _sigmoid(x: Any) -> Any:
    return f32(0.5) + f32(0.5) * _tanh(f32(0.5) * x)


# In the cells: z holds the gates' sums and then their activations; h is the state, with the input and a
# row of ones below it; c is the LSTM's memory, and `kept` what the backward pass would have to recompute.


@inner
def lstm_forward(z: Array, c: Array, c_next: Array, kept: Array, h_next: Array, extra: Array) -> None:
    units = len(c)
    for u in range(units):
        zi, zf, zg, zo = z[u], z[units + u], z[2 * units + u], z[3 * units + u]
        pi, pf, po = extra[0, u], extra[1, u], extra[2, u]
        for b in range(BLOCK):
            zi[b] = _sigmoid(zi[b] + pi * c[u, b])
        for b in range(BLOCK):
            zf[b] = _sigmoid(zf[b] + pf * c[u, b])
        for b in range(BLOCK):
            zg[b] = _tanh(zg[b])
        for b in range(BLOCK):
            c_next[u, b] = zf[b] * c[u, b] + zi[b] * zg[b]
        for b in range(BLOCK):
            zo[b] = _sigmoid(zo[b] + po * c_next[u, b])
        for b in range(BLOCK):
            kept[u, b] = _tanh(c_next[u, b])
        for b in range(BLOCK):
            h_next[u, b] = zo[b] * kept[u, b]


@inner
def lstm_backward(
    z: Array, c: Array, c_next: Array, kept: Array, dh: Array, dc: Array, extra: Array, d_extra: Array
) -> None:
    """Turns z into the gradient of its sums, and dc into that of the earlier memory."""
    units, one = len(c), f32(1)
    for u in range(units):
        zi, zf, zg, zo = z[u], z[units + u], z[2 * units + u], z[3 * units + u]
        pi, pf, po = extra[0, u], extra[1, u], extra[2, u]
        si = sf = so = f32(0)
        for b in range(BLOCK):
            o, squashed = zo[b], kept[u, b]
            do = dh[u, b] * squashed * o * (one - o)
            dc[u, b] += dh[u, b] * o * (one - squashed * squashed) + do * po
            zo[b] = do
            so += do * c_next[u, b]
        for b in range(BLOCK):
            i, f, g, d, memory = zi[b], zf[b], zg[b], dc[u, b], c[u, b]
            di, df = d * g * i * (one - i), d * memory * f * (one - f)
            zi[b], zf[b], zg[b] = di, df, d * i * (one - g * g)
            dc[u, b] = d * f + di * pi + df * pf
            si += di * memory
            sf += df * memory
        d_extra[0, u] += si
        d_extra[1, u] += sf
        d_extra[2, u] += so


@inner
def gru_forward(z: Array, h: Array, kept: Array, h_next: Array, extra: Array) -> None:
    units = len(kept)
    for u in range(units):
        reset, update, old, weight, bias = z[u], z[units + u], z[2 * units + u], extra[0, u], extra[1, u]
        for b in range(BLOCK):
            reset[b], update[b] = _sigmoid(reset[b]), _sigmoid(update[b])
        for b in range(BLOCK):
            kept[u, b] = _tanh(h[units, b] * weight + bias + reset[b] * old[b])
        for b in range(BLOCK):
            h_next[u, b] = kept[u, b] + update[b] * (h[u, b] - kept[u, b])


@inner
def gru_backward(z: Array, h: Array, kept: Array, dh: Array, dc: Array, d_extra: Array) -> None:
    """dc takes the part of the gradient that goes straight to the earlier state."""
    units, one = len(kept), f32(1)
    for u in range(units):
        reset, update, old = z[u], z[units + u], z[2 * units + u]
        of_weight = of_bias = f32(0)
        for b in range(BLOCK):
            r, keep, new, d = reset[b], update[b], kept[u, b], dh[u, b] + dc[u, b]
            d_new = d * (one - keep) * (one - new * new)
            reset[b], update[b], old[b] = (
                d_new * old[b] * r * (one - r),
                d * (h[u, b] - new) * keep * (one - keep),
                d_new * r,
            )
            dc[u, b] = d * keep
            of_weight += d_new * h[units, b]
            of_bias += d_new
        d_extra[0, u] += of_weight
        d_extra[1, u] += of_bias


@inner
def rnn_forward(z: Array, h_next: Array) -> None:
    for u in range(len(z)):
        for b in range(BLOCK):
            h_next[u, b] = _tanh(z[u, b])


@inner
def rnn_backward(z: Array, h_next: Array, dh: Array) -> None:
    for u in range(len(z)):
        for b in range(BLOCK):
            z[u, b] = dh[u, b] * (f32(1) - h_next[u, b] * h_next[u, b])


@inner
def read_out(h: Array, readout: Array, output: Array) -> None:
    units = len(readout) - 1
    for b in range(BLOCK):
        output[b] = readout[units]
    for u in range(units):
        weight = readout[u]
        for b in range(BLOCK):
            output[b] += weight * h[u, b]


@inner
def read_out_backward(h: Array, readout: Array, error: Array, dh: Array, d_readout: Array) -> None:
    units = len(readout) - 1
    for u in range(units):
        weight, total = readout[u], f32(0)
        for b in range(BLOCK):
            dh[u, b] += weight * error[b]
            total += error[b] * h[u, b]
        d_readout[u] += total
    for b in range(BLOCK):
        d_readout[units] += error[b]
