"""The forebay level below which a unit's cavitation warning would stand, as things are now."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytics import hydraulics, water
from analytics.alarms.pumps.cavitation import has_suction_curve
from analytics.calc.suction import MARGIN_SHARE
from analytics.curves import per_unit
from analytics.equipment import Equipment
from analytics.live import LiveState
from analytics.parallel import operating_points
from plant.language import say
from plant.quality import STALE, Status
from plant.site import Station, Unit

Duty = Literal["present", "expected"]


@dataclass(frozen=True)
class SafeLevel:
    level_m: float | None
    reason: str | None  # why there is no level
    basis: str | None = None  # a sentence on how it was found
    duty: Duty | None = None
    flow_m3s: float | None = None
    margin_m: float | None = None  # the cavitation margin that is left at this level
    reserve_m: float | None = None  # how far the forebay stands above it
    is_estimate: bool = False


class _Unknown(Exception):
    """Its text is the reason, in the spoken language."""


def lowest_safe_level(live: LiveState, station: Station, unit: Unit) -> SafeLevel:
    """A unit that runs is held at its present flow. One that stands is started in thought."""
    try:
        return _Now(live, station, unit).safe_level()
    except _Unknown as unknown:
        return SafeLevel(None, str(unknown))


class _Now:
    def __init__(self, live: LiveState, station: Station, unit: Unit) -> None:
        self._live, self._station, self._unit = live, station, unit
        self._level = self._fresh(station.key, "lower_level")
        self._temperature = water.TEMPERATURE.taken(live.number(f"{station.key}.water_temperature"))
        self._sediment = water.SEDIMENT.taken(live.number(f"{station.key}.sediment"))

    def safe_level(self) -> SafeLevel:
        if self._unit.model is None:
            raise _Unknown(say(Status.NO_MODEL.reason))
        return self._present() if self._known("operating") else self._expected()

    def _present(self) -> SafeLevel:
        path = self._unit.path
        required, flow = self._known("npsh_required"), self._known("delivery")
        margin = self._fresh(path, "cavitation_margin")
        # By the margin itself, so that the level holds whatever a suction gauge shows to be lost.
        onset = self._level - margin
        is_measured = self._live.reading(f"{path}.cavitation_margin").status is Status.GOOD
        if math.isnan(onset):
            onset, is_measured = self._onset(flow, required), False
        basis = say("At the present flow.")
        return self._found(onset, required, flow, "present", basis, not is_measured)

    def _expected(self) -> SafeLevel:
        lift = self._fresh(self._station.key, "static_lift")
        basis = say("At the flow expected if the unit were started now.")
        if math.isnan(lift):
            if self._station.design_lift is None:
                raise _Unknown(say("the static lift is not known, so neither is the flow"))
            lift = self._station.design_lift
            basis = say("At the flow expected at the design lift.")
        flow, required = self._if_started(lift)
        return self._found(self._onset(flow, required), required, flow, "expected", basis, True)

    def _if_started(self, lift: float) -> tuple[float, float]:
        """Its flow and NPSHr at rated speed, beside the units that now run on its main."""
        unit = self._unit
        others = [
            other
            for other in self._station.units.values()
            if unit.main and other.main == unit.main and self._fresh(other.path, "operating") == 1
        ]
        units = [unit, *others]
        equipment = Equipment([replace(self._station, units={u.key: u for u in units})])
        ratio = per_unit(self._fresh(u.path, "speed_ratio") for u in units)
        ratio[0] = equipment.rated_speed[0] / equipment.model_speed[0]
        angle = per_unit(self._fresh(u.path, "blade_angle") for u in units)
        usual_angle = per_unit(u.usual_blade_angle for u in units)
        pumps = equipment.curves.at(ratio, np.where(np.isnan(angle), usual_angle, angle))
        has_curve = np.isfinite(pumps.max_flow)
        point = operating_points(
            pumps,
            equipment.mains,
            lift=np.array(lift),
            resistance=equipment.own_resistance,
            viscosity=water.viscosity(self._temperature),
            solve=has_curve,
            known_flow=np.nan_to_num(per_unit(self._fresh(u.path, "delivery") for u in units)),
        )
        required = pumps.npsh_required(point.flow, equipment.suction.velocity_resistance)
        required = np.where(
            equipment.curves.has_npsh, required, equipment.rudnev_npsh(ratio, point.flow)
        )
        is_off = ~has_curve | point.too_high | point.too_low | point.unsteady | np.isnan(required)
        if is_off[0, 0]:
            raise _Unknown(say("if started now, the unit would run off the maker's curve"))
        return float(point.flow[0, 0]), float(required[0, 0])

    def _onset(self, flow: float, required: float) -> float:
        """The level at which no margin is left, by the stated loss of the suction line."""
        if self._unit.axis_level is None:
            raise _Unknown(say(Status.NO_AXIS_LEVEL.reason))
        density = water.density(self._temperature, self._sediment)
        at_the_axis = hydraulics.npsh_available(
            -self._unit.suction.resistance * flow**2,
            self._station.air_pressure,
            water.vapour_pressure(self._temperature),
            density,
        )
        return self._unit.axis_level + required - float(at_the_axis)

    def _found(
        self, onset: float, required: float, flow: float, duty: Duty, basis: str, is_estimate: bool
    ) -> SafeLevel:
        limit = self._live.site.pump_alarms.setting("cavitation", self._unit.path).limit
        margin = max(limit or 0.0, MARGIN_SHARE * required)
        level = onset + margin
        if not has_suction_curve(self._unit):
            basis += " " + say("The model has no suction curve, so this is a rough estimate.")
        reserve = None if math.isnan(self._level) else self._level - level
        return SafeLevel(level, None, basis, duty, flow, margin, reserve, is_estimate)

    def _known(self, signal: str) -> float:
        value = self._fresh(self._unit.path, signal)
        if math.isnan(value):
            raise _Unknown(self._live.reading(f"{self._unit.path}.{signal}").reason)
        return value

    def _fresh(self, owner: str, signal: str) -> float:
        place = self._live.site.tags.index.get(f"{owner}.{signal}", -1)
        return float(self._live.value[place]) if self._live.status[place] < STALE else math.nan
