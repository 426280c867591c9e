"""The clues to the flow of some running units, and how far each is from what a flow would give."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analytics.curves import Pumps
from analytics.flow.calibrations import Tested
from plant.samples import Array, Indices, Mask

# Standard errors with a sound pump, clean pipes and working instruments. Of the curve and the
# instruments together, as shares of the values at the best point:
HEAD_ERROR, POWER_ERROR, CURVE_FLOW_ERROR = 0.015, 0.025, 0.01
LOSS_ERROR = 0.06  # of a stated resistance
GAUGE_ERROR = 0.005  # of a gauge's reading
LEVEL_ERROR = 0.1  # in m, of a level and its datum
NO_DIAMETER_ERROR = 0.4  # in m: the velocity head that is then left out
TESTED = 0.5  # of an error is left after a field test

# Over a season in silty water, efficiency falls about 1.3 times as far as head, so power rises.
POWER_PER_WEAR = 0.3


class Four(NamedTuple):
    head: Array
    power: Array
    discharge: Array
    suction: Array


@dataclass(frozen=True)
class Clues:
    """Arrays of one axis. A reading that is NaN is no clue. Each `gain` is per flow squared."""

    pumps: Pumps
    tested: Tested | None
    head: Array
    head_gain: Array
    by_levels: Mask  # `head` is the static lift, to which the main's loss adds
    power: Array  # at the shaft, with the catalogue's water
    discharge_drop: Array
    discharge_gain: Array
    has_diameter: Mask
    suction_drop: Array
    suction_gain: Array
    # The main loses square·T² + linear·T, and carries T = others + carried·Q.
    main_square: Array
    main_linear: Array
    others: Array
    others_error: Array
    carried: Array

    def take(self, which: Indices | slice) -> "Clues":
        arrays = {field.name: getattr(self, field.name)[which] for field in fields(self)[2:]}
        tested = self.tested and Tested(*(figure[which] for figure in self.tested))
        return replace(self, pumps=self.pumps.only(which), tested=tested, **arrays)

    def misfits(self, flow: Array, head: Array, power: Array) -> Four:
        """Each reading less what it would be, given the catalogue's head and power at a flow.

        A line's drop that no unit has is 0, without the flows' axis, and so costs nothing later.
        """
        squared, nothing = flow * flow, np.zeros(len(self.head))
        has_discharge, has_suction = self.weights.discharge.any(), self.weights.suction.any()
        main_loss = self._main_loss(flow) if has_discharge or self.by_levels.any() else nothing
        measured = self.head + self.head_gain * squared
        if self.by_levels.any():
            measured = np.where(self.by_levels, measured + main_loss, measured)
        if tested := self.tested:
            of_head, of_power = tested.factors(flow / self.pumps.best_flow)
            head, power = head * of_head, power * of_power
            work = tested.beta * (measured + squared / tested.k**2) ** 1.5
            mechanical = tested.mechanical * self.pumps.speed_ratio**3
            power = np.where(self.by_balance, mechanical + work, power)
        discharge = suction = nothing
        if has_discharge:
            discharge = self.discharge_drop - self.discharge_gain * squared - main_loss
        if has_suction:
            suction = self.suction_drop - self.suction_gain * squared
        return Four(measured - head, self.power - power, discharge, suction)

    @cached_property
    def by_balance(self) -> Mask:
        """The energy balance ties the power to the measured head, in place of the power curve."""
        k = self.tested.k if self.tested else np.nan
        return np.isfinite(k + self.head + self.power) & ~self.by_levels

    @cached_property
    def usual(self) -> Four:
        """The size of each clue at the best point."""
        best = self.pumps.best_flow
        loss = np.abs(self.discharge_gain * best**2 + self._main_loss(best))
        return Four(
            self.pumps.head(best), self.pumps.shaft_power(best), loss, self.suction_gain * best**2
        )

    @cached_property
    def weights(self) -> Four:
        """One over each standard error, and 0 for a clue that is not there."""
        usual, pumps, tested = self.usual, self.pumps, self.tested
        known = Four(*[np.ones(1)] * 4)
        if tested:
            given = tested.head_level, np.fmax(tested.power_level, tested.k), *tested[-2:]
            known = Four(*(np.where(np.isnan(figure), 1, TESTED) for figure in given))
        fall = np.ptp(pumps.head(pumps.spread(2)), axis=0) / (pumps.max_flow - pumps.min_flow)
        of_curve = np.hypot(HEAD_ERROR * usual.head, CURVE_FLOW_ERROR * pumps.best_flow * fall)
        total = self.others + self.carried * pumps.best_flow
        # A drop that is above the usual one is no better known for that.
        loss = np.fmin(np.abs(self.discharge_drop), 1.5 * usual.discharge)
        of_line = (
            LOSS_ERROR * known.discharge * np.where(self.by_levels, usual.discharge, loss)
        ) ** 2
        of_line += (2 * self.main_square * total * self.others_error) ** 2 + LEVEL_ERROR**2
        of_gauge = (GAUGE_ERROR * usual.head) ** 2 + ~self.has_diameter * NO_DIAMETER_ERROR**2
        variances = (
            (known.head * of_curve) ** 2 + np.where(self.by_levels, of_line, LEVEL_ERROR**2),
            (known.power * POWER_ERROR * usual.power) ** 2,
            of_line + of_gauge,
            (known.suction * 2 * LOSS_ERROR * usual.suction) ** 2 + LEVEL_ERROR**2,
        )
        readings = self.head, self.power, self.discharge_drop, self.suction_drop
        return Four(
            *(
                np.where(np.isfinite(reading + variance), variance**-0.5, 0.0)
                for reading, variance in zip(readings, variances, strict=True)
            )
        )

    @cached_property
    def power_per_wear(self) -> Array | float:
        """The share by which the power exceeds what is expected, per share of head lost."""
        if not self.tested:
            return POWER_PER_WEAR
        velocity = (self.pumps.best_flow / self.tested.k) ** 2
        by_head = 1.5 * self.usual.head / (self.usual.head + velocity)
        return POWER_PER_WEAR + np.where(self.by_balance, by_head, 0.0)

    def _main_loss(self, flow: Array) -> Array:
        total = np.maximum(self.others + self.carried * flow, flow)
        return (self.main_square * total + self.main_linear) * total
