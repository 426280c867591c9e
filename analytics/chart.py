"""A unit's curves as they stand now, and the system that it pumps into."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytics import water
from analytics.curves import Pumps
from analytics.duty import WORKING_RANGE
from analytics.equipment import Equipment
from analytics.live import LiveState
from plant.pumps import CATALOGUE_DENSITY
from plant.samples import Array
from plant.site import Station, Unit

POINTS = 101
RANGE_POINTS = 1001
SAME_SPEED = 0.005


@dataclass(frozen=True)
class Chart:
    """Each array has a value for each flow before it, and NaN where there is none."""

    speed: float
    blade_angle: float | None
    best_flow: float
    working_range: tuple[float, float] | None
    flow: Array
    head: Array
    efficiency: Array
    shaft_power: Array  # with the water as it is now
    npsh_required: Array
    system_flow: Array
    system_head: Array
    rated_flow: Array  # empty at the rated speed
    rated_head: Array


class AsSet(NamedTuple):
    equipment: Equipment
    pumps: Pumps
    blade_angle: float


def pumps_now(live: LiveState, unit: Unit) -> AsSet:
    """A unit that stands, or whose speed is unknown, is taken at its rated speed."""
    equipment = Equipment([Station(unit.station, unit.station, {unit.key: unit})])
    rated = (equipment.rated_speed / equipment.model_speed).item()
    ratio = live.number(f"{unit.path}.speed_ratio", rated)
    angle = live.number(f"{unit.path}.blade_angle", unit.usual_blade_angle)
    return AsSet(equipment, equipment.curves.at(np.array([[ratio]]), np.array([[angle]])), angle)


def working_range(pumps: Pumps, share: float) -> tuple[float, float] | None:
    """The flows of one pump between which it keeps this share of its best efficiency."""
    flow = pumps.spread(RANGE_POINTS)
    working = flow[pumps.efficiency(flow) >= share * pumps.best_efficiency]
    return (float(working[0]), float(working[-1])) if len(working) else None


@np.errstate(all="ignore")  # absurd readings overflow
def unit_chart(live: LiveState, station: Station, unit: Unit) -> Chart | None:
    if unit.model is None:
        return None
    equipment, pumps, angle = pumps_now(live, unit)
    flow = pumps.spread(POINTS)
    if not np.isfinite(pumps.head(flow[POINTS // 2])).all():
        return None
    rated = equipment.curves.at(equipment.rated_speed / unit.model.speed, np.array([[angle]]))
    is_rated = abs(pumps.speed_ratio / rated.speed_ratio - 1).item() < SAME_SPEED
    rated_flow = flow[:0] if is_rated else rated.spread(POINTS)
    neighbours = [u for u in station.units.values() if u.main and u.main == unit.main and u != unit]
    others = sum(live.number(f"{neighbour.path}.delivery") for neighbour in neighbours)
    system_flow = np.linspace(0, flow.max(), POINTS)
    temperature = water.TEMPERATURE.taken(live.number(f"{station.key}.water_temperature"))
    sediment = water.SEDIMENT.taken(live.number(f"{station.key}.sediment"))
    heavier = water.density(temperature, sediment) / CATALOGUE_DENSITY
    losses = equipment.losses(system_flow, system_flow + others, water.viscosity(temperature))
    share = live.site.pump_alarms.setting("working_range", unit.path).limit or WORKING_RANGE
    return Chart(
        speed=pumps.speed_ratio.item() * unit.model.speed,
        blade_angle=angle if len(unit.model.curves) > 1 else None,
        best_flow=pumps.best_flow.item(),
        working_range=working_range(pumps, share),
        flow=flow.ravel(),
        head=pumps.head(flow).ravel(),
        efficiency=pumps.efficiency(flow).ravel(),
        shaft_power=(heavier * pumps.shaft_power(flow)).ravel(),
        npsh_required=pumps.npsh_required(flow, equipment.suction.velocity_resistance).ravel(),
        system_flow=system_flow,
        system_head=live.number(f"{station.key}.static_lift") + losses.ravel(),
        rated_flow=rated_flow.ravel(),
        rated_head=np.empty(0) if is_rated else rated.head(rated_flow).ravel(),
    )
