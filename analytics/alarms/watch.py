"""Deadband and delay, for many conditions at once."""

from collections.abc import Sequence

import numpy as np

from plant.samples import Array, Indices


class Watch:
    """A condition sets in when its excess has been above 0 for its delay.

    It ends when the excess is back by its deadband. A NaN excess changes nothing.
    """

    def __init__(self, deadbands: Sequence[float], delays: Sequence[float]) -> None:
        self._deadband, self._delay = np.array(deadbands, float), np.array(delays, float)
        self._since = np.full(len(delays), np.inf)
        self.active = np.zeros(len(delays), bool)

    def update(self, excess: Array, now: float) -> Indices:
        """The conditions that have set in or ended."""
        since = np.where(excess > 0, np.minimum(self._since, now), self._since)
        self._since = np.where(excess <= 0, np.inf, since)
        sets_in = (excess > 0) & (now - self._since >= self._delay)
        changed = np.where(self.active, excess <= -self._deadband, sets_in)
        self.active ^= changed
        return np.flatnonzero(changed)
