"""A station's duty just before a trip, and which units stopped with it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from analytics.columns import Column
from analytics.record import Record
from analytics.replay import Replay, Stretch
from analytics.transients.finding import driven
from analytics.transients.gauges import STEADY
from analytics.transients.of_site import Lacking, Setting, units_beside
from analytics.water import SEDIMENT, TEMPERATURE
from plant.samples import Array, Series
from plant.site import Site, Station, Unit
from plant.surge import KeptTrip

TOGETHER = 10.0  # seconds within which another unit's stop is part of the same event


@dataclass(frozen=True)
class Running:
    """None marks what is not known."""

    unit: Unit
    flow: float | None
    head: float | None
    speed: float | None
    blade_angle: float | None
    stops: bool


class Before:
    def __init__(
        self,
        site: Site,
        station: Station,
        record: Record,
        trip: KeptTrip,
        samples: Mapping[str, Series],
    ) -> None:
        self._station, self._unit = station, station.units[trip.unit]
        replay = Replay(site, station, record)
        inputs = {name: samples[name] for name in replay.names if name in samples}
        cuts = trip.time - np.array([*STEADY, 0, -TOGETHER])
        # Apart, so that flows are estimated only for the time before.
        self._stretches = list(replay.over(inputs, cuts[0], trip.time, cuts))
        stretches = [*self._stretches, *replay.over(inputs, trip.time, trip.end, cuts)]
        times = np.concatenate([stretch.start for stretch in stretches])
        states = np.hstack([driven(stretch) for stretch in stretches])
        rows = {key: row for row, key in enumerate(station.units)}
        ran = (states[rows[trip.unit]] == 1) & (times < trip.time)
        steady = ran & (times < cuts[1])
        # The last few, so that a unit which started a moment earlier counts as running.
        chosen = np.flatnonzero(steady if steady.any() else ran)
        self._moments = chosen[times[chosen] >= times[chosen[-1]] - 5] if len(chosen) else chosen
        self.running: list[Running] = []
        self.unknown: list[Unit] = []  # whether they ran
        self.restart = math.inf  # of any unit on the main
        for unit in units_beside(station, self._unit):
            state = states[row := rows[unit.key]]
            known_times, known = times[~np.isnan(state)], state[~np.isnan(state)]
            starts = known_times[1:][np.diff(known) > 0]
            self.restart = min([self.restart, *starts[starts > trip.time]])
            was = state[self._moments[-1]] if len(self._moments) else np.nan
            if unit is self._unit or was == 1:
                soon = state[(times >= cuts[1]) & (times < cuts[3])]
                stops = unit is self._unit or trip.cause == "blackout" or bool((soon == 0).any())
                self.running.append(self._running(unit, row, stops))
            elif np.isnan(was):
                self.unknown.append(unit)

    def setting(self) -> tuple[Setting, bool]:
        """Also whether both levels were known. Else the design lift stands in."""
        station, unit = self._station, self._unit

        def measured(signal: str) -> float | None:
            return self._usual(lambda stretch: stretch.readings.station(signal), 0)

        signals = "lower_level", "upper_level", "water_temperature", "sediment"
        lower, upper, temperature, sediment = map(measured, signals)
        profile = unit.main.pipeline.profile if unit.main else ()
        start = profile[0][1] if profile else unit.axis_level
        is_known = lower is not None and upper is not None
        if lower is None or upper is None:
            if (lift := station.design_lift) is None:
                raise Lacking("design_lift")
            if lower is None:
                lower = next(z for z in (unit.axis_level, start, 0.0) if z is not None)
                lower = lower if upper is None else upper - lift
            upper = lower + lift
        water = TEMPERATURE.taken(temperature), SEDIMENT.taken(sediment)
        start = lower if start is None else start
        return Setting(lower, upper, start, station.air_pressure, *water), is_known

    def _running(self, unit: Unit, row: int, stops: bool) -> Running:
        def derived(signal: str) -> float | None:
            return self._usual(lambda stretch: stretch.derived.unit(signal), row)

        ratio = derived("speed_ratio")
        return Running(
            unit=unit,
            flow=derived("delivery"),
            head=derived("head"),
            speed=ratio * unit.model.speed if ratio and unit.model else None,
            blade_angle=self._usual(lambda stretch: stretch.readings.unit("blade_angle"), row),
            stops=stops,
        )

    def _usual(self, column: Callable[[Stretch], Column], row: int) -> float | None:
        values: Array = np.concatenate([column(one).value[row] for one in self._stretches])
        known = values[self._moments][np.isfinite(values[self._moments])]
        return float(np.median(known)) if len(known) else None
