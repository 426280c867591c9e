"""What rules remember from one frame to the next. Frames of any length give the same results."""

from collections.abc import Hashable, Sequence

import numpy as np

from plant.samples import Array, Indices, Mask

SNAPSHOTS = 20  # in the window of an `Earlier`

Rows = Indices | slice  # those that an update is of
ALL = slice(None)


class Last:
    """For each row, its value at the last moment at which it had one."""

    def __init__(self, rows: int, first: float = np.nan) -> None:
        self.value = np.full(rows, first)

    def update(self, values: Array | float, given: Mask, rows: Rows = ALL) -> Array:
        carried = self.value[rows, None]
        held = np.where(given, values, carried)
        if given.shape[1] > 1:
            latest = np.maximum.accumulate(np.where(given, np.arange(given.shape[1]), 0), axis=1)
            held = np.take_along_axis(held, latest, axis=1)
        self.value[rows] = held[:, -1]
        return held

    def take_over(self, old: "Last", rows: Indices, old_rows: Indices) -> None:
        self.value[rows] = old.value[old_rows]

    def changes(self, values: Array | float, given: Mask, rows: Rows = ALL) -> tuple[Array, Array]:
        """The values just before each moment, and at it."""
        carried = self.value[rows, None].copy()
        held = self.update(values, given, rows)
        return np.concatenate([carried, held[:, :-1]], axis=1), held


class Lasting:
    """For how long each row's condition has held. Where it is unknown, the count runs on."""

    def __init__(self, rows: int) -> None:
        self._state, self._since = Last(rows, 0.0), Last(rows)

    def take_over(self, old: "Lasting", rows: Indices, old_rows: Indices) -> None:
        self._state.take_over(old._state, rows, old_rows)
        self._since.take_over(old._since, rows, old_rows)

    def holding(self) -> Mask:
        return np.asarray(self._state.value > 0)

    def update(self, holds: Mask, fails: Mask, times: Array, rows: Rows = ALL) -> Array:
        """-1 where it does not hold now."""
        before, state = self._state.changes(holds.astype(float), holds | fails, rows)
        return np.where(holds, times - self._since.update(times, state > before, rows), -1.0)


def shared_rows(names: Sequence[Hashable], old: Sequence[Hashable]) -> tuple[Indices, Indices]:
    """Where the names that both lists have stand in each."""
    places = {name: row for row, name in enumerate(old)}
    pairs = [(row, places[name]) for row, name in enumerate(names) if name in places]
    rows, old_rows = np.array(pairs, np.intp).reshape(-1, 2).T
    return rows, old_rows


class Earlier:
    """The values of about `seconds` ago, and no longer ago than that."""

    def __init__(self, rows: int, seconds: float) -> None:
        self._seconds = seconds
        self._times, self._values = np.empty(0), np.empty((rows, 0))

    def update(self, values: Array, times: Array) -> Array:
        slots = np.append(self._times[-1:], times) // (self._seconds / SNAPSHOTS)
        is_new = np.diff(slots, prepend=-np.inf)[-len(times) :] > 0
        if is_new.any():
            kept = self._times >= times[0] - self._seconds
            self._times = np.append(self._times[kept], times[is_new])
            self._values = np.hstack([self._values[:, kept], values[:, is_new]])
        return self._values[:, self._times.searchsorted(times - self._seconds)]

    def oldest_known(self, values: Array, times: Array) -> tuple[Array, Mask]:
        """In place of `update`. Also whether that value is about a whole window old."""
        self.update(values, times)
        count = len(self._times)
        known = np.where(np.isnan(self._values), count, np.arange(count))
        following = np.minimum.accumulate(known[:, ::-1], axis=1)[:, ::-1]
        chosen = following[:, self._times.searchsorted(times - self._seconds)]
        age = times - np.append(self._times, np.inf)[chosen]
        found = np.take_along_axis(self._values, np.minimum(chosen, count - 1), axis=1)
        return np.where(age >= 0, found, np.nan), age >= self._seconds * (1 - 2 / SNAPSHOTS)
