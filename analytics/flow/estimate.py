"""The estimate of each unit: alone, then beside its neighbours, then under the station's meter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.columns import Column, computed
from analytics.curves import Pumps
from analytics.drive import Drive
from analytics.flow.fit import Fit, fit_flow
from analytics.flow.gathering import Gathering, Neighbours, Used
from analytics.flow.station_meter import METER_ERROR, share_out
from analytics.heads import Heads
from analytics.parallel import operating_points
from analytics.readings import Readings
from plant.quality import Status
from plant.samples import Array, Mask

ALIKE = 0.7  # the correlation of the errors of units that wear in the same water
VAGUE = 0.25  # the standard error of a flow that no clue of the unit's own tells, as a share
SURE = 0.8  # the chance from which a state is named


@dataclass(frozen=True)
class Estimate:
    flow: Column
    error: Array  # the standard error
    uncertainty: Array  # half the width of the 95 % interval

    def unless(self, mask: Mask, other: "Estimate") -> "Estimate":
        return Estimate(
            self.flow.unless(mask, other.flow),
            np.where(mask, other.error, self.error),
            np.where(mask, other.uncertainty, self.uncertainty),
        )

    @staticmethod
    def of(flow: Column, error: Array) -> "Estimate":
        return Estimate(flow, error, 2 * error)


class Estimator:
    """`setting` is the best-efficiency flow, with the quality of all that selects the curve."""

    def __init__(
        self, readings: Readings, drive: Drive, heads: Heads, pumps: Pumps, setting: Column
    ) -> None:
        self._readings, self._equipment = readings, readings.equipment
        self._drive, self._heads, self._pumps, self._setting = drive, heads, pumps, setting
        self._gathering = Gathering(readings, drive, heads, pumps)
        meter = readings.unit("flow")
        self._metered = meter.fresh
        self._meter = Estimate.of(meter, METER_ERROR * np.abs(meter.value))

    @cached_property
    def stand_in(self) -> Estimate:
        """Valid only where no meter gives the flow. Reports need no more than this."""
        return self._under_station_meter(self._of_unmetered)

    @cached_property
    def everywhere(self) -> Estimate:
        checks = self._fitted(self._metered, self._neighbours)
        return self._under_station_meter(self._of_unmetered.unless(self._metered, checks))

    @cached_property
    def _of_unmetered(self) -> Estimate:
        return self._fitted(~self._metered, self._neighbours)

    @cached_property
    def _neighbours(self) -> Neighbours:
        """From each unit's own clues, before the loss in a shared main is asked."""
        mains, running = self._equipment.mains, ~self._drive.stopped
        nothing = np.zeros(running.shape)
        in_company = mains.shared_sum(running.astype(float)) > running
        nobody = Neighbours(Column.of(nothing, nothing.astype(np.uint8)), nothing, nothing)
        if not (in_company & running).any():
            return nobody
        unknown = nobody._replace(flow=nobody.flow.marked(Status.UNDEFINED))
        own = self._or_stopped(self._fitted(in_company & ~self._metered, unknown))
        first = self._or_by_levels(own.unless(self._metered, self._meter), in_company)
        first = self._or_stopped(first)
        flow, error = np.nan_to_num(first.flow.value), np.nan_to_num(first.error)
        estimated = np.where(self._metered, 0.0, error)

        def of_others(values: Array) -> Array:
            return mains.shared_sum(values) - values

        most = of_others((estimated > 0).astype(float))
        follows = ALIKE * np.where(
            estimated > 0, np.minimum(of_others(estimated) / estimated, most), 0
        )
        variance = of_others(error**2) * np.where(follows > 0, 1 - ALIKE**2, 1)
        others = mains.total_of_others(first.flow)
        others = computed(others.value - follows * flow, others)
        return Neighbours(others, follows, np.sqrt(np.maximum(variance, 0)))

    def _or_by_levels(self, known: Estimate, in_company: Mask) -> Estimate:
        """Units with no gauge and no telling power: where their curves meet the system's."""
        equipment, lift, pumps = self._equipment, self._heads.open_lift, self._pumps
        own = computed(0.0, lift, self._setting)
        solve = in_company & ~known.flow.fresh & ~self._heads.across_pump[0].fresh & own.usable
        if not solve.any():
            return known
        inputs = equipment.mains.total(known.flow.unless(solve, own)).rows(equipment.mains.of_row)
        suction, discharge = self._gathering.resistances
        points = operating_points(
            pumps,
            equipment.mains,
            lift=lift.value,
            resistance=suction + discharge,
            viscosity=self._readings.viscosity,
            solve=solve & inputs.usable,
            known_flow=np.nan_to_num(known.flow.value),
        )
        off_curve = points.too_low | (points.too_high & (pumps.min_flow > 0))
        flow = (
            computed(points.flow, own, inputs)
            .marked(Status.FLAT_CURVE, points.unsteady)
            .marked(Status.OFF_CURVE, off_curve)
        )
        return known.unless(solve, Estimate.of(flow, VAGUE * points.flow))

    def _fitted(self, wanted: Mask, neighbours: Neighbours) -> Estimate:
        """Valid only where it is wanted."""
        flow, error, uncertainty = np.full((3, *wanted.shape), np.nan)
        status = np.full(wanted.shape, Status.UNDEFINED, np.uint8)
        if not wanted.any():
            return Estimate(Column.of(flow, status), error, uncertainty)
        used = self._gathering.used(neighbours)
        quality = computed(0.0, used.quality, self._setting)
        wanted = wanted & quality.usable
        if wanted.any():
            clues = self._gathering.clues(wanted, used, neighbours)
            fit = fit_flow(clues)
            flow[wanted], error[wanted], uncertainty[wanted] = fit[:3]
            status[wanted] = np.select(
                [fit.off_curve, fit.misfit, fit.too_flat],
                [Status.OFF_CURVE, Status.MISFIT, Status.FLAT_CURVE],
                _method(used, wanted, fit, clues.by_balance),
            )
        return Estimate(computed(flow, quality, Column.of(flow, status)), error, uncertainty)

    def _or_stopped(self, estimate: Estimate) -> Estimate:
        running = ~self._drive.stopped
        return Estimate(
            self._drive.zero_when_stopped(estimate.flow),
            np.where(running, estimate.error, 0.0),
            np.where(running, estimate.uncertainty, 0.0),
        )

    def _under_station_meter(self, own: Estimate) -> Estimate:
        own = self._or_stopped(own)
        meter = self._readings.at_units(self._readings.station("flow"))
        if not meter.fresh.any():
            return own
        # A unit with no telling clue is taken to be near its best point. One whose readings clash
        # may not be pumping at all.
        guess = np.where(np.isnan(self._setting.value), meter.value, self._setting.value)
        vague = np.where(np.isnan(self._setting.value), 1.0, 2 * VAGUE) * guess
        clashes = own.flow.has(Status.MISFIT) | own.flow.has(Status.OFF_CURVE)
        vague = np.where(clashes, guess, vague)
        is_untold = ~own.flow.fresh & ~self._drive.stopped
        prior = own.unless(is_untold, Estimate.of(computed(guess, self._drive.operating), vague))
        taken = self._or_stopped(prior.unless(self._metered, self._meter))
        stations = self._equipment.by_station
        share = share_out(
            stations, meter.value, prior.flow.value, prior.error, taken.flow.value, taken.error
        )
        is_news = share.kept < 0.9
        flow = computed(share.flow, prior.flow, meter)
        flow = flow.marked(Status.FLOW_FROM_STATION_METER, is_news | is_untold)
        shared = Estimate(flow, prior.error * share.kept, prior.uncertainty * share.kept)
        is_told = ~is_untold | (shared.error < VAGUE * guess)
        return own.unless(meter.fresh & share.counts & is_told & ~self._drive.stopped, shared)


def _method(used: Used, wanted: Mask, fit: Fit, by_balance: Mask) -> Array:
    head, levels, power, discharge = (mask[wanted] for mask in used[:4])
    chances = fit.chances
    named = {
        Status.FLOW_WITHOUT_POWER: chances.power_wrong > SURE,
        Status.FLOW_WITHOUT_GAUGE: (chances.gauge_wrong > SURE) & head,
        Status.FLOW_OF_WORN_PUMP: (chances.worn > SURE) & head,
        Status.FLOW_PAST_RESISTANCE: chances.resistance > SURE,
        Status.FLOW_WITHOUT_LOSSES: chances.line_wrong > SURE,
        Status.FLOW_IN_DOUBT: fit.disagree,
        Status.FLOW_FROM_BALANCE: by_balance,
        Status.FLOW_FROM_LOSSES_TOO: discharge,
        Status.FLOW_FROM_CURVES: head & power,
        Status.FLOW_FROM_HEAD: head,
        Status.FLOW_FROM_LEVELS_TOO: levels & power,
        Status.FLOW_FROM_LEVELS: levels,
    }
    return np.select(list(named.values()), list(named), Status.FLOW_FROM_POWER)
