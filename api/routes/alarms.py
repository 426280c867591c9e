"""Standing alarms, their acknowledgement and their journal."""

import time
from dataclasses import asdict

from fastapi import APIRouter, Request

from api.backend import Service, from_the_record
from api.models import Alarm, JournalEntry
from api.routes.parameters import From, To
from plant.times import iso, parse_period

USUAL_PERIOD = 7 * 86_400

router = APIRouter(prefix="/api/v1/alarms", tags=["alarms"])


@router.get("")
async def list_alarms(service: Service) -> list[Alarm]:
    """The standing alarms, the most urgent first."""
    return [Alarm.of(alarm, service.site.timezone) for alarm in service.book.standing()]


@router.post("/{id}/acknowledge")
async def acknowledge(service: Service, id: int) -> Alarm:
    """Answers once the acknowledgement is on the disk. A returned alarm leaves the list."""
    return Alarm.of(await service.acknowledge(id), service.site.timezone)


@router.get("/journal")
async def read_journal(
    request: Request, service: Service, first: From = None, last: To = None
) -> list[JournalEntry]:
    """Every event of every alarm, oldest first, by default of the last seven days."""
    zone = service.site.timezone
    start, end = parse_period(first, last, zone, time.time(), USUAL_PERIOD)

    def work() -> list[JournalEntry]:
        entries = service.archive.journal(start, end)
        return [
            JournalEntry.model_validate(asdict(entry) | {"time": iso(entry.time, zone)})
            for entry in entries
        ]

    return await from_the_record(request, work)
