"""Trips, with the samples around them."""

import time
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from api.access import Viewer
from api.backend import Service, from_the_record
from api.routes.parameters import From, Key, To
from api.trip_models import Trip, TripWithSamples
from api.trips import MAX_LIMIT, USUAL_LIMIT, Trips

router = APIRouter(prefix="/api/v1/trips", tags=["trips"])


@router.get("")
async def list_trips(
    request: Request,
    service: Service,
    caller: Viewer,
    station: Key = None,
    unit: Key = None,
    first: From = None,
    last: To = None,
    limit: Annotated[int, Query(ge=1, le=MAX_LIMIT)] = USUAL_LIMIT,
) -> list[Trip]:
    """The newest first, with their recorded and calculated extremes and the main's rating."""
    trips = Trips(service.site, service.archive, time.time(), caller.stations)
    view = caller.view(service.site)
    return await from_the_record(
        request, lambda: trips.listed(view, station, unit, first, last, limit)
    )


@router.get("/{id}", response_model=TripWithSamples)
async def read_trip(request: Request, service: Service, caller: Viewer, id: int) -> Response:
    """One trip, with the samples that are kept of it."""
    trips = Trips(service.site, service.archive, time.time(), caller.stations)
    body = await from_the_record(request, lambda: trips.one(id).model_dump_json())
    return Response(body, media_type="application/json")
