"""The day of a simulated site: how its units are run, and its weather."""

from datetime import datetime

import numpy as np

from analytics.curves import per_unit
from analytics.equipment import Equipment
from analytics.water import USUAL_TEMPERATURE
from plant.samples import Array, Mask
from plant.site import Site

PEAK_HOURS = (17, 22)  # in which the last of a station's units rests


class Operation:
    """Everything here follows from the time alone. A `fixed` signal of the site overrules it."""

    def __init__(self, site: Site, equipment: Equipment, times: Array) -> None:
        self._site, self._equipment, self._times = site, equipment, times
        offset = datetime.fromtimestamp(times[0], site.timezone).utcoffset()
        self._hour = (times + (offset.total_seconds() if offset else 0)) / 3600 % 24

    def of_stations(self, signal: str, usual: Array | float) -> Array:
        return self._unless_fixed([s.key for s in self._equipment.stations], signal, usual)

    def running(self) -> Mask:
        stations = self._equipment.stations
        rests = per_unit(0 < n == len(s.units) - 1 for s in stations for n in range(len(s.units)))
        peak = (self._hour >= PEAK_HOURS[0]) & (self._hour < PEAK_HOURS[1])
        return self.of_units("running", 1 - rests * peak) > 0.5

    def speed(self) -> Array:
        """A drive follows the demand for water, which is highest in the afternoon."""
        equipment = self._equipment
        has_drive = per_unit(
            bool(unit.drive_efficiency) or f"{unit.path}.frequency" in self._site.tags.index
            for unit in equipment.units
        )
        share = 1 + has_drive * (0.018 * self._daily() + 0.002 * self._wave(600) - 0.02)
        rated = equipment.motors.frequency
        frequency = self.of_units("frequency", share * rated)
        return self.of_units("speed", frequency / rated * equipment.rated_speed)

    def blade_angle(self) -> Array:
        usual = per_unit(unit.usual_blade_angle for unit in self._equipment.units)
        return self.of_units("blade_angle", usual)

    def canal_level(self) -> Array:
        """Above the usual level."""
        return 0.1 * self._wave(3.3 * 86_400) - 0.08 * self._daily() + 0.02 * self._wave(2300)

    def air_temperature(self) -> Array:
        return self.of_stations("air_temperature", 24 + 6 * self._daily())

    def water_temperature(self) -> Array:
        return self._if_measured("water_temperature", 19 + 1.5 * self._daily(), USUAL_TEMPERATURE)

    def sediment(self) -> Array:
        return self._if_measured("sediment", 3 + self._wave(5 * 86_400), 0.0)

    def _if_measured(self, signal: str, varying: Array, otherwise: float) -> Array:
        tags = self._site.tags.index
        measured = per_unit(f"{s.key}.{signal}" in tags for s in self._equipment.stations)
        return self.of_stations(signal, np.where(measured, varying, otherwise))

    def _daily(self) -> Array:
        return np.cos((self._hour - 15) * np.pi / 12)

    def _wave(self, period: float) -> Array:
        return np.sin(2 * np.pi * self._times / period)

    def of_units(self, signal: str, usual: Array) -> Array:
        return self._unless_fixed([unit.path for unit in self._equipment.units], signal, usual)

    def _unless_fixed(self, owners: list[str], signal: str, usual: Array | float) -> Array:
        fixed = per_unit(self._site.fixed.get(f"{owner}.{signal}") for owner in owners)
        return np.where(np.isnan(fixed), usual, fixed) + 0 * self._times
