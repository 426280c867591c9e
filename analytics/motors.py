"""From the power that a unit draws to the power at its shaft, and back. In W."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from analytics.curves import per_unit
from plant.samples import Array, Mask
from plant.site import Motor, Unit


def _shaft_and_input(motor: Motor) -> tuple[Array, Array]:
    """Points between which both are linear.

    Below the table's lowest load the losses hold, and above its highest the efficiency.
    """
    loads, efficiencies = np.array(motor.efficiency_by_load).T
    load = np.union1d(np.linspace(loads[0], loads[-1], 100), [*loads, 100.0])
    drawn = load / np.interp(load, loads, efficiencies)
    rating = motor.rated_power or np.nan
    return rating * np.append(0, load), rating * np.append(drawn[0] - load[0], drawn)


class Motors:
    def __init__(self, units: Sequence[Unit]) -> None:
        self.frequency = per_unit(unit.motor.frequency for unit in units)
        self._drive = per_unit(unit.drive_efficiency or 1 for unit in units)
        self._efficiency = per_unit(unit.motor.efficiency for unit in units)
        self.has_efficiency: Mask = (
            per_unit(bool(u.motor.efficiency or u.motor.efficiency_by_load) for u in units) > 0
        )
        rows = defaultdict(list)
        for row, unit in enumerate(units):
            if unit.motor.efficiency_by_load:
                rows[unit.motor].append(row)
        self._tables = [(np.array(own), *_shaft_and_input(motor)) for motor, own in rows.items()]

    def shaft_power(self, input_power: Array) -> Array:
        """NaN for a motor whose efficiency is not known."""
        at_motor = input_power * self._drive
        shaft = at_motor * self._efficiency
        for rows, shafts, inputs in self._tables:
            shaft[rows] = np.interp(at_motor[rows], inputs, shafts)
        return shaft

    def input_power(self, shaft_power: Array) -> Array:
        at_motor = shaft_power / self._efficiency
        for rows, shafts, inputs in self._tables:
            at_motor[rows] = np.interp(shaft_power[rows], shafts, inputs)
        return at_motor / self._drive
