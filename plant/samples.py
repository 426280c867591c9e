"""The shapes in which samples travel: a batch across tags, and a series across time.

Times are seconds since 1970 UTC. Values are in inner units, and NaN where the status is bad.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from plant.quality import BAD, Status

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Statuses = NDArray[np.uint8]

HELD_STEPS = 3  # a log's sample holds until the next one, if that comes within so many usual steps
MAX_LEAD = 300.0  # by which a sender's clock may be ahead

# In a source's `device`. No device's name has a space.
BY_EYE, FROM_FILE = "by eye", "from a file"


@dataclass(frozen=True, eq=False)
class Source:
    """Tags that arrive together: a Modbus device's points, or the fields of one MQTT topic.

    A sample holds until the next one if that comes within `max_gap` seconds, and else for `step`.
    """

    device: str
    tags: tuple[str, ...]
    step: float
    max_gap: float

    @cached_property
    def stations(self) -> set[str]:
        return {tag.partition(".")[0] for tag in self.tags}


@dataclass(slots=True)
class Batch:
    """One scan of a source.

    `born` is `time` on the monotonic clock. It orders and ages live values, so a step of the
    wall clock can neither freeze them nor turn them stale.
    """

    source: Source
    time: float  # NaN when unknown: such a batch is shown but not recorded
    born: float
    values: Array
    statuses: Statuses | None = None  # None when all are good

    @property
    def sample_count(self) -> int:
        if self.statuses is None:
            return len(self.values)
        return int(np.count_nonzero(self.statuses != Status.ABSENT))


@dataclass(frozen=True, slots=True)
class Series:
    """One tag's samples in time order. Each holds from its `time` to its `until`."""

    time: Array
    until: Array
    value: Array
    status: Statuses

    def __len__(self) -> int:
        return len(self.time)

    def take(self, which: Indices | Mask) -> "Series":
        return Series(self.time[which], self.until[which], self.value[which], self.status[which])

    def holding(self, times: Array) -> Indices:
        """The place of the sample that holds at each of these times, or -1."""
        place = self.time.searchsorted(times, "right") - 1
        return np.where(times < np.append(self.until, -np.inf)[place], place, -1)

    def at(self, times: Array) -> tuple[Array, Statuses]:
        """The values and statuses that hold at these times."""
        place = self.holding(times)
        statuses = np.append(self.status, np.uint8(Status.NO_DATA))
        return np.append(self.value, np.nan)[place], statuses[place]

    def filled_by(self, other: "Series") -> "Series":
        """With pieces of the other's samples in its gaps, and in place of its bad samples."""
        if not len(self) or not len(other):
            return self if len(self) else other
        both = Series.join([self, other])
        edges = np.union1d(both.time, both.until)
        own, theirs = self.holding(edges[:-1]), other.holding(edges[:-1])
        is_better = (own < 0) | ((self.status[own] >= BAD) & (other.status[theirs] < BAD))
        chosen = np.where((theirs >= 0) & is_better, len(self) + theirs, own)
        firsts = np.flatnonzero(np.diff(chosen, prepend=-2))
        places, until = chosen[firsts], np.append(edges[firsts[1:]], edges[-1])
        pieces = Series(edges[firsts], until, both.value[places], both.status[places])
        return pieces.take(places >= 0)

    @staticmethod
    def join(parts: "list[Series]") -> "Series":
        if len(parts) == 1:
            return parts[0]
        nothing = np.empty(0)
        return Series(
            np.concatenate([nothing, *(part.time for part in parts)]),
            np.concatenate([nothing, *(part.until for part in parts)]),
            np.concatenate([nothing, *(part.value for part in parts)]),
            np.concatenate([np.empty(0, np.uint8), *(part.status for part in parts)]),
        )
