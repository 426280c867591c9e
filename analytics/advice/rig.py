"""Where a station's units would run, for thousands of ways to run them at once.

Arrays have a row for each unit and a column for each way. The curves are tabulated once, so
that finding the head at each main takes only look-ups.
"""

from dataclasses import dataclass

import numpy as np

from analytics import hydraulics, water
from analytics.advice.limits import Breach
from analytics.advice.situation import Situation
from analytics.alarms.pumps import machine
from analytics.calc.suction import MARGIN_SHARE
from analytics.curves import Pumps, per_unit
from analytics.equipment import Equipment
from analytics.roots import falling_root
from plant.pumps import CATALOGUE_DENSITY
from plant.samples import Array, Indices, Mask

GRID = 97  # points along a curve
STEADY = 2e-3  # of the head, within which a main's loss must match
APART = 1e5  # m between one table's heads and the next one's


@dataclass(frozen=True)
class Settings:
    speed: Array  # 0 for a unit that stands
    angle: Array

    def __len__(self) -> int:
        return int(self.speed.shape[1])

    def __getitem__(self, columns: Indices | Mask) -> "Settings":
        return Settings(self.speed[:, columns], self.angle[:, columns])

    @property
    def running(self) -> Mask:
        return self.speed > 0

    @staticmethod
    def joined(*parts: "Settings") -> "Settings":
        return Settings(np.hstack([p.speed for p in parts]), np.hstack([p.angle for p in parts]))


@dataclass(frozen=True)
class Points:
    """Flow and power are 0 for a unit that stands, and the rest NaN."""

    flow: Array
    power: Array  # drawn
    head: Array
    efficiency: Array
    margin: Array
    load: Array
    breaches: Indices


class Rig:
    def __init__(self, situation: Situation) -> None:
        self.situation, members = situation, situation.members
        self._equipment = equipment = Equipment([situation.station])
        fitness, limits = [one.fitness for one in members], [one.limits for one in members]
        self._tested = [per_unit(one.tested[end] for one in fitness) for end in (0, 1)]
        self._of_head = (
            per_unit(f.head.level for f in fitness),
            per_unit(f.head.slope for f in fitness),
        )
        self._of_power = (
            per_unit(f.power.level for f in fitness),
            per_unit(f.power.slope for f in fitness),
        )
        self._suction = equipment.suction.resistance + per_unit(
            f.suction_resistance for f in fitness
        )
        self._resistance = self._suction + equipment.discharge.resistance
        self._resistance += per_unit(one.discharge_resistance for one in fitness)
        self._working_range = per_unit(one.working_range for one in limits)
        self._margin = per_unit(one.cavitation_margin for one in limits)
        self._surge_edge = per_unit(one.surge_edge for one in limits)
        self._rating = per_unit(one.unit.motor.rated_power for one in members)
        self._load = per_unit(one.motor_load for one in limits) * self._derating()
        self._density = water.density(situation.water_temperature, situation.sediment)
        self._viscosity = water.viscosity(situation.water_temperature)
        self._above_vapour = hydraulics.npsh_available(
            0.0,
            equipment.air_pressure,
            water.vapour_pressure(situation.water_temperature),
            self._density,
        )

    def run(self, settings: Settings, levels: list[tuple[float, float]]) -> list[Points]:
        """For each pair of a lift and a lower level."""
        pumps, tables = self._pumps(settings), self._tables(settings)
        return [self._points(settings.running, pumps, tables, *pair) for pair in levels]

    def at_present(self, settings: Settings) -> Points:
        return self.run(settings, [(self.situation.lift, self.situation.lower_level)])[0]

    def highest_head(self, settings: Settings) -> Array:
        pumps = self._pumps(settings)
        return np.asarray(np.fmax.reduce(self._head(pumps, pumps.spread(GRID))))

    def _derating(self) -> Array:
        is_synchronous = per_unit(one.unit.motor.is_synchronous for one in self.situation.members)
        return machine.derating(self.situation.air_temperature, is_synchronous > 0)

    def _pumps(self, settings: Settings) -> Pumps:
        equipment = self._equipment
        return equipment.curves.at(settings.speed / equipment.model_speed, settings.angle)

    def _factor(self, line: tuple[Array, Array], pumps: Pumps, flow: Array) -> Array:
        return np.asarray(line[0] + line[1] * (np.clip(flow / pumps.best_flow, *self._tested) - 1))

    def _head(self, pumps: Pumps, flow: Array) -> Array:
        return pumps.head(flow) * self._factor(self._of_head, pumps, flow)

    def _tables(self, settings: Settings) -> "_Tables":
        """One for each distinct setting of each unit."""
        rows = [np.unique(row, return_inverse=True) for row in settings.speed + 1j * settings.angle]
        width = max(len(distinct) for distinct, _ in rows)
        padded = np.array([np.resize(distinct, width) for distinct, _ in rows])
        pumps = self._pumps(Settings(padded.real, padded.imag))
        flow = pumps.spread(GRID)
        spare = np.nan_to_num(self._head(pumps, flow) - self._resistance * flow**2)
        number = np.array([row * width + places for row, (_, places) in enumerate(rows)])
        return _Tables(np.nan_to_num(flow).reshape(GRID, -1).T, spare.reshape(GRID, -1).T, number)

    def _points(
        self, running: Mask, pumps: Pumps, tables: "_Tables", lift: float, lower_level: float
    ) -> Points:
        equipment, mains = self._equipment, self._equipment.mains

        def needed(flow: Array) -> Array:
            return lift + mains.loss(mains.shared_sum(flow), self._viscosity)

        least = np.full(running.shape, lift)
        at_main = falling_root(
            lambda head: needed(tables.flow(head)) - head, least, needed(tables.flow(least))
        )
        flow = tables.flow(at_main)
        head = self._head(pumps, flow)
        shaft = pumps.shaft_power(flow) * self._factor(self._of_power, pumps, flow)
        shaft *= self._density / CATALOGUE_DENSITY
        drawn = equipment.motors.input_power(shaft)
        drawn = np.where(np.isnan(drawn), shaft / machine.USUAL_MOTOR_EFFICIENCY, drawn)
        load = shaft / self._rating
        found = {
            Breach.NO_HEAD: at_main > tables.top,
            Breach.OFF_CURVE: (at_main < tables.end) | np.isnan(shaft),
            # Above its shut-off head, a humped curve has two points, and a start is impossible.
            Breach.SURGE: (np.abs(needed(flow) - at_main) > STEADY * np.abs(head))
            | (flow < self._surge_edge * pumps.best_flow)
            | (self._head(pumps, 0 * flow) < at_main),
            Breach.WORKING_RANGE: (
                pumps.efficiency(flow) < self._working_range * pumps.best_efficiency
            ),
            Breach.OVERLOAD: load > self._load,
        }
        is_past_use = found[Breach.NO_HEAD] | found[Breach.OFF_CURVE] | ~running
        required = self._npsh_required(pumps, flow, ~is_past_use & np.isfinite(lower_level))
        margin = self._above_vapour + lower_level - equipment.axis_level - required
        margin -= self._suction * flow**2
        found[Breach.CAVITATION] = margin < np.maximum(
            self._margin, MARGIN_SHARE * np.nan_to_num(required, posinf=0)
        )
        drawn, bounds = np.where(running, drawn, 0.0), self.situation.station.operation
        found[Breach.MAX_POWER] = drawn.sum(axis=0) > (bounds.max_power or np.inf)
        found[Breach.MAX_FLOW] = flow.sum(axis=0) > (bounds.max_flow or np.inf)
        breaches = sum(int(breach) * (mask & running) for breach, mask in found.items())
        return Points(
            flow,
            drawn,
            head,
            hydraulics.hydraulic_power(flow, head, self._density) / shaft,
            np.where(np.isinf(margin), np.nan, margin),
            load,
            _foremost(np.asarray(breaches)),
        )

    def _npsh_required(self, pumps: Pumps, flow: Array, wanted: Mask) -> Array:
        """Past the end of a suction curve no margin can be promised, so it is infinite there."""
        velocity = np.broadcast_to(self._equipment.suction.velocity_resistance, flow.shape)
        required = pumps.npsh_required(flow, velocity)
        off = np.isnan(required) & wanted & self._equipment.curves.has_npsh
        off &= pumps.efficiency(flow) >= np.nan_to_num(self._working_range * pumps.best_efficiency)
        if off.any():
            least, most = pumps.only(off).npsh_bounds(flow[off], velocity[off])
            required[off] = np.where(np.isnan(most), np.inf, least)
        return required


def _foremost(breaches: Indices) -> Indices:
    """Of a unit that is off its curve, nothing more can be told."""
    for breach in (Breach.NO_HEAD, Breach.OFF_CURVE):
        breaches = np.where(breaches & breach, int(breach), breaches)
    return breaches


class _Tables:
    """The largest flow at which each unit has a given head left for its main."""

    def __init__(self, flow: Array, spare: Array, number: Indices) -> None:
        falling = np.maximum.accumulate(spare.clip(-APART / 4, APART / 4)[:, ::-1], 1)[:, ::-1]
        self.top, self.end = falling[number, 0], falling[number, -1]
        self._offset = number * APART
        self._heads = (np.arange(len(flow))[:, None] * APART - falling).ravel()
        self._flows = flow.ravel()

    def flow(self, head: Array) -> Array:
        found = np.interp(self._offset - head.clip(self.end, self.top), self._heads, self._flows)
        return np.where(head > self.top, 0.0, found)
