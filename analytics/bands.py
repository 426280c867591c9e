"""The band in which each of a station's values is normal: where no alarm's limit is passed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from analytics.alarms.pumps import cavitation, duty, machine
from analytics.alarms.pumps import station as of_station
from analytics.alarms.pumps.check import Check, above, above_at_work, below
from analytics.alarms.pumps.survey import Survey
from analytics.alarms.pumps.table import CHECKS
from analytics.calc.suction import MARGIN_SHARE
from analytics.chart import pumps_now, working_range
from analytics.live import LiveState
from plant.site import Station, Unit
from plant.tags import Tags

Limit = tuple[str, float, float]  # a tag, and its lowest and highest value; NaN where it has none


@dataclass(frozen=True)
class Band:
    """A side without a limit is NaN."""

    low: float = math.nan
    high: float = math.nan


def normal_bands(live: LiveState, station: Station) -> dict[str, Band]:
    """By tag. Some follow the present flow, speed or air temperature. The narrowest limit wins."""
    bands: dict[str, Band] = {}
    for tag, low, high in _limits(live, station):
        if math.isfinite(low) or math.isfinite(high):
            old = bands.get(tag, Band())
            bands[tag] = Band(float(np.fmax(old.low, low)), float(np.fmin(old.high, high)))
    return bands


def _limits(live: LiveState, station: Station) -> Iterator[Limit]:
    site = live.site
    tags = Tags(site.tags.of_station(station.key))
    fixed = {name: value for name, value in site.fixed.items() if name in tags.index}
    rules = tuple(rule for rule in site.rules if rule.tag in tags.index)
    for rule in rules:
        if rule.test in ("above", "below"):
            yield (
                _above(rule.tag, rule.limit)
                if rule.test == "above"
                else _below(rule.tag, rule.limit)
            )
    alone = replace(site, stations={station.key: station}, tags=tags, fixed=fixed, rules=rules)
    survey = Survey(alone)
    for check in CHECKS:
        for subject in survey.subjects(check):
            if (limit := subject.setting.limit) is None:
                continue
            if check.judge in (above, above_at_work):
                yield _above(subject.tag, limit)
            elif check.judge is below and check.kind != "blackout":
                yield _below(subject.tag, limit)
            elif check.judge is of_station.rack_drop:
                yield _above(subject.tag, live.number(f"{station.key}.lower_level") + limit)
            elif check.scope != "station":
                unit = survey.equipment.units[subject.row]
                yield from _of_duty(live, check, unit, subject.tag, limit)
                if check.kind == "overload":
                    yield _above(subject.tag, _most_load(live, survey, check, subject.row, limit))


def _of_duty(live: LiveState, check: Check, unit: Unit, tag: str, limit: float) -> Iterator[Limit]:
    if check.judge is cavitation.thin:
        required = live.number(f"{unit.path}.npsh_required")
        yield _below(tag, np.fmax(limit, MARGIN_SHARE * required))
    elif check.judge is duty.low_efficiency:
        yield _below(tag, (1 - limit) * live.number(f"{unit.path}.curve_efficiency"))
    elif check.judge is machine.above_the_air:
        yield _above(tag, live.number(f"{unit.station}.air_temperature") + limit)
    elif check.judge is duty.flow_too_low:
        pumps = pumps_now(live, unit).pumps
        if flows := working_range(pumps, limit):
            (least, most), best = flows, pumps.best_flow.item()
            yield f"{unit.path}.delivery", least, most
            yield tag, least / best, most / best


def _most_load(live: LiveState, survey: Survey, check: Check, row: int, limit: float) -> float:
    unit, motors = survey.equipment.units[row], survey.equipment.motors
    air = live.number(f"{unit.station}.air_temperature")
    share = limit * float(machine.derating(air, unit.motor.is_synchronous))
    if check.judge is machine.overload_by_current:
        return share * (unit.motor.rated_current or math.nan)
    shaft = share * (unit.motor.rated_power or math.nan)
    if not motors.has_efficiency[row, 0]:
        return shaft / machine.USUAL_MOTOR_EFFICIENCY
    return float(motors.input_power(np.full(motors.has_efficiency.shape, shaft))[row, 0])


def _above(tag: str, limit: float) -> Limit:
    return tag, math.nan, limit


def _below(tag: str, limit: float) -> Limit:
    return tag, limit, math.nan
