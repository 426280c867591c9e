"""A frame as the pump alarms read it: by signal, with a row for each unit or each station."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from analytics import hydraulics
from analytics.alarms.frame import Frame
from analytics.alarms.phase import Phase
from analytics.alarms.pumps.pace import Pace
from analytics.curves import Pumps, per_unit
from analytics.equipment import Equipment
from plant.pumps import CATALOGUE_DENSITY
from plant.quality import Status
from plant.samples import Array, Indices, Mask, Statuses
from plant.site import Site, Unit

T = TypeVar("T")

# Shares of the best-efficiency flow.
DELIVERING = 0.3  # a meter that shows this much proves that the pump works
LEAST_DOUBT = 0.05  # of any estimate
SLACK = 0.1  # for a meter's own error
WEAR = 0.5  # a meter further than this below the estimate is more likely wrong than the pump worn

USUAL_EFFICIENCY = 0.8  # of a pump whose curve gives none


class Lookout:
    """What lasts from frame to frame: the equipment, the places of signals, and memories."""

    def __init__(self, site: Site, equipment: Equipment, pace: Pace) -> None:
        self._site, self.equipment, self.pace = site, equipment, pace
        self._kept: dict[object, Any] = {}

    def kept(self, name: object, make: Callable[[], T]) -> T:
        if name not in self._kept:
            self._kept[name] = make()
        found: T = self._kept[name]
        return found

    def places(self, signal: str, of_unit: bool = True) -> Indices:
        def find() -> Indices:
            owners = [u.path for u in self.equipment.units] if of_unit else self._site.stations
            return self._site.tags.places(f"{owner}.{signal}" for owner in owners)

        return self.kept((signal, of_unit), find)

    def each(self, figure: Callable[[Unit], float | None]) -> Array:
        """A figure of each unit, worked out once."""
        return self.kept(figure.__code__, lambda: per_unit(map(figure, self.equipment.units)))


class View:
    """Readings are NaN where they are stale or worse. Each is fetched once for all alarms."""

    def __init__(self, lookout: Lookout, frame: Frame, phase: Phase) -> None:
        self.frame, self.phase, self.times = frame, phase, frame.times
        self.equipment, self.kept, self.each = lookout.equipment, lookout.kept, lookout.each
        self.pace, self._places = lookout.pace, lookout.places
        self._read: dict[str, Array] = {}

    def __getitem__(self, signal: str) -> Array:
        if signal not in self._read:
            self._read[signal] = self.frame.fresh(self._places(signal))
            if signal == "flow" and (meters := self.equipment.meters).fitted.any():
                is_read = np.isfinite(meters.flow(self["meter_differential"], CATALOGUE_DENSITY))
                self._read[signal] = np.where(is_read, self["delivery"], self._read[signal])
        return self._read[signal]

    def status(self, signal: str) -> Statuses:
        return self.frame.status[self._places(signal)]

    def lacks(self, signal: str) -> Mask:
        return self._places(signal)[:, None] < 0

    def station(self, signal: str) -> Array:
        return self.frame.fresh(self._places(signal, of_unit=False))

    def around(self, signal: str, if_lacking: float = np.nan) -> Array:
        """A station's signal at each of its units."""
        lacks = self._places(signal, of_unit=False)[:, None] < 0
        return np.where(lacks, if_lacking, self.station(signal))[self.equipment.by_station.of_row]

    def steady(self, excess: Array) -> Array:
        """For an alarm that only a unit in steady work can have."""
        return np.where(self._idle, -np.inf, excess)

    @cached_property
    def _idle(self) -> Mask:
        return self.phase.idle | (self.unpowered & ~self.pumping)

    @cached_property
    def drawn(self) -> Array:
        """The power, or else the current, as a multiple of what a stopped unit may draw."""
        by_power = np.abs(self["power"]) / self.equipment.idle_power
        by_current = self["current"] / self.equipment.idle_current
        return np.where(self.lacks("power"), by_current, by_power)

    @cached_property
    def unpowered(self) -> Mask:
        """A drive at low speed draws next to nothing, and runs all the same."""
        is_slowed = (self["speed_ratio"] < 0.5) & (self.each(lambda u: u.drive_efficiency) > 0)
        return np.asarray((self.drawn <= 1) & ~is_slowed)

    @cached_property
    def pumping(self) -> Mask:
        """Its own meter, or a speed that is measured at the shaft, shows that the unit works."""
        turns = self["speed"] > 0.5 * self.equipment.rated_speed
        return np.asarray(
            (self["flow"] > DELIVERING * self.rated_flow)
            | (turns & ~self.equipment.has_fixed_speed)
        )

    @cached_property
    def rated_flow(self) -> Array:
        """The best-efficiency flow at full speed; without a model, a guess from the pipe."""
        return 20 * self.equipment.trickle

    @cached_property
    def pumps(self) -> Pumps:
        angle = np.where(self.lacks("blade_angle"), self.equipment.blade_angle, self["blade_angle"])
        return self.equipment.curves.at(self["speed_ratio"], angle)

    @cached_property
    def best_head(self) -> Array:
        return self.pumps.head(self.pumps.best_flow)

    @cached_property
    def best_power(self) -> Array:
        water = hydraulics.hydraulic_power(self.pumps.best_flow, self.best_head, CATALOGUE_DENSITY)
        return water / np.nan_to_num(self.pumps.best_efficiency, nan=USUAL_EFFICIENCY)

    @cached_property
    def gauge_head(self) -> Array:
        """The head, where it does not come from the levels and the pipe losses alone."""
        has_inlet = np.isfinite(self["suction_pressure"]) | np.isfinite(self.submergence)
        return np.where(has_inlet & np.isfinite(self["discharge_pressure"]), self["head"], np.nan)

    @cached_property
    def submergence(self) -> Array:
        return self.around("lower_level") - self.equipment.axis_level

    @cached_property
    def estimate_doubt(self) -> Array:
        return np.fmax(self["flow_uncertainty"], LEAST_DOUBT * self.pumps.best_flow) * np.where(
            self["flow_estimate"] == 0, 0.0, 1.0
        )

    @cached_property
    def meter_gap(self) -> Array:
        """The meter less the estimate, as a share of the best-efficiency flow.

        It takes a gauge or the power: the levels know nothing of a valve or a blockage, and the
        station's meter has a check of its own.
        """
        gap = (self["flow"] - self["flow_estimate"]) / self.pumps.best_flow
        return np.where(np.isnan(self.gauge_head) & np.isnan(self["shaft_power"]), np.nan, gap)

    @cached_property
    def most_shortfall(self) -> Array:
        """By how much a sound meter may fall short: little, if the pipes bear the curves out."""
        all_agree = self.status("flow_estimate") == Status.FLOW_FROM_LOSSES_TOO
        return np.where(all_agree, self.estimate_doubt / self.pumps.best_flow + SLACK, WEAR)

    @cached_property
    def flow(self) -> Array:
        """The delivery, unless it is that of a meter which head and power belie."""
        return np.where(self.meter_gap < -self.most_shortfall, np.nan, self["delivery"])

    @cached_property
    def doubt(self) -> Array:
        """How far the true flow may lie from the delivery."""
        is_estimate = np.isnan(self["flow"]) & np.isfinite(self["delivery"])
        if not is_estimate.any():
            return np.zeros(is_estimate.shape)
        return np.where(is_estimate, self.estimate_doubt, 0.0)
