"""Present values and their history."""

import time
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from analytics.history import MAX_SAMPLES, history
from api.access import Viewer
from api.backend import Service, from_the_record
from api.models import History, TagValue
from api.routes.parameters import From, To
from plant.times import parse_period

USUAL_PERIOD = 3600

router = APIRouter(prefix="/api/v1/tags", tags=["tags"])


@router.get("")
async def list_tags(
    service: Service, caller: Viewer, prefix: Annotated[str, Query(max_length=200)] = ""
) -> list[TagValue]:
    """The present value of every tag, or of those under a station or unit."""
    live, tags = service.live.frozen(), caller.view(service.site).tags
    return await run_in_threadpool(lambda: [TagValue.of(live, t.name) for t in tags.under(prefix)])


@router.get("/{tag}")
async def read_tag(service: Service, caller: Viewer, tag: str) -> TagValue:
    """The present value of one tag."""
    return TagValue.of(service.live, caller.view(service.site).tags[tag].name)


@router.get("/{tag}/history", response_model=History)
async def read_history(
    request: Request,
    service: Service,
    caller: Viewer,
    tag: str,
    first: From = None,
    last: To = None,
    points: Annotated[int | None, Query(ge=1, le=MAX_SAMPLES)] = None,
) -> Response:
    """Samples in time order, by default of the last hour.

    With `points`, at most that many: the lowest and the highest of each stretch of time.
    A derived tag follows from the stored measurements.
    """
    if tag not in caller.view(service.site).tags.index:
        await service.notice_record()
    site = service.site
    measure, zone = caller.view(site).tags[tag].measure, site.timezone
    start, end = parse_period(first, last, zone, time.time(), USUAL_PERIOD)

    def work() -> str:
        series = history(site, service.archive, [tag], start, end, points)[tag]
        return History.of(tag, series, measure, zone).model_dump_json()

    return Response(await from_the_record(request, work), media_type="application/json")
