"""A season's plan: which units run for how long, and the water and energy that come of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import accumulate

import numpy as np

from analytics import water
from analytics.calc.combinations import Combinations, Sets
from analytics.calc.ranges import SEDIMENT, TEMPERATURE, OutOfRange, Range
from analytics.calc.schedule import Period, lift_of, with_flow
from plant.motors import USUAL_EFFICIENCY
from plant.samples import Array
from plant.site import Station
from plant.times import DAY
from plant.units import JOULES_PER_KWH

__all__ = ["season_plan"]

USUAL_OWN_NEEDS = 0.02  # handbooks give 1 to 3 %
WORTH_A_CHANGE = 0.005  # of a period's energy, for two sets of units to be used rather than one


@dataclass(frozen=True)
class Run:
    period: str
    demand_m3s: float
    lift_m: float
    units: list[str]
    flow_m3s: float
    input_power_kw: float
    time_h: float
    volume_m3: float
    energy_kwh: float
    cost: float | None
    start_day: float = field(repr=False)  # if each period began with its runs


@dataclass(frozen=True)
class SeasonPlan:
    volume_m3: float
    shortfall_m3: float
    pumping_energy_kwh: float
    energy_kwh: float  # with the station's own needs, as is the cost
    specific_energy_kwh_per_1000m3: float
    cost: float | None
    greatest_power_kw: float
    runs: list[Run]
    notes: list[str]


def season_plan(
    station: Station,
    periods: Sequence[Period],
    *,
    own_needs: float = USUAL_OWN_NEEDS,
    temperature: float = water.USUAL_TEMPERATURE,
    sediment: float = 0.0,
) -> SeasonPlan:
    """The handbooks' water and energy table, with the units that take the least energy.

    Units run at rated speed on their makers' curves, within the station's `max_power` and
    `max_flow`. In each period one set runs for as long as the volume takes, or two sets take turns
    where that saves 0.5 %. A period that the station cannot meet gets the most that it has. The
    station's `own_needs` add 0 to 20 %. Units without a curve of efficiency or power are left out.

    >>> from pathlib import Path
    >>> from plant.sitefile import load_site
    >>> station = load_site(Path("examples/station.yaml")).station("ps1")
    >>> plan = season_plan(station, [Period(duration=30 * 86400, flow=0.4, lift=70)])
    >>> print(f"{plan.runs[0].time_h:.0f} h, {plan.pumping_energy_kwh / 1000:.0f} MWh")
    570 h, 273 MWh
    """
    wet = with_flow(periods)
    Range(0, 0.2, "%").check(share_of_own_needs=own_needs)
    TEMPERATURE.check(temperature=temperature)
    SEDIMENT.check(sediment=sediment)
    station, notes = _with_known_power(station)
    combinations, runs, shortfall = Combinations(station, temperature, sediment), [], 0.0
    sets_at, limits = lru_cache(8)(combinations.at), station.operation
    ends = accumulate(period.duration for period in periods)
    starts = [end - own.duration for end, own in zip(ends, periods, strict=True) if own.flow]
    for (name, period), start in zip(wet, starts, strict=True):
        sets = sets_at(lift := lift_of(name, period))
        allowed = sets.flow <= (limits.max_flow or np.inf)
        allowed &= sets.input_power <= (limits.max_power or np.inf)
        shares = _shares(replace(sets, flow=np.where(allowed, sets.flow, np.nan)), period.flow)
        missing = period.flow - sum(share * sets.flow[n] for n, share in shares.items())
        if missing > 1e-9 * period.flow:
            shortfall += float(missing * period.duration)
            notes.append(
                f"Period {name}: against {lift:g} m the units give {period.flow - missing:.4g} of "
                f"{period.flow:.4g} m3/s, within their curves and the station's limits."
            )
        if any(sets.overloaded[number] for number in shares):
            notes.append(f"Period {name}: a motor is overloaded.")
        for number, share in shares.items():
            flow, power = float(sets.flow[number]), float(sets.input_power[number])
            time = share * period.duration
            energy = power * time / JOULES_PER_KWH
            duty = period.flow, lift, combinations.keys(number), flow, power / 1000
            cost = None if period.price is None else energy * period.price
            runs.append(Run(name, *duty, time / 3600, flow * time, energy, cost, start / DAY))
            start += time
    if not runs:
        raise OutOfRange("against these lifts, no unit runs within its curve and the limits.")
    volume, pumping = sum(run.volume_m3 for run in runs), sum(run.energy_kwh for run in runs)
    costs = [run.cost for run in runs if run.cost is not None]
    return SeasonPlan(
        volume_m3=volume,
        shortfall_m3=shortfall,
        pumping_energy_kwh=pumping,
        energy_kwh=pumping * (1 + own_needs),
        specific_energy_kwh_per_1000m3=1000 * pumping * (1 + own_needs) / volume,
        cost=sum(costs) * (1 + own_needs) if len(costs) == len(runs) else None,
        greatest_power_kw=max(run.input_power_kw for run in runs),
        runs=runs,
        notes=notes,
    )


def _with_known_power(station: Station) -> tuple[Station, list[str]]:
    """The station with only the units whose power can be told, and notes on the rest."""
    units, notes = {}, []
    for key, unit in station.units.items():
        if unit.model is None or np.isnan(unit.model.middle_curve.known_efficiency).all():
            notes.append(f"{key} is left out: it has no curve of efficiency or power.")
            continue
        if not (unit.motor.efficiency or unit.motor.efficiency_by_load):
            unit = replace(unit, motor=replace(unit.motor, efficiency=USUAL_EFFICIENCY))
            notes.append(
                f"{key}: the motor has no efficiency, so {USUAL_EFFICIENCY:.0%} is assumed."
            )
        units[key] = unit
    if not units:
        raise OutOfRange(f"no unit of {station.key} has a curve of efficiency or power.")
    return replace(station, units=units), notes


def _shares(sets: Sets, demand: float) -> dict[int, float]:
    """The share of the time for which each set runs. An overloaded motor is the last resort."""
    flow, power = sets.flow, sets.input_power
    sound = np.where(sets.overloaded == 0, flow, np.nan)
    flow = sound if (sound >= demand).any() else flow
    if not (flow >= demand).any():
        return {int(np.nanargmax(flow)): 1.0} if np.nanmax(flow) > 0 else {}
    enough = np.flatnonzero(flow >= demand)
    per_volume = power[enough] / flow[enough]
    alike = enough[per_volume <= per_volume.min() * (1 + 1e-6)]
    one = int(alike[flow[alike].argmin()])
    low, high = _hull_edge(flow, power, demand)
    share = float((demand - flow[low]) / (flow[high] - flow[low]))
    mixed = share * power[high] + (1 - share) * power[low]
    if mixed > (1 - WORTH_A_CHANGE) * demand * power[one] / flow[one]:
        return {one: float(demand / flow[one])}
    return {number: own for number, own in ((low, 1 - share), (high, share)) if number and own}


def _hull_edge(flow: Array, power: Array, demand: float) -> tuple[int, int]:
    """The two sets around the demand on the lower convex hull of power over flow."""
    low = 0
    while True:
        beyond = np.flatnonzero(flow > flow[low])
        high = int(beyond[((power[beyond] - power[low]) / (flow[beyond] - flow[low])).argmin()])
        if flow[high] >= demand:
            return low, high
        low = high
