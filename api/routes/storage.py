"""The state of the data folder, its backups and the InfluxDB feed."""

import shutil

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from api.access import Engineer
from api.backend import Backend, Service, from_the_record
from historian.outbox import backlog
from plant.times import iso

router = APIRouter(prefix="/api/v1/storage", tags=["service"])


class RejectedLine(BaseModel):
    time: str
    line: str
    reason: str


class Feed(BaseModel):
    oldest_unsent: str | None
    lines_sent: int = Field(description="Since the service started.")
    lines_rejected: int
    rejected: list[RejectedLine] = Field(description="The last ones, newest first.")


class Storage(BaseModel):
    bytes: int
    free_bytes: int
    last_backup: str | None
    influxdb: Feed | None


@router.get("")
async def read_storage(request: Request, service: Service, caller: Engineer) -> Storage:
    """What fails, if anything, is in /health."""
    caller.need_the_whole_site()
    return await from_the_record(request, lambda: _storage(service))


def _storage(service: Backend) -> Storage:
    path, zone, made = service.archive.path, service.site.timezone, service.keeper.last_backup
    owed = backlog(path)
    feed = Feed(
        oldest_unsent=iso(owed.oldest, zone) if owed.oldest else None,
        lines_sent=service.keeper.lines_sent,
        lines_rejected=owed.rejected_count,
        rejected=[
            RejectedLine(time=iso(time, zone), line=line, reason=reason)
            for time, line, reason in owed.rejected
        ],
    )
    return Storage(
        bytes=path.stat().st_size,
        free_bytes=shutil.disk_usage(path).free,
        last_backup=iso(made, zone) if made else None,
        influxdb=feed if service.site.influx else None,
    )
