"""The rating of the motor that a pump needs."""

from dataclasses import dataclass

import numpy as np

from analytics import hydraulics, water
from analytics.alarms.pumps.machine import AIR, INDUCTION, SYNCHRONOUS
from analytics.calc.ranges import EFFICIENCY, FLOW, HEAD, POWER, OutOfRange, Range

__all__ = ["motor_power"]

RESERVE_BY_POWER = (0, 50e3, 100e3, 1000e3), (1.3, 1.2, 1.1, 1.05)
SMALL_RATINGS = "0.75 1.1 1.5 2.2 3 4 5.5 7.5 11 15 18.5 22 30 37 45 55 75 90 110 132 160 200 250"
LARGE_RATINGS = "315 400 500 630 800 1000 1250 1600 2000 2500 3150 4000 5000 6300 8000 10000 12500"
RATINGS_KW = tuple(map(float, f"{SMALL_RATINGS} {LARGE_RATINGS}".split()))


@dataclass(frozen=True)
class MotorPower:
    required_power_kw: float
    standard_rating_kw: float | None
    shaft_power_kw: float
    reserve_factor: float
    derating_factor: float
    input_power_kw: float | None
    rated_power_kw: float | None
    enough: bool | None
    notes: list[str]


def motor_power(
    *,
    shaft_power: float | None = None,
    flow: float | None = None,
    head: float | None = None,
    efficiency: float | None = None,
    density: float = float(water.density(water.USUAL_TEMPERATURE)),
    transmission: float = 1.0,
    reserve: float | None = None,
    air_temperature: float = 35.0,
    synchronous: bool = False,
    motor_efficiency: float | None = None,
    rated_power: float | None = None,
) -> MotorPower:
    """The rating K·N/(η·K_t), for the pump's greatest `shaft_power` N in W.

    N may follow from the `flow` (m³/s), `head` (m), `efficiency` and `density` (kg/m³) instead. η
    is that of the `transmission`. The `reserve` K, 1 to 2, by default falls from 1.3 for the least
    power to 1.2 at 50 kW, 1.1 at 100 kW and 1.05 at 1,000 kW. K_t derates the motor in air of 35 to
    50 °C; warmer air is refused. A motor's `rated_power` is held against the result.

    >>> motor = motor_power(flow=0.516, head=80, efficiency=0.855)
    >>> print(f"{motor.shaft_power_kw:.0f} kW at the shaft: {motor.standard_rating_kw:.0f} kW")
    473 kW at the shaft: 630 kW
    """
    FLOW.check(flow=flow)
    HEAD.check(head=head)
    EFFICIENCY.check(
        efficiency=efficiency, transmission=transmission, motor_efficiency=motor_efficiency
    )
    Range(500, 2500, "kg/m3").check(density=density)
    Range(1, 2).check(reserve_factor=reserve)
    Range(-60, AIR[-1], "degC").check(air_temperature=air_temperature)
    if shaft_power is None and flow and head and efficiency:
        shaft_power = float(hydraulics.hydraulic_power(flow, head, density)) / efficiency
    elif shaft_power is None or flow or head or efficiency:
        raise OutOfRange("give either the shaft power, or the flow, the head and the efficiency.")
    POWER.check(shaft_power=shaft_power, rated_power=rated_power)
    reserve = reserve or float(np.interp(shaft_power, *RESERVE_BY_POWER))
    derating = float(np.interp(air_temperature, AIR, SYNCHRONOUS if synchronous else INDUCTION))
    load = shaft_power / transmission / 1000
    required = reserve * load / derating
    ratings = Range(0, 1000 * RATINGS_KW[-1], "kW")
    return MotorPower(
        required_power_kw=required,
        standard_rating_kw=next((own for own in RATINGS_KW if own >= round(required, 9)), None),
        shaft_power_kw=shaft_power / 1000,
        reserve_factor=reserve,
        derating_factor=derating,
        input_power_kw=motor_efficiency and load / motor_efficiency,
        rated_power_kw=rated_power and rated_power / 1000,
        enough=None if rated_power is None else rated_power / 1000 >= round(required, 9),
        notes=ratings.flag("standard motors", required_power=1000 * required),
    )
