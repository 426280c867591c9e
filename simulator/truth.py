"""What perfect instruments would read at a simulated site."""

import numpy as np

from analytics import hydraulics
from analytics.curves import per_unit
from analytics.tariffs import price_steps
from plant.samples import Array
from plant.site import Site
from plant.units import G
from simulator.operation import Operation
from simulator.pools import lag
from simulator.scenarios import Scenario
from simulator.waterworks import WaterState, Waterworks

WARMING_TIME = 600.0
HOT_BEARING_RISE = 40.0
USUAL_PRICE = 1.0


class Truth:
    def __init__(self, site: Site, scenario: Scenario) -> None:
        self._site, self._scenario = site, scenario
        self._works = Waterworks(site, scenario)
        self.equipment = self._works.equipment
        self._paths = [unit.path for unit in self.equipment.units]
        self._time = np.nan
        self._warmth = np.full(len(self._paths), np.nan)
        self._energy = np.zeros((len(self._paths), 1))

    def advance(self, times: Array) -> tuple[dict[str, Array], dict[str, Array]]:
        """The signals of the units and of the stations, at times later than the last call's."""
        steps = np.nan_to_num(np.diff(times, prepend=self._time))
        self._time = times[-1]
        operation = Operation(self._site, self.equipment, times)
        state = self._works.advance(operation, times, steps)
        shut = self._scenario.severity("throttled-valve", self._paths, times)
        of_units = {
            "running": state.running.astype(float),
            "flow": state.flow,
            "speed": state.speed,
            "frequency": state.speed / self.equipment.rated_speed * self.equipment.motors.frequency,
            "blade_angle": operation.blade_angle(),
            "valve_position": state.running * (1 - 0.7 * shut),
            **self._pressures(state),
            **self._electrics(state, operation, steps),
            **self._condition(state, operation, times, steps),
        }
        of_stations = {
            "lower_level": state.lower_level,
            "upper_level": state.upper_level,
            "rack_level": state.rack_level,
            "sump_level": np.broadcast_to(0.2 + 0.4 * (times / 7200 % 1), state.lower_level.shape),
            "water_temperature": operation.water_temperature(),
            "air_temperature": operation.air_temperature(),
            "sediment": operation.sediment(),
            "flow": self.equipment.by_station.sum(state.flow),
            "price": self._prices(times),
        }
        return of_units, of_stations

    def _pressures(self, state: WaterState) -> dict[str, Array]:
        """Both gauges are on the pump's side of its check valve."""
        suction, discharge = self.equipment.suction, self.equipment.discharge
        inlet = state.suction_head - suction.velocity_resistance * state.flow**2
        outlet = inlet + state.head - self.equipment.velocity_gain * state.flow**2
        return {
            "suction_pressure": (inlet - suction.gauge_height) * state.density * G,
            "discharge_pressure": (outlet - discharge.gauge_height) * state.density * G,
        }

    def _electrics(self, state: WaterState, operation: Operation, steps: Array) -> dict[str, Array]:
        power = state.running * self.equipment.motors.input_power(state.shaft_power)
        is_large = per_unit((unit.motor.rated_power or 0) > 300e3 for unit in self.equipment.units)
        voltage = np.where(is_large, 6000.0, 400.0) * (1.01 - 0.015 * state.running)
        power_factor = state.running * (0.62 + 0.27 * np.minimum(self._load(state), 1))
        voltage = operation.of_units("voltage", voltage)
        power_factor = operation.of_units("power_factor", power_factor)
        per_ampere = hydraulics.three_phase_power(voltage, 1.0, np.maximum(power_factor, 0.1))
        energy = self._energy + np.cumsum(power * steps, axis=1)
        self._energy = energy[:, -1:]
        return {
            "power": power,
            "voltage": voltage,
            "power_factor": power_factor,
            "current": power / per_ampere,
            "energy": energy,
        }

    def _condition(
        self, state: WaterState, operation: Operation, times: Array, steps: Array
    ) -> dict[str, Array]:
        air = operation.air_temperature()[self.equipment.by_station.of_row]
        warmth = lag(self._warmth, self._load(state), steps, WARMING_TIME)
        self._warmth = warmth[:, -1]
        failing = state.running * self._scenario.severity("hot-bearing", self._paths, times)
        off_best = np.nan_to_num(state.flow / state.pumps.best_flow - 1)
        cavitating = np.clip(0.5 - np.nan_to_num(state.margin), 0, 2)
        shaking = 1.8 + 8 * off_best**2 + 3 * cavitating + 2 * failing
        return {
            "bearing_temperature": air + 32 * warmth + HOT_BEARING_RISE * failing,
            "oil_temperature": air + 22 * warmth + HOT_BEARING_RISE / 3 * failing,
            "winding_temperature": air + 70 * warmth**2,
            "vibration": state.running * shaking * 1e-3,
        }

    def _load(self, state: WaterState) -> Array:
        rated = per_unit(unit.motor.rated_power for unit in self.equipment.units)
        return np.where(np.isnan(rated), 0.8 * state.running, state.shaft_power / rated)

    def _prices(self, times: Array) -> Array:
        by_tariff = {}
        for tariff in {station.tariff for station in self.equipment.stations}:
            moments, prices = price_steps(tariff, self._site.timezone, times[0], times[-1] + 1)
            by_tariff[tariff] = prices[moments.searchsorted(times, "right") - 1]
        prices = np.array([by_tariff[station.tariff] for station in self.equipment.stations])
        return np.nan_to_num(prices, nan=USUAL_PRICE)
