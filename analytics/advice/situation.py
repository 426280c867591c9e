"""All that advice takes as given about a station. NaN is what is not known."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from analytics.advice.fitness import Fitness, tested_fitness
from analytics.advice.limits import Limits, limits_of
from analytics.water import SEDIMENT, TEMPERATURE, USUAL_TEMPERATURE
from plant.language import say
from plant.site import Site, Station, Unit

HOUR = 3600.0


@dataclass(frozen=True)
class Past:
    """What a unit has done before the advice begins."""

    running: bool | None = None
    since: float = -math.inf  # its last start or stop
    starts: tuple[float, ...] = ()  # the latest, in order
    starts_today: int = 0
    run_hours: float | None = None


@dataclass(frozen=True)
class Member:
    unit: Unit
    limits: Limits
    fitness: Fitness = field(default_factory=Fitness)
    past: Past = Past()
    unavailable: str | None = None  # why

    @property
    def key(self) -> str:
        return self.unit.key

    @property
    def held_until(self) -> float:
        """Until when it may be neither started nor stopped."""
        past, limits = self.past, self.limits
        if past.running:
            return past.since + limits.min_run
        if len(past.starts) >= limits.starts_per_hour:
            counted = past.starts[-int(limits.starts_per_hour)]
            return max(past.since + limits.min_rest, counted + HOUR)
        return past.since + limits.min_rest

    @property
    def starts_left(self) -> float:
        return max(self.limits.starts_per_day - self.past.starts_today, 0)


@dataclass(frozen=True)
class Situation:
    station: Station
    members: tuple[Member, ...]
    moment: float
    lift: float
    lower_level: float = math.nan
    upper_level: float = math.nan
    water_temperature: float = USUAL_TEMPERATURE
    air_temperature: float = math.nan
    sediment: float = 0.0

    @property
    def keys(self) -> list[str]:
        return [member.key for member in self.members]

    def kind(self, member: Member) -> str:
        """The same for units that would be alike if they were new, and so would their mains."""
        unit, main = member.unit, member.unit.main
        is_alone = main is not None and sum(one.unit.main == main for one in self.members) == 1
        pump = (unit.model and unit.model.name), unit.diameter_ratio, unit.axis_level
        pipes = replace(main, name="") if main and is_alone else main, unit.suction, unit.discharge
        return repr((pump, pipes, unit.motor, unit.drive_efficiency, member.limits))

    def twin(self, member: Member) -> str:
        """The same for units that can take each other's place with no change."""
        return self.kind(member) + repr(member.fitness)

    def are_alike(self, one: Member, other: Member, within: float) -> bool:
        """Of one kind, and with head and power that differ by no more than this share."""
        a, b = one.fitness, other.fitness
        apart = max(abs(a.head.level - b.head.level), abs(a.power.level - b.power.level))
        return apart <= within and self.kind(one) == self.kind(other)

    def without(self, reasons: Mapping[str, str]) -> "Situation":
        members = (
            replace(one, unavailable=one.unavailable or reasons.get(one.key))
            for one in self.members
        )
        return replace(self, members=tuple(members))


def situation_of(
    site: Site,
    station: Station,
    moment: float,
    values: Mapping[str, float] | None = None,
    fitness: Mapping[str, Fitness] | None = None,
    pasts: Mapping[str, Past] | None = None,
    lift: float | None = None,
) -> Situation:
    """`values` are those of tags. Without a `lift`, it is that of the levels, or the design's."""
    known = {**site.fixed, **(values or {})}

    def read(signal: str) -> float:
        return known.get(f"{station.key}.{signal}", math.nan)

    members = tuple(
        Member(
            unit,
            limits_of(site, unit, known.get(f"{unit.path}.blade_angle")),
            (fitness or {}).get(key) or tested_fitness(unit, moment),
            (pasts or {}).get(key, Past()),
            _unfit(unit, known),
        )
        for key, unit in station.units.items()
    )
    return Situation(
        station,
        members,
        moment,
        *_levels(station, lift, read("lower_level"), read("upper_level")),
        TEMPERATURE.taken(read("water_temperature")),
        read("air_temperature"),
        SEDIMENT.taken(read("sediment")),
    )


def _levels(
    station: Station, lift: float | None, lower: float, upper: float
) -> tuple[float, float, float]:
    """A pool whose level is not known is taken to be half full."""
    if lift is None and math.isfinite(upper - lower):
        lift = upper - lower
    elif lift is None:
        lift = math.nan if station.design_lift is None else station.design_lift
    if (pool := station.operation.pool) and math.isnan(upper):
        upper = (pool.min_level + pool.max_level) / 2
    return lift, upper - lift if math.isnan(lower) else lower, upper


def _unfit(unit: Unit, known: Mapping[str, float]) -> str | None:
    if known.get(f"{unit.path}.tripped", 0) > 0.5:
        return say("It has tripped.")
    if unit.model is None:
        return say("It has no pump model.")
    if np.isnan(unit.model.middle_curve.known_efficiency).all():
        return say("Its model has no curve of efficiency or power.")
    return None
