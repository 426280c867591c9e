"""The water's side of each unit: its flow and its heads, from the best signals that it has."""

from functools import cached_property

import numpy as np

from analytics import hydraulics, water
from analytics.columns import Column, computed
from analytics.curves import Pumps
from analytics.drive import Drive
from analytics.flow_estimate import contradicts, fit_flow
from analytics.parallel import operating_points
from analytics.readings import Readings
from plant.pumps import CATALOGUE_DENSITY
from plant.quality import Status
from plant.samples import Array, Mask

OPEN_VALVE = 0.9


class DutyPoint:
    def __init__(self, readings: Readings, drive: Drive) -> None:
        self._readings, self._drive = readings, drive
        self._equipment = readings.equipment

    @cached_property
    def _blade_angle(self) -> Column:
        equipment, sensor = self._equipment, self._readings.unit("blade_angle")
        is_set = sensor.has(Status.NOT_MEASURED) & np.isfinite(equipment.blade_angle)
        as_set = Column(equipment.blade_angle, np.zeros((1, 1), np.uint16))
        return sensor.unless(is_set | ~equipment.curves.has_blades, as_set)

    @cached_property
    def pumps(self) -> Pumps:
        return self._equipment.curves.at(self._drive.speed_ratio.value, self._blade_angle.value)

    @cached_property
    def setting(self) -> Column:
        """The best-efficiency flow, with the quality of all that selects the unit's curve."""
        inputs = self._drive.speed_ratio, self._blade_angle
        return computed(self.pumps.best_flow, *inputs, failure=Status.OFF_CURVE)

    @cached_property
    def flow_estimate(self) -> Column:
        metered = self._readings.unit("flow").fresh
        return self._stand_in.unless(metered, self._estimate(metered, self.delivery))

    @cached_property
    def _stand_in(self) -> Column:
        """The estimate only where no meter gives the flow. Reports need no more than this."""
        meter = self._readings.unit("flow")
        return self._estimate(~meter.fresh, meter)

    @cached_property
    def delivery(self) -> Column:
        meter = self._readings.unit("flow")
        is_real = meter.fresh & (np.abs(meter.value) > self._equipment.trickle)
        zero = computed(0.0, self._drive.operating)
        return meter.otherwise(self._stand_in).unless(self._drive.stopped & ~is_real, zero)

    @cached_property
    def forward_flow(self) -> Column:
        """The delivery, less the noise below zero of a meter behind a shut valve."""
        flow = self.delivery.value
        is_noise = (flow < 0) & (flow > -self._equipment.trickle)
        return Column(np.where(is_noise, 0.0, flow), self.delivery.code)

    @cached_property
    def head(self) -> Column:
        equipment, flow = self._equipment, self.delivery
        base, per_flow_squared, by_level = self._gauge_head
        by_gauges = self._plus_flow_term(base, per_flow_squared, optional=~by_level)
        lift = self._open_lift
        total = equipment.mains.total(flow).rows(equipment.mains.of_row)
        losses = equipment.losses(flow.value, total.value, self._readings.viscosity)
        by_levels = computed(lift.value + losses, lift, flow, total).marked(Status.FROM_LEVELS)
        return self._drive.while_running(by_gauges.otherwise(by_levels))

    @cached_property
    def npsh_available(self) -> Column:
        readings, suction = self._readings, self._equipment.suction
        by_gauge = self._plus_flow_term(self._suction_gauge, suction.velocity_resistance, True)
        by_level = self._plus_flow_term(self._submergence, -suction.resistance, False)
        inlet, density = by_gauge.otherwise(by_level), readings.density
        vapour = water.vapour_pressure(readings.temperature.value)
        air = self._equipment.air_pressure
        available = hydraulics.npsh_available(inlet.value, air, vapour, density.value)
        return self._drive.while_running(computed(available, inlet, density))

    def _gauge(self, signal: str, height: Array) -> Column:
        """The head at a gauge, above the axis and without the velocity head."""
        pressure, density = self._readings.unit(signal), self._readings.density
        head = hydraulics.pressure_head(pressure.value, density.value) + height
        return computed(head, pressure, density)

    @cached_property
    def _suction_gauge(self) -> Column:
        return self._gauge("suction_pressure", self._equipment.suction.gauge_height)

    @cached_property
    def _submergence(self) -> Column:
        level = self._readings.at_units(self._readings.station("lower_level"))
        axis = Column.given(self._equipment.axis_level, Status.NO_AXIS_LEVEL)
        return computed(level.value - axis.value, level, axis).marked(Status.FROM_LEVELS)

    @cached_property
    def _open_lift(self) -> Column:
        """The static lift, where the known losses are all that stands between it and the head."""
        lift = self._readings.at_units(self._readings.static_lift)
        return lift.marked(
            Status.THROTTLED, self._readings.unit("valve_position").value < OPEN_VALVE
        )

    @cached_property
    def _gauge_head(self) -> tuple[Column, Array, Mask]:
        """The head as a + b·Q², and where the lower level stands in for the suction gauge."""
        equipment = self._equipment
        outlet = self._gauge("discharge_pressure", equipment.discharge.gauge_height)
        gauge = self._suction_gauge
        inlet = gauge.otherwise(self._submergence)
        by_level = np.not_equal(inlet.code, gauge.code)
        from_level = equipment.discharge.velocity_resistance + equipment.suction.resistance
        per_flow_squared = np.where(by_level, from_level, equipment.velocity_gain)
        return computed(outlet.value - inlet.value, outlet, inlet), per_flow_squared, by_level

    def _plus_flow_term(
        self, base: Column, per_flow_squared: Array, optional: Mask | bool
    ) -> Column:
        """An `optional` term is a velocity head, small enough to drop if the flow is unknown."""
        flow = self.delivery
        whole = computed(base.value + per_flow_squared * flow.value**2, base, flow)
        without = whole.otherwise(base.marked(Status.NO_VELOCITY_HEAD))
        return whole.unless(np.asarray(optional), without).unless(per_flow_squared == 0, base)

    def _estimate(self, wanted: Mask, neighbours: Column) -> Column:
        """Valid where `wanted`. The units outside it add their `neighbours` flow to the main."""
        from_curves = self._flow_from_curves(wanted)
        known = self._drive.zero_when_stopped(neighbours.otherwise(from_curves))
        from_levels = self._flow_from_levels(wanted & ~from_curves.fresh, from_curves, known)
        return self._drive.zero_when_stopped(from_curves.otherwise(from_levels))

    @cached_property
    def _catalogue_power(self) -> Column:
        """The shaft power, as it would be with the catalogue's water."""
        shaft, density = self._drive.shaft_power, self._readings.density
        power = computed(shaft.value * CATALOGUE_DENSITY / density.value, shaft, density)
        return power.marked(Status.NO_EFFICIENCY_CURVE, ~self._equipment.curves.has_efficiency)

    def _flow_from_curves(self, wanted: Mask) -> Column:
        (head, per_flow_squared, _), power = self._gauge_head, self._catalogue_power
        # A stale clue is used only when there is no fresh one.
        use_head = head.fresh | (head.usable & ~power.fresh)
        use_power = power.fresh | (power.usable & ~head.fresh)
        wanted = wanted & (use_head | use_power) & self.setting.usable
        flow = np.full(wanted.shape, np.nan)
        too_flat, off_curve, misfit = faults = np.zeros((3, *wanted.shape), bool)
        if wanted.any():
            fit = fit_flow(
                self.pumps.only(wanted),
                np.where(use_head, head.value, np.nan)[wanted],
                per_flow_squared[wanted],
                np.where(use_power, power.value, np.nan)[wanted],
            )
            flow[wanted], faults[:, wanted] = fit.flow, (fit.too_flat, fit.off_curve, fit.misfit)
        clues = head.otherwise(power).unless(use_head & use_power, computed(0.0, head, power))
        return (
            computed(flow, clues, self.setting)
            .marked(Status.FLOW_FROM_POWER, use_power)
            .marked(Status.FLOW_FROM_HEAD, use_head)
            .marked(Status.FLOW_FROM_CURVES, use_head & use_power)
            .marked(Status.FLAT_CURVE, too_flat)
            .marked(Status.MISFIT, misfit)
            .marked(Status.OFF_CURVE, off_curve)
        )

    def _flow_from_levels(self, wanted: Mask, from_curves: Column, known: Column) -> Column:
        """Where the pump's curve meets the system's, given what its neighbours deliver."""
        equipment, lift = self._equipment, self._open_lift
        # A gauge that shows a head off the curve, or on its flat part, overrules the pipes.
        gauge_head = self._gauge_head[0]
        own = computed(0.0, lift, self.setting).unless(gauge_head.fresh, from_curves)
        solve = wanted & own.usable
        if not solve.any():
            return own.marked(Status.UNDEFINED)
        inputs = equipment.mains.total(known.unless(solve, own)).rows(equipment.mains.of_row)
        points = operating_points(
            self.pumps,
            equipment.mains,
            lift=lift.value,
            resistance=equipment.own_resistance,
            viscosity=self._readings.viscosity,
            solve=solve & inputs.usable,
            known_flow=np.nan_to_num(known.value),
        )
        power = self._catalogue_power
        off_curve = points.too_low | (points.too_high & (self.pumps.min_flow > 0))
        return (
            computed(np.where(solve, points.flow, np.nan), own, inputs)
            .marked(Status.FLOW_FROM_LEVELS)
            .marked(Status.FLAT_CURVE, points.unsteady)
            .marked(Status.MISFIT, power.fresh & contradicts(self.pumps, points.flow, power.value))
            .marked(Status.OFF_CURVE, equipment.mains.shared_sum(off_curve.astype(float)) > 0)
        )
