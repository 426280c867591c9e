"""The condition report as it leaves Nasos, over HTTP and on the command line alike."""

import math
import time

from pydantic import Field

from analytics.condition.assessment import Assessment, Condition
from api.energy_models import Period
from api.energy_report import chosen_station
from historian.archive import Archive
from historian.maintenance import read_repairs
from plant.site import Site
from plant.times import DAY, iso, parse_period

USUAL_PERIOD = 30 * DAY


class ConditionReport(Period):
    station: str
    currency: str
    ranking: list[str] = Field(description="The units, by the money that a repair would save.")
    units: dict[str, Condition]


def condition_report(
    site: Site, archive: Archive, key: str | None, first: str | None, last: str | None
) -> ConditionReport:
    station, zone = chosen_station(site, key), site.timezone
    start, end = parse_period(first, last, zone, time.time(), USUAL_PERIOD)
    repairs = read_repairs(archive.path, station.key)
    assessment = Assessment(site, station, archive, repairs, start, end)
    units = {unit: assessment.of(unit) for unit in station.units}
    return ConditionReport(
        station=station.key,
        currency=site.currency,
        start=iso(start, zone),
        end=iso(end, zone),
        ranking=sorted(units, key=lambda unit: _rank(units[unit]), reverse=True),
        units=units,
    )


def _rank(condition: Condition) -> tuple[float, float]:
    """Where money cannot tell, the flow that a repair would restore does."""
    parts = condition.flow_deficit_m3s
    saving = -math.inf if condition.repair_saving is None else condition.repair_saving
    return saving, (parts.wear or 0) + (parts.resistance or 0) + (parts.undivided or 0)
