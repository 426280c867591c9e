"""What the dashboard's pages ask for. These routes change with the pages and are not public."""

import time
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from analytics.history import history
from api.access import Viewer
from api.backend import Service, from_the_record
from api.dashboard.changes import Json
from api.dashboard.outlines import site_outline, station_outline
from api.dashboard.sharing import shared
from api.dashboard.stream import events
from api.dashboard.today import today
from api.dashboard.unit import curves, line, trail
from api.dashboard.workings import value_with_workings
from api.routes.parameters import Name
from api.trend_lines import UNSTORED

TREND_POINTS = 600
BANDS_HOLD, DAY_HOLDS = 5.0, 30.0

Names = Annotated[list[Name], Query(alias="tag", max_length=64, default_factory=list)]

router = APIRouter(prefix="/ui", include_in_schema=False)


@router.get("/site")
async def read_site(service: Service, caller: Viewer) -> Json:
    return site_outline(service.live, caller)


@router.get("/stream")
async def stream(
    request: Request, service: Service, caller: Viewer, patterns: Names
) -> StreamingResponse:
    return StreamingResponse(
        events(request, service, caller, patterns),
        headers={"X-Accel-Buffering": "no"},  # or nginx would hold the events back
        media_type="text/event-stream",
    )


@router.get("/station")
async def read_station(service: Service, caller: Viewer, station: Name) -> Json:
    place = caller.view(service.site).station(station)
    return await shared(
        service.live,
        ("station", station),
        BANDS_HOLD,
        lambda: run_in_threadpool(station_outline, service.live.frozen(), place),
    )


@router.get("/today")
async def read_today(request: Request, service: Service, caller: Viewer, station: Name) -> Json:
    site = caller.view(service.site)
    place = site.station(station)
    work = partial(today, site, service.archive, place, time.time())
    question = "today", station
    return await shared(service.live, question, DAY_HOLDS, partial(from_the_record, request, work))


@router.get("/chart")
async def read_chart(service: Service, caller: Viewer, station: Name, unit: Name) -> Json:
    place = caller.view(service.site).station(station)
    return await run_in_threadpool(curves, service.live.frozen(), place, place.unit(unit))


@router.get("/trail")
async def read_trail(
    request: Request, service: Service, caller: Viewer, station: Name, unit: Name
) -> list[Json]:
    site = caller.view(service.site)
    own = site.station(station).unit(unit)
    return await from_the_record(request, lambda: trail(site, service.archive, own, time.time()))


@router.get("/workings")
async def read_workings(service: Service, caller: Viewer, tag: Name) -> Json:
    own = caller.view(service.site).tags[tag]
    return await run_in_threadpool(value_with_workings, service.live.frozen(), own)


@router.get("/trends")
async def read_trends(
    request: Request,
    service: Service,
    caller: Viewer,
    names: Names,
    seconds: Annotated[int, Query(ge=60, le=2_700_000)],
) -> Json:
    site, end = caller.view(service.site), time.time() - UNSTORED
    measures = {name: site.tags[name].measure for name in names}

    def work() -> Json:
        found = history(site, service.archive, names, end - seconds, end, TREND_POINTS)
        lines = {name: line(series, measures[name], end) for name, series in found.items()}
        return {"start": end - seconds, "end": end, "lines": lines}

    question, hold = ("trends", seconds, *names), 2 * seconds / TREND_POINTS
    return await shared(service.live, question, hold, partial(from_the_record, request, work))
