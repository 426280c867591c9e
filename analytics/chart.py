"""A unit's curves as they stand now, and the system that it pumps into."""

from dataclasses import dataclass

import numpy as np

from analytics import water
from analytics.duty import WORKING_RANGE
from analytics.equipment import Equipment
from analytics.live import LiveState
from plant.samples import Array
from plant.site import Station, Unit

POINTS = 101


@dataclass(frozen=True)
class Chart:
    """Each array has a value for each flow, and NaN where there is none."""

    speed: float
    blade_angle: float | None
    flow: Array
    head: Array
    efficiency: Array
    npsh_required: Array
    system_flow: Array
    system_head: Array
    working_range: tuple[float, float] | None


def unit_chart(live: LiveState, station: Station, unit: Unit) -> Chart | None:
    """A unit that stands, or whose speed is unknown, is drawn at its rated speed."""
    if unit.model is None:
        return None

    def now(tag: str, otherwise: float) -> float:
        value = live.value[live.site.tags.index.get(tag, -1)]
        return otherwise if np.isnan(value) else float(value)

    equipment = Equipment([Station(station.key, station.name, {unit.key: unit})])
    rated = float(equipment.rated_speed[0, 0]) / unit.model.speed
    ratio = now(f"{unit.path}.speed_ratio", rated)
    angle = now(f"{unit.path}.blade_angle", unit.usual_blade_angle)
    pumps = equipment.curves.at(np.array([[ratio]]), np.array([[angle]]))
    flow = pumps.spread(POINTS)
    if np.isnan(flow).any():
        return None
    efficiency = pumps.efficiency(flow)
    working = flow[efficiency >= WORKING_RANGE * pumps.best_efficiency]
    neighbours = [u for u in station.units.values() if u.main and u.main == unit.main and u != unit]
    others = sum(now(f"{neighbour.path}.delivery", np.nan) for neighbour in neighbours)
    system_flow = np.linspace(0, flow.max(), POINTS)
    temperature = np.clip(now(f"{station.key}.water_temperature", water.USUAL_TEMPERATURE), 0, 100)
    losses = equipment.losses(system_flow, system_flow + others, water.viscosity(temperature))
    return Chart(
        speed=ratio * unit.model.speed,
        blade_angle=angle if len(unit.model.curves) > 1 else None,
        flow=flow.ravel(),
        head=pumps.head(flow).ravel(),
        efficiency=efficiency.ravel(),
        npsh_required=pumps.npsh_required(flow, equipment.suction.velocity_resistance).ravel(),
        system_flow=system_flow,
        system_head=now(f"{station.key}.static_lift", np.nan) + losses.ravel(),
        working_range=(float(working[0]), float(working[-1])) if len(working) else None,
    )
