"""The measured signals from which everything else is derived."""

from functools import cached_property

import numpy as np

from analytics import water
from analytics.columns import Column, computed
from analytics.equipment import Equipment
from plant.quality import Status
from plant.samples import Array, Statuses

UNIT_INPUTS = (
    "running",
    "flow",
    "suction_pressure",
    "discharge_pressure",
    "power",
    "current",
    "voltage",
    "power_factor",
    "speed",
    "frequency",
    "blade_angle",
    "valve_position",
    "meter_differential",
)
STATION_INPUTS = (
    "lower_level",
    "upper_level",
    "water_temperature",
    "sediment",
    "flow",
    "price",
    "meter_differential",
)
BLAMED = ("", *UNIT_INPUTS, *STATION_INPUTS)  # by the low byte of a column's code


def input_names(equipment: Equipment) -> list[str]:
    """Every tag that could be an input, in the order of the rows that `Readings` takes."""
    return [
        *(f"{unit.path}.{signal}" for signal in UNIT_INPUTS for unit in equipment.units),
        *(f"{station.key}.{signal}" for signal in STATION_INPUTS for station in equipment.stations),
    ]


class Readings:
    """Inputs with a row for each of `input_names` and a column for each moment.

    `tariff_price` has a row for each station, and is NaN for one without a tariff. `times` select
    the calibrations, and without them there are none.
    """

    def __init__(
        self,
        equipment: Equipment,
        values: Array,
        statuses: Statuses,
        tariff_price: Array,
        times: Array | None = None,
    ) -> None:
        self.equipment, self.times = equipment, times
        self._values, self._statuses = values, statuses
        self._tariff_price = tariff_price

    def unit(self, signal: str) -> Column:
        place, count = UNIT_INPUTS.index(signal), len(self.equipment.units)
        column, meters = self._rows(place * count, count, 1 + place), self.equipment.meters
        if signal == "flow" and meters.fitted.any():
            return meters.beside(column, self.unit("meter_differential"), self.density.value)
        return column

    def station(self, signal: str) -> Column:
        place, count = STATION_INPUTS.index(signal), len(self.equipment.stations)
        first = len(UNIT_INPUTS) * len(self.equipment.units) + place * count
        column = self._rows(first, count, 1 + len(UNIT_INPUTS) + place)
        if signal == "flow" and (meters := self.equipment.station_meters).fitted.any():
            return meters.beside(column, self.station("meter_differential"), self._density.value)
        return column

    def at_units(self, of_stations: Column) -> Column:
        return of_stations.rows(self.equipment.by_station.of_row)

    @cached_property
    def temperature(self) -> Column:
        return self.at_units(self._temperature)

    @cached_property
    def _temperature(self) -> Column:
        return self._or_usual(water.TEMPERATURE)

    @cached_property
    def density(self) -> Column:
        return self.at_units(self._density)

    @cached_property
    def _density(self) -> Column:
        temperature, sediment = self._temperature, self._or_usual(water.SEDIMENT)
        return computed(water.density(temperature.value, sediment.value), temperature, sediment)

    @cached_property
    def viscosity(self) -> Array:
        return water.viscosity(self.temperature.value)

    @cached_property
    def static_lift(self) -> Column:
        lower, upper = self.station("lower_level"), self.station("upper_level")
        return computed(upper.value - lower.value, lower, upper)

    @cached_property
    def price(self) -> Column:
        signal = self.station("price")
        tariff = Column.given(self._tariff_price, Status.NO_TARIFF)
        stand_in = tariff.marked(Status.ASSUMED, ~signal.has(Status.NOT_MEASURED))
        return self.at_units(
            signal.otherwise(stand_in).unless(signal.has(Status.NOT_MEASURED), tariff)
        )

    def _or_usual(self, signal: water.Signal) -> Column:
        column = self.station(signal.name)
        plausible = signal.is_plausible(column.value)
        value = np.where(plausible, np.maximum(column.value, 0), signal.usual)
        assumed = ~(plausible & column.fresh) & ~column.has(Status.NOT_MEASURED)
        status = assumed * np.uint8(Status.ASSUMED)
        return Column.of(value, status, BLAMED.index(signal.name))

    def _rows(self, first: int, count: int, blame: int) -> Column:
        rows = slice(first, first + count)
        return Column.of(self._values[rows], self._statuses[rows], blame)
