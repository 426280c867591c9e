"""A motor's losses, and their removal from a curve of electrical power."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from plant.pumps import Curve, PumpModel
from plant.samples import Array
from plant.site import Motor

USUAL_EFFICIENCY = 0.9


def shaft_and_input(motor: Motor) -> tuple[Array, Array]:
    """Points of a motor with a table, between which both powers are linear.

    Below the table's lowest load the losses hold, and above its highest the efficiency.
    """
    loads, efficiencies = np.array(motor.efficiency_by_load).T
    load = np.union1d(np.linspace(loads[0], loads[-1], 100), [*loads, 100.0])
    drawn = load / np.interp(load, loads, efficiencies)
    rating = motor.rated_power or np.nan
    return rating * np.append(0, load), rating * np.append(drawn[0] - load[0], drawn)


def efficiency_at(motor: Motor, shaft_power: float) -> float | None:
    """As stated, or by the motor's table at this load."""
    if not motor.efficiency_by_load:
        return motor.efficiency
    return shaft_power / float(np.interp(shaft_power, *shaft_and_input(motor)))


@lru_cache(maxsize=256)  # units that are alike share one model, and so one set of splines
def at_the_shaft(model: PumpModel, motor: Motor) -> tuple[PumpModel, Motor]:
    """The model with shaft power for electrical power, and the motor by which that was found.

    Measured power passes through the same motor, so even an assumed efficiency cancels out.
    """
    electrical = [curve for curve in model.curves if curve.electrical_power is not None]
    if not electrical:
        return model, motor
    if not motor.efficiency and not motor.efficiency_by_load:
        best = max(curve.known_efficiency[curve.best_point] for curve in electrical)
        # In a very good unit the motor is at least as good as the pump.
        motor = replace(motor, efficiency=max(USUAL_EFFICIENCY, math.sqrt(best)), is_assumed=True)
    return replace(model, curves=tuple(_converted(c, motor) for c in model.curves)), motor


def _converted(curve: Curve, motor: Motor) -> Curve:
    if (drawn := curve.electrical_power) is None:
        return curve
    if motor.efficiency:
        shaft = drawn * motor.efficiency
    else:
        shafts, inputs = shaft_and_input(motor)
        shaft = np.interp(drawn, inputs, shafts)
    return replace(curve, shaft_power=shaft, electrical_power=None)
