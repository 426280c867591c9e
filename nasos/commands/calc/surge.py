"""`nasos calc surge`."""

import math
from dataclasses import replace
from typing import Annotated, Literal

import typer

from nasos.commands.calc import mains
from nasos.commands.calc.inputs import (
    Altitude,
    Lift,
    MainOption,
    Place,
    PlotOption,
    SiteOption,
    StationOption,
    Temperature,
    quantity,
)
from nasos.commands.calc.mains import Chosen, changed
from nasos.commands.calc.results import show
from nasos.commands.calc.surge_inputs import pumps_of, setting_of, with_losses
from nasos.commands.options import Format
from plant.errors import NasosError
from plant.units import Dimension

Event = Literal["trip", "pump-valve", "end-valve"]

TABLE_ROWS = 10
TITLES = {
    "trip": "Surge after a trip",
    "pump-valve": "Surge after the pumps' valves shut",
    "end-valve": "Surge after a valve at the far end shuts",
}

app = typer.Typer()


@app.command()
@mains.asking()
def surge(
    event: Annotated[Event, typer.Option(help="What stops the flow.")] = "trip",
    length: mains.Length = None,
    diameter: mains.Diameter = None,
    wall: mains.Wall = None,
    material: mains.MaterialName = None,
    modulus: mains.Modulus = None,
    wave_speed: mains.WaveSpeed = None,
    rating: mains.Rating = None,
    resistance: Annotated[
        float | None, quantity(Dimension.RESISTANCE, "Of the main. Default: a pipe of Δ 0.5 mm.")
    ] = None,
    profile: Annotated[
        str | None, typer.Option(help="Distances and levels, as in 0m:320m,400m:355m,900m:390m.")
    ] = None,
    lower_level: Annotated[float | None, quantity(Dimension.LENGTH, "Default: the axis's.")] = None,
    lift: Lift = None,
    flow: mains.Flow = None,
    pumps: Annotated[
        int | None, typer.Option(min=1, max=32, help="How many run, without a site. Default: 1.")
    ] = None,
    stopping: Annotated[
        str | None, typer.Option(help="Which units stop, or without a site how many. Default: all.")
    ] = None,
    speed: mains.Speed = None,
    inertia: mains.Inertia = None,
    gd2: mains.FlywheelMoment = None,
    efficiency: Annotated[
        float, quantity(Dimension.RATIO, "Of a pump without a curve. Default: 80%.")
    ] = 0.8,
    closing_time: mains.ClosingTime = 0.0,
    safe: Annotated[
        bool, typer.Option("--safe", help="Find the shortest closing time that is safe.")
    ] = False,
    valve_loss: Annotated[
        float, quantity(Dimension.LENGTH, "Across the open end valve. Default: a gate valve.")
    ] = 0.0,
    duration: Annotated[float | None, quantity(Dimension.TIME, "Of the run.")] = None,
    reaches: Annotated[int | None, typer.Option(min=2, max=1000, help="Of the grid.")] = None,
    altitude: Altitude = None,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    main: MainOption = None,
    units: mains.UnitKeys = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The highest and lowest pressure along a main, by the method of characteristics."""
    from analytics.calc import surge as runs
    from analytics.transients import of_site

    if (event == "trip" and (closing_time or safe)) or (event != "end-valve" and valve_loss):
        raise NasosError(f"--event {event} has no such valve. Give another --event.")
    if safe and closing_time:
        raise NasosError("give --closing-time or --safe, but not both.")
    if event == "end-valve" and stopping:
        raise NasosError("--stopping: with --event end-valve, no pump stops.")
    chosen = Chosen.of(place := Place.of(site, station), main, units)
    built = {"wall": wall, "modulus": modulus, "wave_speed": wave_speed, "rating": rating}
    line = mains.rebuilt(chosen.main, length, diameter, material, **built)
    line = with_losses(line, resistance, place)
    if profile:
        line = replace(line, pipeline=replace(line.pipeline, profile=mains.profile_of(profile)))
    chosen = replace(chosen, main=line)
    setting = setting_of(chosen, lower_level, place.lift(lift), altitude, temperature)
    inertia = mains.inertia_of(inertia, gd2)
    running = pumps_of(chosen, setting, flow, pumps, stopping, speed)
    running = [changed(pump, inertia=inertia, efficiency=efficiency) for pump in running]
    pipeline = of_site.surge_main(line, setting, total := sum(pump.flow for pump in running))
    if event == "trip":
        if any(pump.stops and not pump.speed and pump.inertia != 0 for pump in running):
            raise NasosError("give --speed, or --inertia 0kg*m2 for a pump that stops at once.")
        found = runs.pump_trip(main=pipeline, pumps=running, duration=duration, reaches=reaches)
    elif event == "pump-valve":
        found = runs.pump_valve_closure(
            main=pipeline,
            pumps=running,
            closing_time=None if safe else closing_time,
            duration=duration,
            reaches=reaches,
        )
    else:
        is_pumped = bool(chosen.units or pumps)
        found = runs.valve_closure(
            main=pipeline,
            flow=None if is_pumped else total,
            pumps=running if is_pumped else (),
            closing_time=None if safe else closing_time,
            valve_loss=valve_loss,
            duration=duration,
            reaches=reaches,
        )
    notes = of_site.thick_walls(line)
    if not line.pipeline.profile:
        notes.append("With no profile, the main is taken to rise evenly to the upper level.")
    if event == "trip" and any(unit.is_axial for unit in chosen.units):
        notes.append("This takes a check valve. For an axial unit without one, see axial-trip.")
    found = replace(found, notes=[*found.notes[:-1], *notes, found.notes[-1]])
    title = f"{TITLES[event]}, from {total:.3g} m³/s"
    if plot:
        from nasos.commands.calc.transient_plots import draw_surge

        draw_surge(plot, title, found, pipeline, at_far_end=event == "end-valve")
    if format == "table":
        every, telling = (
            math.ceil(found.reaches / TABLE_ROWS),
            (found.highest_at_m, found.lowest_at_m),
        )
        rows = {*found.envelope[::every], found.envelope[-1]}
        rows |= {node for node in found.envelope if node.distance_m in telling}
        found = replace(found, envelope=sorted(rows, key=lambda node: node.distance_m))
    show(title, found, format)
