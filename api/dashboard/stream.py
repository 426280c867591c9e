"""Server-sent events: all that a page follows at first, and then only what changes."""

import asyncio
import time
from collections.abc import AsyncIterator, Sequence

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from pydantic_core import to_json

from analytics.live import LiveState
from api.access import Caller, identify
from api.backend import Backend
from api.dashboard.changes import AlarmChanges, Json, ValueChanges
from api.dashboard.outlines import rights_of
from plant.retelling import retold

LOOK_PERIOD = 0.05
ACCESS_PERIOD = 1.0


async def events(
    request: Request, service: Backend, caller: Caller, patterns: Sequence[str]
) -> AsyncIterator[bytes]:
    """An event follows each derivation that has changed something, and each second of the clock.

    A slow reader holds its own stream back, and then gets the latest state and no backlog.
    """
    checked = time.monotonic()
    while not service.stopping:
        live = service.live
        values = await run_in_threadpool(_follow, live, caller, patterns)
        alarms = AlarmChanges(service, caller)
        opening: Json = {"started": live.started, "rights": rights_of(caller)}
        yield _event(service, opening | values.first() | alarms.next())
        derived, second = live.refreshed, int(time.time())
        while service.live is live and not service.stopping:
            await asyncio.sleep(LOOK_PERIOD)
            news = alarms.next()
            if live.refreshed != derived:
                derived, news = live.refreshed, news | values.next()
            if news or second != int(time.time()):
                second = int(time.time())
                yield _event(service, news)
            if time.monotonic() - checked > ACCESS_PERIOD:
                if await identify(request) != caller:
                    yield b"event: access\ndata: ended or changed\n\n"
                    return
                checked = time.monotonic()


def _follow(live: LiveState, caller: Caller, patterns: Sequence[str]) -> ValueChanges:
    tags = caller.view(live.site).tags
    names = dict.fromkeys(tag.name for pattern in patterns for tag in tags.matching(pattern))
    return ValueChanges(live, list(names))


def _event(service: Backend, news: Json) -> bytes:
    fault = service.recorder.fault
    event = {"time": round(time.time(), 3), "storage": fault and retold(fault), **news}
    return b"data: %s\n\n" % to_json(event, inf_nan_mode="null")
