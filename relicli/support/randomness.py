"""Seeds the global random generators for a plug-in, and notices whether any generator was used."""

import random
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from relicli.support.arrays import Rng
from relicli.support.plugin_code import is_library


def was_used(rng: Rng, seed: Any) -> bool:
    """Whether a generator that `default_rng(seed)` made has since been drawn from, or has spawned another."""
    has_children = getattr(rng.bit_generator.seed_seq, "n_children_spawned", 0) > 0
    return has_children or rng.bit_generator.state != np.random.default_rng(seed).bit_generator.state


@contextmanager
def seeded_globals(seed: int) -> Iterator[Callable[[], bool]]:
    """Seeds `random`, `np.random` and, if it is imported, torch; and restores them afterwards.

    Yields a function that tells whether any of them has been used.
    """
    torch = sys.modules.get("torch")
    python_state = random.getstate()
    numpy_state = np.random.get_state()
    torch_state = torch.get_rng_state() if torch else None

    def states() -> tuple[Any, ...]:
        _, key, position, *_ = np.random.get_state()
        of_torch = torch.get_rng_state().numpy().tobytes() if torch else None
        return random.getstate(), np.asarray(key).tobytes(), position, of_torch

    random.seed(seed)
    np.random.seed(divmod(seed, 2**32))
    if torch:
        torch.default_generator.manual_seed(seed)
    seeded = states()
    try:
        with _without_system_entropy():
            yield lambda: states() != seeded
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
        if torch:
            torch.set_rng_state(torch_state)


@contextmanager
def _without_system_entropy() -> Iterator[None]:
    """A plug-in's `np.random.default_rng()`, which would take a seed from the system, takes it from `random`.

    NumPy offers no way to do this, so its source of entropy is replaced. A library that is imported meanwhile keeps
    the real one: its generators reveal nothing about the plug-in.
    """
    module: Any = np.random.bit_generator
    from_system = getattr(module, "randbits", random.SystemRandom().getrandbits)

    def random_bits(count: int) -> int:
        caller = sys._getframe(1).f_globals.get("__name__")
        return from_system(count) if is_library(caller) else random.getrandbits(count)

    module.randbits = random_bits
    try:
        yield
    finally:
        module.randbits = from_system
