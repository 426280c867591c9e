"""Faults of the motor, the shaft and the bearings."""

import math

import numpy as np

from analytics.alarms.memory import Lasting
from analytics.alarms.pumps.check import Verdict, latched, surely, told
from analytics.alarms.pumps.view import View
from plant.pump_alarms import Changes
from plant.samples import Array, Mask
from plant.site import Unit

LONGEST_START = 900.0  # from the command: priming may take a quarter of an hour
METER_LAG = 10.0  # by which a power meter and a `running` contact may differ at a stop
HOUR = 3600.0
SMALL_MOTOR, STARTS_OF_SMALL_MOTOR = 100e3, 10
USUAL_MOTOR_EFFICIENCY = 0.92  # on the low side, so that a guess raises no alarm

# The share of its rating that a motor may carry, by the temperature of the air.
AIR = 35, 40, 45, 50
INDUCTION = 1.0, 0.95, 0.90, 0.85
SYNCHRONOUS = 1.0, 0.95, 0.875, 0.75

# At low speeds the limit converts to less than a sound pump shows, as its blades shake it too.
LEAST_VIBRATION = 2.8e-3


def stands_against_command(view: View, command: Array, limit: Array) -> Verdict:
    """It has stopped under a command that it had obeyed, or it never started."""
    is_told, is_released = command > 0.5, command <= 0.5
    runs, stands = view["operating"] == 1, view["operating"] == 0
    has_run = latched(view, "obeyed", is_told & runs, is_released) == 1
    waiting = view.kept("waiting", lambda: Lasting(len(command)))
    waited = waiting.update(is_told & stands, is_released | runs, view.times)
    has_failed = is_told & stands & (has_run | (waited >= LONGEST_START))
    return Verdict(told(has_failed, is_released | runs))


def after_meter_lag(unit: Unit) -> Changes:
    return {"delay": METER_LAG}


def runs_without_power(view: View, running: Array, limit: Array) -> Verdict:
    is_dead = (view["operating"] == 1) & (running > 0.5) & view.unpowered
    is_sound = (running <= 0.5) | (view.drawn > 1) | view.pumping | (view["operating"] == 0)
    return Verdict(told(is_dead & ~is_sound & ~view.phase.in_transient, is_sound))


def flagged_backwards(view: View, flag: Array, limit: Array) -> Verdict:
    return _after_run_down(view, flag - 0.5)


def turns_backwards(view: View, speed: Array, limit: Array) -> Verdict:
    return _after_run_down(
        view, -speed / np.nan_to_num(view.equipment.rated_speed, nan=1000) - limit
    )


def flows_backwards(view: View, flow: Array, limit: Array) -> Verdict:
    excess = -flow / view.rated_flow - limit + 0 * view["operating"]
    return _after_run_down(view, np.where(view.phase.running == 1, -np.inf, excess))


def _after_run_down(view: View, excess: Array) -> Verdict:
    """The water in the pipe turns a pump back for a moment after any stop."""
    return Verdict(np.where(view.phase.in_transient, np.minimum(excess, 0.0), excess))


def derating(air: Array | float, is_synchronous: Mask | bool, if_unknown: float = AIR[0]) -> Array:
    """The share of its rating that a motor may carry in air of this temperature."""
    air = np.nan_to_num(air, nan=if_unknown)
    return np.where(
        is_synchronous, np.interp(air, AIR, SYNCHRONOUS), np.interp(air, AIR, INDUCTION)
    )


def overload_by_power(view: View, drawn: Array, limit: Array) -> Verdict:
    has_efficiency = view.equipment.motors.has_efficiency
    shaft = np.where(has_efficiency, view["shaft_power"], USUAL_MOTOR_EFFICIENCY * drawn)
    return _overload(view, shaft, view.each(lambda unit: unit.motor.rated_power), limit, "kW")


def overload_by_current(view: View, current: Array, limit: Array) -> Verdict:
    return _overload(view, current, view.each(lambda unit: unit.motor.rated_current), limit, "A")


def _overload(view: View, load: Array, rating: Array, limit: Array, unit: str) -> Verdict:
    """While the air's thermometer is out, the air may be cool or at its hottest."""
    air = view.around("air_temperature", if_lacking=AIR[0])
    is_synchronous = view.each(lambda unit: unit.motor.is_synchronous) > 0
    most, least = (limit * derating(air, is_synchronous, guess) for guess in (AIR[0], AIR[-1]))
    excess = surely(load / rating - most, load / rating - least)
    readings = {"load": load, "allowed": most * rating, "rating": rating}
    return Verdict(view.steady(excess), {name: (own, unit) for name, own in readings.items()})


def more_starts_if_small(unit: Unit) -> Changes:
    is_small = (unit.motor.rated_power or math.inf) < SMALL_MOTOR
    return {"limit": STARTS_OF_SMALL_MOTOR} if is_small else {}


class _Starts:
    """Counts each unit's starts within the last hour."""

    def __init__(self, first: float) -> None:
        self.first = first
        self._rows, self._times = np.empty(0, np.intp), np.empty(0)

    def update(self, view: View) -> Array:
        times, phase = view.times, view.phase
        rows, moments = np.nonzero((phase.since_change == 0) & (phase.running == 1))
        kept = self._times + HOUR > times[0]
        self._rows = np.append(self._rows[kept], rows)
        self._times = np.append(self._times[kept], times[moments])
        steps = np.zeros((len(phase.running), len(times) + 1))
        np.add.at(steps, (self._rows, times.searchsorted(self._times)), 1)
        np.add.at(steps, (self._rows, times.searchsorted(self._times + HOUR)), -1)
        return steps.cumsum(axis=1)[:, :-1]


def too_many_starts(view: View, operating: Array, limit: Array) -> Verdict:
    """The starts before a restart of the service are not known, so nothing clears for an hour."""
    starts = view.kept("starts", lambda: _Starts(float(view.times[0])))
    count = starts.update(view)
    is_known = (count > limit) | (view.times >= starts.first + HOUR)
    return Verdict(np.where(is_known, count - limit, np.nan), {"count": (count, "")})


def above_the_air(view: View, temperature: Array, limit: Array) -> Verdict:
    air = view.around("air_temperature")
    # Or a dead thermometer in the hall would keep the alarm for good.
    is_over = np.isnan(air) & (view.phase.running == 0)
    return Verdict(np.where(is_over, -np.inf, temperature - air - limit), {"air": (air, "degC")})


def cooling_lost(view: View, flowing: Array, limit: Array) -> Verdict:
    """The water must flow before the unit starts, so no settling is allowed for."""
    return Verdict(
        np.where(view.phase.running == 0, -np.inf, 0.5 - flowing + 0 * view["operating"])
    )


def cooling_rise(view: View, outlet: Array, limit: Array) -> Verdict:
    inlet = view["cooling_inlet_temperature"]
    return Verdict(view.steady(outlet - inlet - limit), {"inlet": (inlet, "degC")})


def vibration_limit(unit: Unit) -> Changes:
    """The RMS velocity, π·f·D/√2, of the allowed double amplitude D at the shaft's frequency f."""
    speed = unit.motor.speed or (unit.model.speed if unit.model else None)
    if speed is None:
        return {}
    swing = 0.12e-3 if unit.is_vertical and speed <= 400 else 0.10e-3 if speed <= 1500 else 0.06e-3
    return {"limit": max(round(math.pi * speed / 60 * swing / math.sqrt(2), 4), LEAST_VIBRATION)}
