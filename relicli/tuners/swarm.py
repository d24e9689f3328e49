"""The particles that PSO and its fuzzy variants move."""

import numpy as np

from relicli.support.arrays import Array, Rng
from relicli.tuners.objective import Objective


class Swarm:
    def __init__(self, positions: Array, velocities: Array, losses: Array) -> None:
        self.positions = positions
        self.velocities = velocities
        self.losses = losses
        self.best_positions = positions.copy()
        self.best_losses = losses.copy()

    def pull(self, leaders: Array, c1: float, c2: float, rng: Rng) -> Array:
        """The pull of each particle's own best point and of its leader's."""
        own, social = rng.random((2, *self.positions.shape))
        return c1 * own * (self.best_positions - self.positions) + c2 * social * (leaders - self.positions)

    def fly(self, velocities: Array, limit: float) -> None:
        self.velocities = np.minimum(np.maximum(velocities, -limit), limit)
        self.positions = self.positions + self.velocities

    def stop_at_bounds(self) -> None:
        inside = np.clip(self.positions, 0, 1)
        self.velocities[inside != self.positions] = 0
        self.positions = inside

    def score(self, objective: Objective) -> None:
        self.losses = objective(self.positions)
        better = self.losses < self.best_losses
        np.copyto(self.best_positions, self.positions, where=better[:, None])
        np.copyto(self.best_losses, self.losses, where=better)


def ring(particles: int, neighbours: int) -> Array:
    """A row for each particle: itself and its nearest neighbours on both sides."""
    reach = min(neighbours // 2, particles)
    return (np.arange(particles)[:, None] + np.arange(-reach, reach + 1)) % particles
