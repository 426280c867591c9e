"""The head, the flow and the number of a station's units, from its demand for water."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytics.calc.ranges import HEAD, LENGTH, OutOfRange, Range
from analytics.calc.schedule import Period, lift_of, with_flow
from plant.samples import Array

__all__ = ["design_duty"]

UNITS = Range(1, 30)
MOST_STEPS = 12  # beyond this many, units are not matched to the least flow
USUAL_GRADIENT, USUAL_MINOR_LOSS = 0.004, 1.5  # handbooks give 0.0035 to 0.004, and 0.7 to 2 m


@dataclass(frozen=True)
class Choice:
    working_units: int
    unit_flow_m3s: float
    mismatch_percent: float  # of the volume, between the demand and the nearest whole units
    usual: bool


@dataclass(frozen=True)
class DesignDuty:
    design_head_m: float
    unit_flow_m3s: float
    working_units: int
    standby_units: int
    mean_lift_m: float
    least_lift_m: float
    greatest_lift_m: float
    loss_m: float
    greatest_flow_m3s: float
    volume_m3: float
    choices: list[Choice]
    notes: list[str]


def design_duty(
    periods: Sequence[Period],
    *,
    loss: float | None = None,
    length: float | None = None,
    working_units: int | None = None,
) -> DesignDuty:
    """The design head Σ(Q·Hg·t)/Σ(Q·t) + loss, and the like units that best follow the demand.

    Give the pipes' `loss` in m, or the main's `length` for an estimate of 4 m a km plus 1.5 m. The
    numbers of `working_units` (1 to 30) that are tried are those usual for the greatest flow, and
    the greatest flow over the least. One stands by for up to six, and two for more.

    >>> steps = [Period(duration=30 * 86400, flow=flow, lift=lift)
    ...          for flow, lift in [(2.8, 65.3), (5.6, 63.7), (11.2, 62.6)]]
    >>> duty = design_duty(steps, loss=3)
    >>> print(f"{duty.working_units} of {duty.unit_flow_m3s} m3/s, {duty.design_head_m:.1f} m")
    4 of 2.8 m3/s, 66.3 m
    """
    wet = with_flow(periods)
    Range(0, HEAD.high, "m").check(loss=loss)
    LENGTH.check(length=length)
    UNITS.check(number_of_units=working_units)
    notes = []
    if loss is None and length is not None:
        loss = USUAL_GRADIENT * length + USUAL_MINOR_LOSS
        notes.append("The loss is a first estimate. Compute it once the pipes are chosen.")
    elif loss is None or length is not None:
        raise OutOfRange("give either the loss or the length of the main.")
    flow, time = np.array([(period.flow, period.duration) for _, period in wet]).T
    lift = np.array([lift_of(*named) for named in wet])
    most, usual = float(flow.max()), _usual_numbers(flow.max())
    steps = round(most / flow.min())
    tried = {*range(int(usual.low), int(usual.high) + 1), *[steps] * (steps <= MOST_STEPS)}
    choices = [
        Choice(count, most / count, _mismatch(flow, time, count), count in usual)
        for count in sorted(tried | ({int(working_units)} if working_units else set()))
    ]
    best = min(
        (choice for choice in choices if working_units in (None, choice.working_units)),
        key=lambda choice: (round(choice.mismatch_percent, 1), not choice.usual),
    )
    notes += usual.flag("stations of this flow", number_of_units=best.working_units)
    mean = float(np.average(lift, weights=flow * time))
    return DesignDuty(
        design_head_m=mean + loss,
        unit_flow_m3s=best.unit_flow_m3s,
        working_units=best.working_units,
        standby_units=1 if best.working_units <= 6 else 2,
        mean_lift_m=mean,
        least_lift_m=float(lift.min()),
        greatest_lift_m=float(lift.max()),
        loss_m=loss,
        greatest_flow_m3s=most,
        volume_m3=float(flow @ time),
        choices=choices,
        notes=notes,
    )


def nearest_supply(flow: Array, unit_flow: float) -> Array:
    """What the nearest whole number of units gives, of which at least one runs if water is due."""
    return np.asarray(np.maximum(np.round(flow / unit_flow), flow > 0) * unit_flow)


def _mismatch(flow: Array, time: Array, count: int) -> float:
    missed = np.abs(nearest_supply(flow, flow.max() / count) - flow)
    return round(float(100 * (missed @ time) / (flow @ time)), 9)


def _usual_numbers(flow: float) -> Range:
    if flow < 1:
        return Range(2, 4)
    return Range(3, 5) if flow <= 5 else Range(4, 6) if flow <= 30 else Range(5, 9)
