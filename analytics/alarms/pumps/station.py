"""Faults of a whole station, or of one of its mains."""

import numpy as np

from analytics import water
from analytics.alarms.memory import Earlier, Last, Lasting
from analytics.alarms.pumps.check import Verdict, latched, told
from analytics.alarms.pumps.pace import STATE
from analytics.alarms.pumps.view import View
from analytics.curves import per_unit
from plant.samples import Array, Mask

BURST_WINDOW = 60.0
MORE_FLOW = 0.03  # the least rise of flow, or of power, that bears a burst out
UNMOVED = {"speed_ratio": 0.01, "valve_position": 0.03, "blade_angle": 0.5}
THROTTLED = 0.6  # of the best-efficiency flow: from under this, a valve may be opening
LEAST_PRESSURE = 20e3
TOGETHER = 5.0  # within which meters lose their voltage in one blackout
STANDS_LIVE = 60.0  # a meter behind the breaker is live for a while before its unit is seen to run
SURE = BURST_WINDOW / 3  # signs of a burst that last this long hold beyond the window


def _periods(view: View, signals: str) -> Array:
    """How often each unit's signal is read. Of "a|b", the first that it has."""

    def find() -> Array:
        pace = view.pace
        return per_unit(pace.period(pace.first(u.path, signals)) for u in view.equipment.units)

    return view.kept(("periods", signals), find)


def rack_drop(view: View, ahead: Array, limit: Array) -> Verdict:
    drop = ahead - view.station("lower_level")
    return Verdict(drop - limit, {"drop": (drop.round(2), "m")})


def all_meters_dead(view: View, power: Array, limit: Array) -> Verdict:
    """A meter on the motor's side of its breaker is dead after any stop.

    So it takes two that die together, or one that is known to stay live while its unit stands.
    """
    stations, voltage = view.equipment.by_station, view["voltage"]
    is_live, is_dead = voltage >= limit[stations.of_row], voltage < limit[stations.of_row]
    stands_live = is_live & (view["operating"] == 0) & ~view.phase.in_transient
    standing = view.kept("stands live", lambda: Lasting(len(voltage)))
    lag = np.maximum(_periods(view, "voltage"), _periods(view, STATE))
    is_proven = standing.update(stands_live, ~stands_live, view.times) > STANDS_LIVE + lag
    on_supply = latched(view, "on supply", is_proven, np.zeros_like(is_proven)) == 1
    before, _ = view.kept("was live", lambda: Last(len(voltage))).changes(
        voltage, is_live | is_dead
    )
    has_died = is_dead & (before >= limit[stations.of_row])
    died_at = view.kept("died at", lambda: Last(len(voltage))).update(view.times, has_died)

    def count(units: Mask) -> Array:
        return stations.sum(units.astype(float))

    # A unit that goes on drawing current has lost only its voltmeter's fuse.
    has_power = count(is_live | (view.drawn > 1)) > 0
    is_sign = (count(is_dead & on_supply) > 0) | (count(view.times - died_at <= TOGETHER) > 1)
    is_out = latched(view, "blackout", is_sign & ~has_power, has_power) == 1
    return Verdict(told(is_out & (count(is_dead) > 0), has_power))


def burst(view: View, pressure: Array, limit: Array) -> Verdict:
    """The pressure falls and the flow rises, while nothing is done to the units on the main.

    It stands until they have all stopped, or the main holds its pressure again.
    """
    phase, mains = view.phase, view.equipment.mains
    signals = "discharge_pressure", "suction_pressure", "flow", "input_power", "bep_ratio", *UNMOVED
    now = np.vstack([view[signal] for signal in signals])
    earlier = view.kept("burst", lambda: Earlier(len(now), BURST_WINDOW)).update(now, view.times)
    was = dict(zip(signals, np.split(earlier, len(signals)), strict=True))

    def on_main(units: Mask) -> Mask:
        return mains.shared_sum(units.astype(float)) > 0

    def mean(values: Array) -> Array:
        counted = (phase.running == 1) & np.isfinite(values)
        return mains.shared_sum(np.where(counted, values, 0.0)) / mains.shared_sum(
            counted.astype(float)
        )

    before, after = mean(was["discharge_pressure"] + 0 * pressure), mean(pressure)
    span = np.maximum(before - np.nan_to_num(mean(was["suction_pressure"])), LEAST_PRESSURE)
    # A flow that is read off the head would only repeat the gauge. An axial pump's power falls.
    by_power = np.where(view.each(lambda unit: unit.is_axial), np.nan, view["input_power"])
    gain = view["flow"] / was["flow"]
    # A slow meter shows the rise when the fall of the pressure is no longer news.
    is_late = _periods(view, "flow") > np.maximum(_periods(view, "discharge_pressure"), SURE)
    by_power = by_power / was["input_power"]
    gain = np.where(np.isnan(gain) | (is_late & np.isfinite(by_power)), by_power, gain) - 1
    is_handled = on_main(_is_handled(view, was))
    is_whole = mean(_head_beyond_need(view)) > -limit / 3
    has_burst = (before - after > limit * span) & (mean(gain) > MORE_FLOW) & ~is_whole
    has_burst &= ~is_handled & ~on_main(was["bep_ratio"] < THROTTLED)

    def at_burst(name: str, values: Array) -> Array:
        return view.kept(name, lambda: Last(len(pressure))).update(values, has_burst)

    sound = at_burst("sound", before - limit * span / 2)
    has_ended = ~on_main(phase.running != 0) | (after > sound) | is_whole
    lasting = view.kept("bursting", lambda: Lasting(len(pressure)))
    is_sure = lasting.update(has_burst, ~has_burst, view.times) >= SURE
    goes_on = latched(view, "sure of burst", is_sure, has_ended | is_handled) == 1
    readings = {"before": (at_burst("before", before), "kPa"), "after": (after, "kPa")}
    return Verdict(told(has_burst | goes_on, has_ended), readings)


def _is_handled(view: View, was: dict[str, Array]) -> Mask:
    """A unit was started, stopped or adjusted lately, or may have been unseen."""
    phase, mains = view.phase, view.equipment.mains

    def since(name: str, event: Mask) -> Array:
        last = view.kept(name, lambda: Last(len(event), -np.inf))
        return view.times - last.update(view.times, event)

    def slowest_gauge() -> Array:
        periods = np.zeros((len(mains.of_row), 1))
        np.maximum.at(periods, mains.of_row, _periods(view, "discharge_pressure"))
        return periods[mains.of_row]

    lag = view.kept("slowest gauge", slowest_gauge)
    moves = [np.abs(view[signal] - was[signal]) > play for signal, play in UNMOVED.items()]
    return np.asarray(
        (since("settled", phase.in_transient | (phase.since_change == 0)) <= BURST_WINDOW + lag)
        | (since("moved", (phase.running == 1) & np.any(moves, axis=0)) <= lag)
        | (np.isnan(view["operating"]) & (phase.running != 0))
    )


def _head_beyond_need(view: View) -> Array:
    """As a share of what the lift and a whole main ask at this flow. NaN if that is not known."""
    equipment, flow = view.equipment, view["delivery"]
    viscosity = water.viscosity(water.USUAL_TEMPERATURE)
    losses = equipment.losses(flow, equipment.mains.shared_sum(flow), viscosity)
    is_described = view.each(lambda unit: unit.main is not None) > 0
    return np.where(
        is_described, view.gauge_head / (view.around("static_lift") + losses) - 1, np.nan
    )
