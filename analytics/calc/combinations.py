"""What every set of a station's units delivers and draws at rated speed, against some lifts."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from analytics import water
from analytics.calc.ranges import Range
from analytics.curves import per_unit
from analytics.equipment import Equipment
from analytics.parallel import operating_points
from plant.pumps import CATALOGUE_DENSITY
from plant.samples import Array
from plant.site import Station, Unit

ON_A_MAIN = Range(1, 256)
IN_ALL = Range(1, 65_536)


@dataclass(frozen=True)
class Sets:
    """Each array has a value for each set, and NaN where that cannot run steadily on its curves."""

    flow: Array
    input_power: Array
    overloaded: Array  # motors

    def beside(self, other: "Sets") -> "Sets":
        """Each of these sets together with each of the other's."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Sets(*(np.add.outer(*pair).ravel() for pair in pairs))


class Combinations:
    """Units that are alike stand for each other, and mains do not act on each other."""

    def __init__(self, station: Station, temperature: float, sediment: float) -> None:
        by_main: dict[object, list[Unit]] = defaultdict(list)
        for unit in station.units.values():
            by_main[unit.main.name if unit.main else (unit.key,)].append(unit)
        # The last main varies fastest, and of equal sets the first is taken.
        self._mains = [_Main(station, units) for units in reversed(by_main.values())]
        IN_ALL.check(number_of_unlike_sets_of_units=math.prod(len(m.sets) for m in self._mains))
        self._order = list(station.units)
        self._water = (
            float(water.viscosity(temperature)),
            float(water.density(temperature, sediment)),
        )

    def at(self, lift: float) -> Sets:
        first, *others = (main.at(lift, *self._water) for main in self._mains)
        for other in others:
            first = first.beside(other)
        return first

    def keys(self, number: int) -> list[str]:
        """The units of a set. Set 0 has none."""
        places = np.unravel_index(number, [len(main.sets) for main in self._mains])
        chosen = {k for main, at in zip(self._mains, places, strict=True) for k in main.sets[at]}
        return [key for key in self._order if key in chosen]


class _Main:
    def __init__(self, station: Station, units: list[Unit]) -> None:
        self.sets = list(_unlike_sets(units))
        self._runs = np.array([[unit.key in own for own in self.sets] for unit in units])
        self._equipment = Equipment([replace(station, units={unit.key: unit for unit in units})])
        ratio = self._equipment.rated_speed / self._equipment.model_speed
        angles = per_unit(unit.usual_blade_angle for unit in units)
        self._pumps = self._equipment.curves.at(np.broadcast_to(ratio, self._runs.shape), angles)
        self._rating = per_unit(unit.motor.rated_power for unit in units)

    def at(self, lift: float, viscosity: float, density: float) -> Sets:
        equipment, runs = self._equipment, self._runs
        points = operating_points(
            self._pumps,
            equipment.mains,
            lift=np.array(lift),
            resistance=equipment.own_resistance,
            viscosity=np.array(viscosity),
            solve=runs,
        )
        shaft = self._pumps.shaft_power(points.flow) * density / CATALOGUE_DENSITY
        drawn = equipment.motors.input_power(shaft)
        fails = points.too_high | points.too_low | points.unsteady | np.isnan(drawn)

        def total(values: Array) -> Array:
            return np.asarray(np.where(runs, np.where(fails, np.nan, values), 0.0).sum(axis=0))

        return Sets(total(points.flow), total(drawn), total((shaft > self._rating).astype(float)))


def _unlike_sets(units: list[Unit]) -> Iterator[list[str]]:
    alike: dict[object, list[str]] = defaultdict(list)
    for unit in units:
        setting = unit.model, unit.motor, unit.diameter_ratio, unit.blade_angle
        losses = unit.suction.resistance + unit.discharge.resistance, unit.drive_efficiency
        alike[setting, losses].append(unit.key)
    counts = [range(len(keys) + 1) for keys in alike.values()]
    ON_A_MAIN.check(number_of_unlike_sets_of_units_on_a_main=math.prod(map(len, counts)))
    for taken in product(*counts):
        yield [key for keys, n in zip(alike.values(), taken, strict=True) for key in keys[:n]]
