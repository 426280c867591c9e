"""Advice on which pumps to run."""

from collections.abc import Callable
from typing import Annotated

import anyio
from fastapi import APIRouter, HTTPException, Query, Request

from api.access import Caller, Viewer
from api.advice_day import advice_for_day
from api.advice_demand import Demand
from api.advice_inputs import Inputs, amount
from api.advice_models import AdviceForDay, AdviceNow
from api.advice_now import advice_now
from api.backend import Backend, Result, Service, from_the_record
from api.routes.parameters import Key
from plant.heap import tidily
from plant.language import say
from plant.units import Dimension

router = APIRouter(prefix="/api/v1/advice", tags=["advice"])

MOST_WAITING = 3  # plans, behind the one that is being made

Lift = Annotated[str | None, Query(max_length=64, description="In m. Default: by the levels.")]
Without = Annotated[
    str | None, Query(max_length=2000, description="Units to leave out: p1,ps2.p3.")
]


def _inputs(request: Request, service: Backend, caller: Caller) -> Inputs:
    tripped = [
        alarm.tag.rpartition(".")[0]
        for alarm in service.book.standing()
        if alarm.kind == "trip" and alarm.active and alarm.state != "out_of_service"
    ]
    site = caller.view_with_stations(service.site)
    kept = request.app.state.advice_kept
    return Inputs(site, service.archive, service.live.frozen(), tripped, kept)


async def _in_turn(request: Request, work: Callable[[], Result]) -> Result:
    """One plan at a time, in a thread of its own, so that neither reports nor collection wait."""
    planners: anyio.CapacityLimiter = request.app.state.planners
    if planners.statistics().tasks_waiting >= MOST_WAITING:
        detail = say("Other plans are being made. Try again in a minute.")
        raise HTTPException(429, detail, {"Retry-After": "60"})
    return await anyio.to_thread.run_sync(tidily, work, limiter=planners)


@router.get("/now")
async def read_advice_for_now(
    request: Request,
    service: Service,
    caller: Viewer,
    station: Key = None,
    flow: Annotated[
        str | None, Query(max_length=64, description="In m3/s, or as 450l/s. Default: the present.")
    ] = None,
    lift: Lift = None,
    without: Without = None,
) -> AdviceNow:
    """The combinations that deliver a flow at the present levels, cheapest first."""
    required = amount("flow", flow, Dimension.FLOW, bare=True)
    height = amount("lift", lift, Dimension.LENGTH, bare=True)
    inputs = _inputs(request, service, caller)
    return await from_the_record(
        request, lambda: advice_now(inputs, station, required, height, without)
    )


@router.get("/day")
async def read_advice_for_the_day(
    request: Request,
    service: Service,
    caller: Viewer,
    station: Key = None,
    volume: Annotated[
        str | None, Query(max_length=64, description="In m3. Default: what is left of the plan.")
    ] = None,
    date: Annotated[
        str | None, Query(max_length=64, description="A whole day. Default: the rest of today.")
    ] = None,
    first: Annotated[
        str | None, Query(alias="from", max_length=64, description="An ISO time, or `now`.")
    ] = None,
    lift: Lift = None,
    alone: Annotated[bool, Query(description="Without the rest of its cascade.")] = False,
    without: Without = None,
) -> AdviceForDay:
    """The cheapest schedule that delivers a volume by midnight."""
    wanted = amount("volume", volume, Dimension.VOLUME, bare=True)
    height = amount("lift", lift, Dimension.LENGTH, bare=True)
    demand = Demand(station, wanted, date, first, height, alone, without)
    inputs = _inputs(request, service, caller)
    return await _in_turn(request, lambda: advice_for_day(inputs, demand))
