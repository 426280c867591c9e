"""Deadband and delays, for many conditions and moments at once."""

from collections.abc import Sequence

import numpy as np

from analytics.alarms.conditions import Condition
from analytics.alarms.memory import Last, Lasting
from plant.samples import Array, Indices


class Watch:
    """A condition sets in when its excess has been above 0 for its delay.

    It ends when the excess has been back by its deadband for its off delay, or at once when the
    excess is minus infinity. A NaN excess changes nothing.
    """

    def __init__(self, conditions: Sequence[Condition], active: Sequence[bool]) -> None:
        settings = np.array([(c.deadband, c.delay, c.off_delay) for c in conditions], float)
        self._deadband, self._delay, self._off_delay = settings.reshape(-1, 3).T[..., None]
        self._past, self._back, self._active = Lasting(len(active)), Lasting(len(active)), Last(0)
        self.set_active(active)

    def set_active(self, active: Sequence[bool]) -> None:
        self._active.value = np.array(active, float)

    def past(self) -> Indices:
        """The conditions that were last known to be past their limits."""
        return np.flatnonzero(self._past.holding())

    def take_over(self, old: "Watch", rows: Indices, old_rows: Indices) -> None:
        """Delays that were running run on."""
        self._past.take_over(old._past, rows, old_rows)
        self._back.take_over(old._back, rows, old_rows)

    def update(self, excess: Array, times: Array) -> tuple[Indices, Indices]:
        """The moments at which conditions set in or end, in order, and those conditions."""
        is_astir = (excess > 0).any(axis=1) | self._past.holding() | (self._active.value > 0)
        rows = np.flatnonzero(is_astir)  # few of a fleet's
        excess, way_back = excess[rows], -self._deadband[rows]
        sets_in = self._past.update(excess > 0, excess <= 0, times, rows) >= self._delay[rows]
        back = self._back.update(excess <= way_back, excess > way_back, times, rows)
        ends = (back >= self._off_delay[rows]) | (excess == -np.inf)
        before, active = self._active.changes(sets_in * 1.0, sets_in | ends, rows)
        moments, changed = np.nonzero((before != active).T)
        return moments, rows[changed]
