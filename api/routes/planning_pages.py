"""What the planning pages ask for. These routes are not public."""

import time
from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, Request

from analytics.operations import switches
from api.access import Viewer
from api.backend import Service, from_the_record
from api.energy_report import chosen_station
from api.models import TagValue
from api.routes.parameters import From, Key, To
from plant import field_tests, signals
from plant.errors import NasosError
from plant.language import say
from plant.times import DAY, parse_period
from plant.units import Measure, measure

USUAL_PERIOD, LONGEST_PERIOD = 7 * DAY, 367 * DAY
MAX_SWITCHES = 5000

# What dials and logs are marked in, beside the unit in which a signal leaves.
_DIALS = (
    "m3/s l/s m3/h l/min m3/d",
    "kPa kgf/cm2 bar MPa mH2O mmHg atm psi",
    "m cm mm",
    "kW MW W",
    "kWh MWh",
    "A kA",
    "V kV",
    "degC degF",
    "kg/m3 mg/l",
    "% fraction",
)

router = APIRouter(prefix="/ui", include_in_schema=False)


@router.get("/signals")
async def list_signals(_: Viewer) -> dict[str, Any]:
    """The signals that a person or a log can give, and the units in which they may come."""
    return {
        "unit": _units_of(signals.UNIT_MEASURED),
        "station": _units_of(signals.STATION_MEASURED),
        "test": _units_of(field_tests.SIGNALS),
        "dials": [
            [{"name": own.name, "factor": own.factor, "offset": own.offset} for own in alike]
            for alike in (map(measure, names.split()) for names in _DIALS)
        ],
    }


def _units_of(measures: Mapping[str, Measure]) -> dict[str, str]:
    return {signal: "" if "{" in own.name else own.name for signal, own in measures.items()}


@router.get("/gauges")
async def list_gauges(
    service: Service, caller: Viewer, station: Key = None
) -> list[dict[str, Any]]:
    """A station's tags that take samples. `every` is how often one is to be read by eye."""
    site = caller.view_with_stations(service.site)
    return [
        TagValue.of(service.live, tag.name).model_dump()
        | {
            "every": site.manual.get(tag.name),
            "has_device": tag.origin == "measured" and tag.name not in site.manual,
        }
        for tag in site.tags.under(chosen_station(site, station).key)
        if tag.has_samples
    ]


@router.get("/operations")
async def list_operations(
    request: Request,
    service: Service,
    caller: Viewer,
    station: Key = None,
    first: From = None,
    last: To = None,
) -> dict[str, Any]:
    """The last starts and stops of a period, and how many it had."""
    site, now = caller.view_with_stations(service.site), time.time()
    own = chosen_station(site, station)
    start, end = parse_period(first, last, site.timezone, now, USUAL_PERIOD)
    if end - start > LONGEST_PERIOD:
        raise NasosError(say("choose a period of a year or less."))
    found = await from_the_record(
        request, lambda: switches(site, own, service.archive, min(start, now), min(end, now))
    )
    return {"count": len(found), "switches": [one._asdict() for one in found[-MAX_SWITCHES:]]}
