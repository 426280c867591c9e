"""The history of any tags over any period, to draw and to download."""

import json
import tempfile
import time
from collections.abc import AsyncIterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from api.access import Viewer
from api.backend import Service, from_the_record
from api.export import Cell, Export, export
from api.export_files import csv_chunks, save
from api.reports.formats import MEDIA_TYPES
from api.routes.parameters import Name
from api.trend_lines import UNSTORED, trend_lines
from plant.errors import NasosError
from plant.language import numeral, say
from plant.quality import NOT_EQUIPPED
from plant.site import Site
from plant.tags import Tag
from plant.times import DAY, parse_period
from plant.units import Measure, measure

MOST_TAGS = 16
LONGEST = 50 * 366 * DAY
MOST_WORKBOOK_CELLS = 500_000  # a workbook is made whole before it is sent


router = APIRouter()


class Asked(BaseModel):
    tag: list[Name] = Field(min_length=1, max_length=MOST_TAGS)
    first: str | None = Field(None, alias="from", max_length=64)
    last: str | None = Field(None, alias="to", max_length=64)
    seconds: int = Field(3600, ge=1, le=LONGEST, description="Its length, without `from`.")

    def period(self, site: Site) -> tuple[float, float]:
        now = time.time() - UNSTORED
        return parse_period(self.first, self.last, site.timezone, now, self.seconds)


class Drawing(Asked):
    points: int = Field(1000, ge=2, le=4000)


class Download(Asked):
    format: Literal["csv", "xlsx"] = "csv"
    shown_in: list[Name] = Field([], max_length=MOST_TAGS, description="Units that are preferred.")


@router.get("/trend-tags")
async def list_signals(service: Service, caller: Viewer, station: Name) -> list[dict[str, Any]]:
    """The tags of a station and of its units. One that is not `equipped` has no value now."""
    site, live = caller.view(service.site), service.live
    return [
        {
            "tag": tag.name,
            "unit": tag.measure.name,
            "origin": tag.origin,
            "equipped": bool(live.status[live.site.tags.index[tag.name]] < NOT_EQUIPPED),
        }
        for tag in site.tags.of_station(site.station(station).key)
    ]


@router.get("/lines")
async def read_lines(
    request: Request, service: Service, caller: Viewer, asked: Annotated[Drawing, Query()]
) -> Response:
    """A link that has outlived a tag still shows the others."""
    site = service.site
    own = caller.view(site).tags.index
    names, (start, end) = [name for name in asked.tag if name in own], asked.period(site)

    def work() -> str:
        lines = trend_lines(site, service.archive, names, start, end, asked.points)
        return json.dumps({"start": start, "end": end, "lines": lines}, separators=(",", ":"))

    return Response(await from_the_record(request, work), media_type="application/json")


@router.get("/samples")
async def download(
    request: Request, service: Service, caller: Viewer, asked: Annotated[Download, Query()]
) -> Response:
    """Every sample, in the form of `nasos export`."""
    site = service.site
    tags = [caller.view(site).tags[name] for name in dict.fromkeys(asked.tag)]
    names, period = [tag.name for tag in tags], asked.period(site)
    table = await from_the_record(
        request, lambda: export(site, service.archive, names, *period, "wide")
    )
    table = _converted(table, tags, asked.shown_in)
    headers = {"Content-Disposition": f'attachment; filename="trends.{asked.format}"'}
    if asked.format == "xlsx":
        book = await from_the_record(request, lambda: _workbook(table))
        return Response(book, media_type=MEDIA_TYPES["xlsx"], headers=headers)

    async def chunks() -> AsyncIterator[bytes]:
        pieces = csv_chunks(table)
        while piece := await from_the_record(request, lambda: next(pieces, b"")):
            yield piece

    return StreamingResponse(chunks(), media_type="text/csv", headers=headers)


def _converted(table: Export, tags: list[Tag], spellings: list[str]) -> Export:
    preferred = {unit.dimension: unit for unit in map(measure, spellings)}
    units = [preferred.get(tag.measure.dimension, tag.measure) for tag in tags]

    def cell(value: Cell, tag: Tag, unit: Measure) -> Cell:
        if not isinstance(value, float) or unit is tag.measure:
            return value
        return unit.from_inner(tag.measure.to_inner(value))

    rows = ((at, list(map(cell, cells, tags, units))) for at, cells in table.rows)
    headings = [
        f"{tag.name} [{unit.name}]".removesuffix(" []")
        for tag, unit in zip(tags, units, strict=True)
    ]
    return Export(["time", *headings], rows, table.zone)


def _workbook(table: Export) -> bytes:
    most = MOST_WORKBOOK_CELLS // len(table.headings)
    rows = list(islice(table.rows, most + 1))
    if len(rows) > most:
        text = say("There are over {most} rows. Choose a shorter period.", most=numeral(most))
        raise NasosError(text)
    with tempfile.TemporaryDirectory(prefix="nasos-") as folder:
        path = Path(folder, "trends.xlsx")
        save(replace(table, rows=iter(rows)), path)
        return path.read_bytes()
