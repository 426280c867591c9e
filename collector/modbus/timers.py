"""Waits that end at about the same time share one timer of the event loop.

A fleet's links all poll at once, and a timer for each pause and each request would be much of
a poll's cost.
"""

import asyncio
import math
import time
from typing import Any

GRAIN = 0.002  # by which a wait may be longer
# A few at a time, a quick reply is read at once, with its link still in the cache. But the last
# of a large round would then wait for all other work, and leave late.
AT_ONCE, LARGE_ROUND = 64, 1000


class Timers:
    def __init__(self) -> None:
        self._waits: dict[int, list[asyncio.Future[Any]]] = {}

    def until(self, moment: float) -> asyncio.Future[Any]:
        """It gets None at this monotonic time, unless it is given a result before."""
        loop, slot = asyncio.get_running_loop(), math.ceil(moment / GRAIN)
        if slot not in self._waits:
            self._waits[slot] = []
            loop.call_later(slot * GRAIN - time.monotonic(), self._end, slot)
        wait = loop.create_future()
        self._waits[slot].append(wait)
        return wait

    def _end(self, slot: int) -> None:
        waits = [wait for wait in self._waits.pop(slot) if not wait.done()]
        _wake(waits, AT_ONCE if len(waits) < LARGE_ROUND else len(waits))


def _wake(waits: list[asyncio.Future[Any]], at_once: int) -> None:
    for wait in waits[:at_once]:
        if not wait.done():
            wait.set_result(None)
    if rest := waits[at_once:]:
        asyncio.get_running_loop().call_soon(_wake, rest, at_once)
