"""The losses, levels and pumps of `nasos calc surge`."""

from dataclasses import replace
from typing import TYPE_CHECKING

from analytics.calc.ranges import FLOW, HEAD, LEVEL, RESISTANCE, TEMPERATURE, Range
from nasos.commands.calc import mains
from nasos.commands.calc.inputs import Place, needed
from nasos.commands.calc.mains import Chosen
from plant.errors import NasosError
from plant.site import Main, Pipe, Unit

if TYPE_CHECKING:
    from analytics.calc.surge import SurgePump
    from analytics.transients.of_site import Setting

USUAL_ROUGHNESS = 0.0005


def with_losses(main: Main, resistance: float | None, place: Place) -> Main:
    from analytics.transients.of_site import diameter_of, length_of

    RESISTANCE.check(resistance=resistance)
    if resistance is not None and len(main.pipes) > 1:
        raise NasosError(f"--resistance: {main.name} has several pipes, each with its own.")
    if resistance is not None:
        return replace(main, resistance=resistance, pipes=())
    if place.station:
        return main
    return replace(main, pipes=(Pipe(length_of(main), diameter_of(main), USUAL_ROUGHNESS),))


def setting_of(
    chosen: Chosen, lower: float | None, lift: float, altitude: float | None, warmth: float | None
) -> "Setting":
    from analytics.transients.of_site import Setting

    LEVEL.check(lower_level=lower)
    Range(0, HEAD.high, "m").check(lift=lift)
    TEMPERATURE.check(temperature=warmth)
    place, profile = chosen.place, chosen.main.pipeline.profile
    axis = next((unit.axis_level for unit in chosen.units if unit.axis_level is not None), None)
    start = profile[0][1] if profile else axis
    lower = needed("--lower-level", lower, place.fixed("lower_level"), axis, start, 0.0)
    return Setting(
        lower_level=lower,
        upper_level=lower + lift,
        start_level=lower if start is None else start,
        air_pressure=chosen.air_pressure(altitude),
        temperature=place.temperature(warmth),
        sediment=place.sediment,
    )


def pumps_of(
    chosen: Chosen,
    setting: "Setting",
    flow: float | None,
    count: int | None,
    stopping: str | None,
    speed: float | None,
) -> "list[SurgePump]":
    from analytics.transients.of_site import surge_pump

    FLOW.check(flow=flow)
    if units := chosen.units:
        if count:
            raise NasosError("--pumps: with a --site, name them in --units.")
        keys = [unit.key for unit in units]
        if not set(stops := mains.listed(stopping) if stopping else keys) <= set(keys):
            raise NasosError(f"--stopping: choose among those that run, {', '.join(keys)}.")
    else:
        keys = [str(place) for place in range(1, (count or 1) + 1)]
        if stopping and stopping not in keys:
            raise NasosError(f"--stopping: give a number from 1 to {len(keys)}.")
        units, stops = [Unit("", key, key) for key in keys], keys[: int(stopping or len(keys))]
    if flow is None:
        duty = chosen.duty(setting.upper_level - setting.lower_level, speed)
        flows = [duty[key][0] for key in keys]
    else:
        flows = [flow / len(keys)] * len(keys)
    return [
        surge_pump(unit, setting, own, stops=unit.key in stops, speed=speed)
        for unit, own in zip(units, flows, strict=True)
        if own
    ]
