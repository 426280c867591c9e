"""When the service next derives values and checks alarms, which it does for the whole site."""

import asyncio
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

TICK, LONGEST_REST, LONGEST_PATIENCE = 0.25, 1.0, 0.5
# As multiples of a tick's work: the rest after it, so that a large fleet's polls come first,
# and the wait for a round of polls to end, since a tick in its midst would need a second one.
REST, PATIENCE = 20, 4
LULL = 0.01  # with no scan, which ends a round


class Ticking:
    def __init__(self) -> None:
        self.last_scan = -math.inf  # by the monotonic clock
        self._work = self._usual_work = 0.0

    async def wait(self) -> None:
        await asyncio.sleep(min(max(REST * self._work, TICK), LONGEST_REST))
        latest = time.monotonic() + min(PATIENCE * self._usual_work, LONGEST_PATIENCE)
        while (left := min(self.last_scan + LULL, latest) - time.monotonic()) > 0:
            await asyncio.sleep(max(left, 0.001))  # uvloop's timers count milliseconds

    def is_amid_a_round(self) -> bool:
        return time.monotonic() < self.last_scan + LULL

    @contextmanager
    def timed(self) -> Iterator[None]:
        began = time.thread_time()
        yield
        self._work = time.thread_time() - began
        # One that finds nothing new takes no time, and says nothing of the next.
        self._usual_work = max(self._work, 0.95 * self._usual_work)
