"""The requests that a device has not answered, and may answer yet.

A late reply can look exactly like the answer to the next request. But a device answers in order,
so a reply that fits only a later request proves that the earlier ones will get none. After a
timeout, marker reads of another length are sent until one brings that proof.
"""

from collections.abc import Sequence

from collector.modbus.framing import Reply
from collector.modbus.plan import BITS_PER_REGISTER, Read
from plant.devices.modbus import BIT_TABLES, ModbusPoint


class Backlog(list[tuple[Read, float]]):
    """Each read with the time at which it was sent, the oldest first."""

    _choices = 0  # of a new marker

    def settle(self, reply: Reply) -> bool:
        """Strikes off the oldest request that the reply fits, if any, and all before it."""
        for place, (read, _) in enumerate(self):
            if reply.fits(read):
                del self[: place + 1]
                return True
        return False

    def forget(self, before: float) -> None:
        self[:] = [(read, sent) for read, sent in self if sent >= before]

    def marker(self, wanted: Read, points: Sequence[ModbusPoint]) -> Read:
        """The read that does most to empty the backlog. It stays on the device's own addresses."""
        shapes = {(read.table, read.size) for read, _ in self}
        if len(shapes) > 1:
            return self[-1][0]  # one answer to it strikes off all that differ from it
        # Any point may be unmapped, so they take turns: two each, as its length may be in use.
        alone = Read.of([points[self._choices // 2 % len(points)]])
        self._choices += 1
        return next(
            read
            for read in (alone, wanted, _resized(alone))
            if (read.table, read.size) not in shapes
        )


def _resized(read: Read) -> Read:
    """The last resort, as a device may refuse half of a value, or the address after it."""
    if read.table in BIT_TABLES:
        count, size = BITS_PER_REGISTER, 2
    else:
        count, size = (2, 4) if read.count == 1 else (read.count // 2, read.count)
    return Read(read.table, min(read.address, 65536 - count), count, size, ())
