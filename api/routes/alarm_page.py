"""The journal a page at a time, and the whole story of one alarm."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from itertools import dropwhile, islice
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, Field

from analytics.alarms.messages import advice
from api.access import Caller, Viewer
from api.alarm_models import AlarmEvent
from api.backend import Backend, Service, from_the_record
from api.evidence import evidence_tags
from api.export import Export
from api.export_files import csv_chunks
from api.routes.alarms import USUAL_PERIOD
from historian.journal import MAX_ENTRIES, read_backwards
from historian.schema import snapshot
from plant import alarms
from plant.errors import NasosError
from plant.language import numeral, say
from plant.tags import UnknownName
from plant.times import parse_period, parse_time
from plant.words import name_of

PAGE = 100
MOST_EVENTS = 200  # of one alarm
LAST_ID = 2**63 - 1

router = APIRouter()


class Wanted(BaseModel):
    first: str | None = Field(None, alias="from", max_length=64)
    last: str | None = Field(None, alias="to", max_length=64)
    station: str = Field("", max_length=200)
    unit: str = Field("", max_length=200)
    priority: alarms.Priority = Field("low", description="The least.")
    event: alarms.Event | None = None
    search: str = Field("", max_length=200)
    after: int | None = Field(None, description="The id of the last entry of the page before.")

    def fits(self, entry: alarms.JournalEntry) -> bool:
        return (
            (not self.station or self.station in entry.stations)
            and (not self.unit or f"{entry.tag}.".startswith(f"{self.station}.{self.unit}."))
            and alarms.PRIORITIES.index(entry.priority) >= alarms.PRIORITIES.index(self.priority)
            and self.event in (None, entry.event)
        )

    def is_in(self, shown: AlarmEvent) -> bool:
        """Only what its reader sees is searched."""
        said = shown.tag, shown.message, name_of("kind", shown.kind), shown.user, shown.comment
        text = " ".join(filter(None, said)).casefold()
        return all(word in text for word in self.search.casefold().split())


Filter = Annotated[Wanted, Query()]


@router.get("/journal")
async def read_page(
    request: Request, service: Service, caller: Viewer, wanted: Filter
) -> dict[str, Any]:
    """Newest first."""

    def work() -> dict[str, Any]:
        with _found(service, caller, wanted) as found:
            page = [shown.model_dump() | {"id": id} for id, shown in islice(found, PAGE + 1)]
        return {"entries": page[:PAGE], "more": len(page) > PAGE}

    return await from_the_record(request, work)


@router.get("/journal.csv")
async def download(request: Request, service: Service, caller: Viewer, wanted: Filter) -> Response:
    zone = service.site.timezone
    columns = "alarm_id", "tag", "kind", "priority", "event", "message", "user", "comment"

    def work() -> bytes:
        with _found(service, caller, wanted) as found:
            rows = [
                (parse_time(shown.time, zone), [getattr(shown, name) for name in columns])
                for _, shown in islice(found, MAX_ENTRIES + 1)
            ]
        if len(rows) > MAX_ENTRIES:
            most = numeral(MAX_ENTRIES)
            raise NasosError(say("There are over {most} rows. Choose a shorter period.", most=most))
        table = Export(["time", *columns], reversed(rows), zone)
        return b"".join([b"\xef\xbb\xbf", *csv_chunks(table)])  # Excel needs the mark of UTF-8

    headers = {"Content-Disposition": 'attachment; filename="alarms.csv"'}
    return Response(await from_the_record(request, work), media_type="text/csv", headers=headers)


@router.get("/alarms/{id}")
async def read_story(
    request: Request, service: Service, caller: Viewer, id: Annotated[int, Path(ge=0, le=LAST_ID)]
) -> dict[str, Any]:
    """Of an alarm that has left the list too."""
    site = caller.view(service.site)

    def work() -> dict[str, Any]:
        with snapshot(service.archive.path) as database:
            entries = list(islice(read_backwards(database, 0, math.inf, id), MOST_EVENTS))
        if not entries or not caller.sees(entries[0].stations):
            raise UnknownName(say("There is no such alarm in the journal."))
        last = entries[0]
        found: dict[str, Any] = {
            own.name: getattr(last, own.name, "") for own in fields(alarms.Finding)
        }
        causes, action = advice(alarms.Finding(**found))
        return {
            "events": [AlarmEvent.of(entry, caller, site.timezone) for entry in entries],
            "causes": causes,
            "action": action,
            "tags": evidence_tags(site, last),
        }

    return await from_the_record(request, work)


@contextmanager
def _found(
    service: Backend, caller: Caller, wanted: Wanted
) -> Iterator[Iterator[tuple[int, AlarmEvent]]]:
    zone = service.site.timezone
    start, end = parse_period(wanted.first, wanted.last, zone, time.time(), USUAL_PERIOD)
    with snapshot(service.archive.path) as database:
        entries = read_backwards(database, start, end)
        if wanted.after is not None:
            entries = islice(dropwhile(lambda entry: entry.id != wanted.after, entries), 1, None)
        own = (entry for entry in entries if caller.sees(entry.stations) and wanted.fits(entry))
        shown = ((entry.id, AlarmEvent.of(entry, caller, zone)) for entry in own)
        yield (pair for pair in shown if wanted.is_in(pair[1]))
