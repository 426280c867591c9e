"""A unit's gap, from how it has run since its last overhaul."""

import math
from dataclasses import dataclass

import numpy as np

from analytics.curves import CurveBank
from analytics.roots import falling_root
from analytics.wear.erosion import seal_widening, tip_losses
from plant.language import say
from plant.samples import Array
from plant.site import Unit
from plant.wear import Seal

RECENT_DAYS = 30
USUAL_HYDRAULIC_EFFICIENCY = 0.9
WIDEST = 0.1  # of the impeller's diameter: no pump runs with such a gap


@dataclass(frozen=True)
class Use:
    """A value for each day since the overhaul, oldest first. NaN where it is not known."""

    run_seconds: Array
    silt_dose: Array  # the integral of the silt over running time, in kg·s/m³
    head: Array  # means over running time
    flow: Array
    speed: Array


@dataclass(frozen=True)
class Gap:
    width: float | None = None  # m
    hours_left: float | None = None  # of running, to the limit; 0 once it is passed
    reason: str | None = None  # why the width or the hours are None


def gap_of(unit: Unit, grain_size: float, use: Use) -> Gap:
    """Days without silt take the mean of the others, and days without a duty the best point.

    The hours left suppose the silt and duty of the last 30 days on which the unit ran.
    """
    if not (wear := unit.wear) or not unit.model:
        return Gap(reason=say('the unit has no "wear" in the site file'))
    ran = use.run_seconds > 0
    if not ran.any():
        return Gap(wear.gap, reason=say("the unit has not run"))
    seconds, dose = use.run_seconds[ran], use.silt_dose[ran]
    if not (has_silt := dose >= 0).any():
        return Gap(reason=say("the silt is not known: measure or fix the station's sediment"))
    dose = np.where(has_silt, dose, seconds * dose[has_silt].sum() / seconds[has_silt].sum())
    head, flow, speed = (
        np.where(given > 0, given, np.nan)[ran] for given in (use.head, use.flow, use.speed)
    )
    usual_speed = unit.motor.speed or unit.model.speed
    speed = np.where(np.isnan(speed), usual_speed, speed)
    pumps = CurveBank([unit]).at(speed[None] / unit.model.speed, np.array(unit.usual_blade_angle))
    best_flow, best_head = pumps.best_flow[0], pumps.head(pumps.best_flow)[0]
    hydraulic = np.nan_to_num(np.sqrt(pumps.best_efficiency[0]), nan=USUAL_HYDRAULIC_EFFICIENCY)
    stages = unit.model.stages

    def widening(width: float, head: Array, flow: Array) -> Array:
        head = head / stages
        if isinstance(wear.part, Seal):
            return seal_widening(
                wear.part, wear.material, grain_size, dose, head / hydraulic, speed, wear.gap, width
            )
        wall, tip = tip_losses(wear.part, wear.material, grain_size, dose, head, flow, speed)
        return wall + tip

    head = np.where(np.isnan(head), pumps.head(flow[None])[0], head)
    flow = np.where(np.isnan(flow), best_flow, flow)
    has_duty = np.isfinite(widening(wear.gap, head, flow))
    head, flow = np.where(has_duty, head, best_head), np.where(has_duty, flow, best_flow)

    def excess(width: float) -> float:
        return float(wear.gap + widening(width, head, flow).sum() - width)

    widest = wear.gap + WIDEST * wear.part.impeller
    if math.isnan(excess(wear.gap)):
        return Gap(
            reason=say("the wear model does not cover this head, speed, impeller and grain size")
        )
    if excess(widest) > 0:
        return Gap(
            reason=say("the wear model gives a gap that no pump runs with: was it overhauled?")
        )
    width = float(falling_root(np.vectorize(excess), np.array(wear.gap), np.array(widest)))
    if (limit := wear.gap_limit) is None:
        return Gap(width, None, say('the unit\'s "wear" has no "gap_limit"'))
    if width >= limit:
        return Gap(width, 0.0)
    rate = widening(limit, head, flow)[-RECENT_DAYS:].sum() / seconds[-RECENT_DAYS:].sum()
    if rate == 0:
        return Gap(width, None, say("the water has carried no silt of late"))
    return Gap(width, float(-excess(limit) / rate / 3600))
