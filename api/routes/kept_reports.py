"""The reports that were made on schedule."""

from collections import defaultdict
from contextlib import suppress
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, Field

from api.access import Viewer
from api.backend import Service, from_the_record
from api.energy_models import Period
from api.reports.posting import readers_of
from api.routes.downloads import FILES, download
from api.routes.parameters import Key
from historian.archive import Archive
from historian.reports import Kept, Register
from plant.language import Language
from plant.report_orders import Format, Report
from plant.site import Site
from plant.tags import UnknownName
from plant.times import iso, local_midnight

router = APIRouter(prefix="/api/v1/reports/kept")


class KeptFile(BaseModel):
    format: Format
    name: str
    bytes: int
    url: str


class KeptReport(Period):
    id: int
    order: str = Field(description="Its name in the site file's schedule.")
    report: Report
    station: str | None = Field(description="Null for the whole site.")
    made_at: str
    language: Language
    files: list[KeptFile]
    waiting_for: list[str] = Field(description="The recipients that it has yet to reach.")


@router.get("")
async def list_kept_reports(
    request: Request,
    service: Service,
    caller: Viewer,
    station: Key = None,
    report: Report | Literal[""] = "",
    limit: Annotated[int, Query(ge=1, le=10_000)] = 200,
) -> list[KeptReport]:
    """Newest first. An account that is limited by station gets none on the whole site."""
    site, archive = service.site, service.archive
    stations = [caller.view(site).station(station).key] if station else caller.stations

    def listed() -> list[KeptReport]:
        register, waiting = Register(archive.path), defaultdict[int, list[str]](list)
        for name, kept in register.letters():
            waiting[kept.id] += [name] * (name in readers_of(site, kept.series))
        newest = register.newest(stations, report or None, limit)
        found = (_shown(kept, site, archive, waiting[kept.id]) for kept in newest)
        return [one for one in found if one.files]

    return await from_the_record(request, listed)


@router.get("/{id}", response_class=Response, responses=FILES)
async def read_kept_report(
    request: Request,
    service: Service,
    caller: Viewer,
    id: Annotated[int, Path(ge=0, lt=2**63)],
    format: Format | Literal[""] = "",
) -> Response:
    """One of its files, by default the first."""

    def read() -> Response:
        store = service.archive.path
        kept = Register(store).numbered(id)
        files = kept.files(store.parent) if kept and caller.sees([kept.series.station]) else {}
        for own, path in files.items():
            with suppress(OSError):
                if format in ("", own):
                    return download(path.read_bytes(), own, path.name)
        raise UnknownName(f"no report {id} is kept{f' as {format}' * bool(format)}.")

    return await from_the_record(request, read)


def _shown(kept: Kept, site: Site, archive: Archive, waiting: list[str]) -> KeptReport:
    zone, files = site.timezone, []
    for format, path in kept.files(archive.path.parent).items():
        url = f"{router.prefix}/{kept.id}?format={format}"
        with suppress(OSError):  # someone has deleted it
            files.append(
                KeptFile(format=format, name=path.name, bytes=path.stat().st_size, url=url)
            )
    return KeptReport(
        id=kept.id,
        order=kept.series.name,
        report=kept.series.report,
        station=kept.series.station or None,
        start=iso(local_midnight(kept.since, zone), zone),
        end=iso(local_midnight(kept.until, zone), zone),
        made_at=iso(kept.made, zone),
        language=kept.language,
        files=files,
        waiting_for=waiting,
    )
