"""A site file may leave out what Nasos can do without. The simulated water cannot."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from plant.pumps import Curve, PumpModel
from plant.site import Station, Unit

USUAL_AXIS_LEVEL = 100.0
USUAL_LIFT = 35.0
USUAL_MOTOR_EFFICIENCY = 0.94


def completed(station: Station, fixed: Mapping[str, float]) -> Station:
    lift = station.design_lift or USUAL_LIFT
    upper = fixed.get(f"{station.key}.upper_level", USUAL_AXIS_LEVEL + lift)
    lower = fixed.get(f"{station.key}.lower_level", upper - lift)
    given = [unit.axis_level for unit in station.units.values() if unit.axis_level is not None]
    axis = given[0] if given else lower - 1
    return replace(station, units={k: _completed(u, axis, lift) for k, u in station.units.items()})


def _completed(unit: Unit, usual_axis: float, lift: float) -> Unit:
    motor = unit.motor
    if not motor.efficiency and not motor.efficiency_by_load:
        motor = replace(motor, efficiency=USUAL_MOTOR_EFFICIENCY)
    axis_level = usual_axis if unit.axis_level is None else unit.axis_level
    model = unit.model or _usual_model(unit, 1.15 * lift)
    return replace(unit, motor=motor, axis_level=axis_level, model=model)


def _usual_model(unit: Unit, head: float) -> PumpModel:
    """A centrifugal pump that loads the unit's motor to about 80 %."""
    flow = 0.65 * (unit.motor.rated_power or 200e3) / (1e4 * head)
    share, unknown = np.linspace(0, 1.5, 7), np.full(7, np.nan)
    curve = Curve(
        flow=flow * share,
        head=head * (1.25 - 0.25 * share**2),
        efficiency=0.82 * share * (2 - share),
        shaft_power=unknown,
        npsh_required=3 + 2 * share**2,
        allowable_vacuum=unknown,
    )
    return PumpModel("usual", "centrifugal", unit.motor.speed or 1450.0, (curve,))
