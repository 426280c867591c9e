"""What is summed of each unit's running time, for each interval."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from analytics.condition.shortfall import PARTS, Shortfall
from analytics.integrals import add
from analytics.replay import Stretch
from plant.quality import Status
from plant.samples import Array, Mask


class Ledger:
    """Integrals of named figures over running time, and the times for which they are known."""

    def __init__(self, edges: Array, units: int) -> None:
        self._edges = edges
        self._sums: dict[str, Array] = defaultdict(lambda: np.zeros((2, units, len(edges) - 1)))

    def take(self, stretches: Iterable[tuple[Stretch, Array]], design_lift: float | None) -> None:
        for stretch, rack_level in stretches:
            with np.errstate(all="ignore"):  # what cannot be worked out is NaN, and is passed over
                shortfall = Shortfall(stretch.readings, stretch.derived, design_lift, rack_level)
                figures = _figures(stretch, shortfall) | _parts(stretch, shortfall)
            seconds = (stretch.end - stretch.start) * stretch.has_data * shortfall.running
            for name, values in figures.items():
                known = np.broadcast_to(np.isfinite(values), seconds.shape)
                amounts = np.array([np.where(known, values, 0.0), known]) * seconds
                add(self._sums[name], self._edges, stretch.start, amounts)

    def of(self, row: int, intervals: Mask) -> "Account":
        return Account(self._sums, row, intervals)


class Account:
    """One unit's figures in some of the intervals. A mean of nothing is NaN."""

    def __init__(self, sums: dict[str, Array], row: int, intervals: Mask) -> None:
        self._sums, self._row, self._intervals = sums, row, intervals

    def mean(self, name: str) -> float:
        amount, seconds = self._own(name).sum(axis=1)
        return float(amount / seconds) if seconds else np.nan

    def each(self, name: str) -> Array:
        """The mean of each interval."""
        amount, seconds = self._own(name)
        return np.asarray(amount / np.where(seconds > 0, seconds, np.nan))

    def share(self, name: str, of: str = "running") -> float:
        """Of the time for which another figure is known, that for which this one is."""
        whole = self._own(of)[1].sum()
        return float(self._own(name)[1].sum() / whole) if whole else 0.0

    def _own(self, name: str) -> Array:
        return self._sums[name][:, self._row, self._intervals]


def _figures(stretch: Stretch, shortfall: Shortfall) -> dict[str, Array]:
    read, point, readings = stretch.derived.unit, stretch.derived.duty_point, stretch.readings
    flow, heads, meter = shortfall.flow, point.heads, readings.unit("flow")
    suction = readings.equipment.suction
    # Towards shut-off, a small error of flow is a large one of every ratio to the curves.
    on_curve = np.where(shortfall.sees_wear & (flow > 0.3 * point.pumps.best_flow), 1.0, np.nan)
    head = on_curve * shortfall.head / shortfall.curve_head
    power = on_curve * shortfall.shaft_power / point.pumps.shaft_power(flow)
    estimate = point.flow_estimate
    checked = np.where(meter.fresh & estimate.fresh, 1.0, np.nan)
    checked[estimate.has(Status.FLOW_FROM_LEVELS)] = np.nan
    resistance = shortfall.heads[PARTS.index("resistance")]
    return {
        "running": np.ones(flow.shape),
        "flow": flow,
        "uncertainty": np.where(meter.fresh, np.nan, point.flow_uncertainty.value),
        "head": point.head.value,
        "speed": read("speed_ratio").value * readings.equipment.model_speed,
        "head_ratio": head,
        "power_ratio": power,
        "efficiency_ratio": head / power,
        "lift": shortfall.lift,
        "rack_drop": shortfall.rack_drop,
        "extra_loss": resistance,
        "valve_loss": resistance * heads.throttled,
        "valve": np.where(heads.throttled, readings.unit("valve_position").value, np.nan),
        "intake_loss": heads.suction_drop.value
        - (suction.resistance + suction.velocity_resistance) * flow**2,
        "suction_head": heads.suction.value,
        "power_outvoted": estimate.has(Status.FLOW_WITHOUT_POWER).astype(float),
        "gauge_outvoted": estimate.has(Status.FLOW_WITHOUT_GAUGE).astype(float),
        "checked_meter": checked * meter.value,
        "checked_estimate": checked * estimate.value,
        "checked_uncertainty": checked * point.flow_uncertainty.value,
    }


def _parts(stretch: Stretch, shortfall: Shortfall) -> dict[str, Array]:
    """In m³/s, W and money per hour. The parts of one measure are known at the same moments."""
    price = stretch.readings.price.value / 1000
    costs = [powers * price for powers in shortfall.powers]
    found = {"design_flow": shortfall.design_flow + 0 * shortfall.flows[0].sum(axis=0)}
    for measure, (joint, alone) in {
        "flow": shortfall.flows,
        "power": shortfall.powers,
        "cost": costs,
    }.items():
        found[f"{measure} total"] = total = joint.sum(axis=0)
        for place, part in enumerate(PARTS):
            found[f"{measure} {part}"] = joint[place] + 0 * total
            found[f"{measure} {part} alone"] = alone[place] + 0 * total
    for place, part in enumerate(PARTS):
        found[f"told {part}"] = shortfall.heads[place] + 0 * found["flow total"]
    return found
