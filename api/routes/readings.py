"""Readings of gauges that are read by eye."""

import time
from typing import Annotated

from fastapi import APIRouter, Body
from pydantic import BaseModel, Field

from api.access import Dispatcher
from api.backend import Service
from api.models import Posted
from plant.errors import NasosError
from plant.journal_rules import refuse_future
from plant.language import say
from plant.retelling import worded
from plant.signals import STATION_MEASURED, UNIT_MEASURED
from plant.site import Site
from plant.sitefile.tags import recordable
from plant.tags import EyeReading
from plant.times import iso, parse_time
from plant.words import unit_text

MAX_READINGS = 1000

router = APIRouter(prefix="/api/v1/readings", tags=["readings"])


class NewReading(Posted):
    tag: str = Field(max_length=200)
    value: float = Field(ge=-1e30, le=1e30)
    unit: str | None = Field(None, max_length=64, description="Default: that of the tag.")
    time: str | None = Field(None, max_length=64, description="An ISO time. Default: now.")


class Taken(BaseModel):
    stored: int


@router.post("")
async def post_readings(
    service: Service, caller: Dispatcher, posted: Annotated[NewReading | list[NewReading], Body()]
) -> Taken:
    """One reading or a list: all are stored, or none. It answers once they are on the disk."""
    items, now = posted if isinstance(posted, list) else [posted], round(time.time(), 3)
    if len(items) > MAX_READINGS:
        raise NasosError(f'more than {MAX_READINGS:,} readings. Use "nasos import" for a log.')
    site, readings = caller.view(service.site), []
    for number, item in enumerate(items, 1):
        try:
            readings.append(_reading(site, item, now))
        except NasosError as error:
            placed = say("reading {number}: {error}", number=number, error=error)
            raise type(error)(placed) from None
    named = ", ".join(_in_words(reading, site) for reading in readings[:20])
    caller.deed = worded("posted {count} reading(s): {named}", count=len(readings), named=named)
    await service.take_readings(readings)
    return Taken(stored=len(readings))


def _in_words(reading: EyeReading, site: Site) -> str:
    unit = reading.tag.measure
    amount = f"{unit.from_inner(reading.value):.10g} {unit.name}".strip()
    return f"{reading.tag.name} = {amount} at {iso(reading.time, site.timezone)}"


def _reading(site: Site, item: NewReading, now: float) -> EyeReading:
    known = UNIT_MEASURED if item.tag.count(".") == 2 else STATION_MEASURED
    # Any other name must be the site's already, or a slip of the hand would make a tag.
    usual = known.get(item.tag.rpartition(".")[2]) or site.tags[item.tag].measure
    tag, unit = recordable(site, item.tag, item.unit or usual.name)
    value, (least, most) = unit.to_inner(item.value), tag.plausible
    if not least <= value <= most:
        amount = f"{item.value:g} {unit_text(unit.name)}"
        raise NasosError(say("{amount} is implausible for {tag}.", amount=amount, tag=tag.name))
    moment = parse_time(item.time, site.timezone) if item.time else now
    refuse_future(moment, now, site)
    return EyeReading(tag, value, round(moment, 3))
