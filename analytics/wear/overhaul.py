"""The cheapest time between overhauls, from the measured growth of what wear costs."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from analytics.wear.gap import RECENT_DAYS
from analytics.wear.trend import MIN_POINTS, fit_trend
from plant.language import say
from plant.samples import Array

HORIZON_DAYS = 50 * 365


@dataclass(frozen=True)
class Overhaul:
    """Hours are run hours. A range is the 95 % interval, least first."""

    run_hours: float  # since the last overhaul
    interval_hours: float | None = None
    interval_range: tuple[float, float] | None = None
    due: date | None = None  # in the past if it is overdue
    due_range: tuple[date | None, date | None] = (None, None)
    saving_rate: float | None = None  # money per hour that an overhaul today would save
    payback_hours: float | None = None  # of an overhaul today
    reason: str | None = None  # why the interval or its date is None


def cheapest_interval(repair_cost: float, growth: float) -> float:
    """The t that minimises the mean hourly cost, repair_cost/t + growth·t/2.

    >>> cheapest_interval(8_000_000, 4.0)
    2000.0
    """
    return math.sqrt(2 * repair_cost / growth)


def plan_overhaul(
    run_hours: Array, lost: Array, repair_cost: float | None, last_day: date
) -> Overhaul:
    """From the hours run and the money lost to wear on each calendar day up to `last_day`.

    The days begin at the last overhaul, and NaN is not known. A loss that was there from the start
    is no gain of an overhaul, so only the growth counts.
    """
    hours = np.nan_to_num(run_hours)
    ages, age = np.cumsum(hours), float(hours.sum())
    trend = fit_trend(ages - hours / 2, lost / np.where(hours > 0, hours, np.nan), hours)
    if trend is None:
        reason = say("the loss to wear is known on fewer than {days} days", days=MIN_POINTS)
        return Overhaul(age, reason=reason)
    # Rounding alone can tilt a level line.
    if trend.low * age <= 1e-9 * abs(trend.intercept):
        return Overhaul(
            age, reason=say("no growth of the loss to wear stands out from its scatter")
        )
    saving = trend.slope * age
    if not repair_cost:
        reason = say('the unit has no "overhaul_cost" in the site file')
        return Overhaul(age, saving_rate=saving, reason=reason)
    daily = float(np.nansum(run_hours[-RECENT_DAYS:]))
    daily /= max(int(np.isfinite(run_hours[-RECENT_DAYS:]).sum()), 1)

    def day_of(interval: float) -> date | None:
        if interval <= age:
            return last_day - timedelta(int((ages >= interval).sum()) - 1)
        if interval - age > daily * HORIZON_DAYS:
            return None
        return last_day + timedelta(math.ceil((interval - age) / daily))

    least, best, most = (
        cheapest_interval(repair_cost, growth) for growth in (trend.high, trend.slope, trend.low)
    )
    due = day_of(best)
    idle = say(
        "the unit has run too little in the last {days} days to give a date", days=RECENT_DAYS
    )
    return Overhaul(
        run_hours=age,
        interval_hours=best,
        interval_range=(least, most),
        due=due,
        due_range=(day_of(least), day_of(most)),
        saving_rate=saving,
        payback_hours=repair_cost / saving,
        reason=None if due else idle,
    )
