"""The topics of `nasos calc` on transients."""

import math
from dataclasses import replace
from typing import Annotated

import typer

from analytics.calc.ranges import FLOW, HEAD, POWER, SPEED, TEMPERATURE, Range
from analytics.calc.rotors import ESTIMATED, usual_inertia
from nasos.commands.calc import mains, surge
from nasos.commands.calc.inputs import (
    Altitude,
    Lift,
    MainOption,
    Place,
    PlotOption,
    SiteOption,
    StationOption,
    Temperature,
    UnitOption,
    needed,
    number,
    quantity,
)
from nasos.commands.calc.mains import Chosen, changed
from nasos.commands.calc.results import show
from nasos.commands.options import Format
from plant.errors import NasosError
from plant.site import Main, Unit
from plant.surge import MATERIALS
from plant.units import Dimension

app = typer.Typer()
app.add_typer(surge.app)


@app.command()
@mains.asking()
def water_hammer(
    length: mains.Length = None,
    diameter: mains.Diameter = None,
    wall: mains.Wall = None,
    material: mains.MaterialName = None,
    modulus: mains.Modulus = None,
    wave_speed: mains.WaveSpeed = None,
    velocity: Annotated[float | None, quantity(Dimension.VELOCITY, "Or give --flow.")] = None,
    flow: mains.Flow = None,
    lift: Lift = None,
    closing_time: mains.ClosingTime = 0.0,
    rating: mains.Rating = None,
    stress: Annotated[float | None, quantity(Dimension.PRESSURE, "Allowed in the wall.")] = None,
    altitude: Altitude = None,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    main: MainOption = None,
    units: mains.UnitKeys = None,
    format: Format = "table",
) -> None:
    """Water hammer by the handbooks' formulas, with the safe closing time and the wall."""
    from analytics.calc import water_hammer as formulas
    from analytics.transients import of_site

    chosen = Chosen.of(place := Place.of(site, station), main, units)
    built = {"wall": wall, "modulus": modulus, "wave_speed": wave_speed, "rating": rating}
    line = mains.rebuilt(chosen.main, length, diameter, material, **built)
    TEMPERATURE.check(temperature=temperature)
    length, diameter = of_site.length_of(line), of_site.diameter_of(line)
    speed, sections = 2 * length / of_site.phase_of(line), of_site.sections_of(line)
    if lift is None and place.station:
        lift = place.station.design_lift
    if velocity is not None and flow is not None:
        raise NasosError("give --velocity or --flow, but not both.")
    if velocity is None:
        if flow is None:
            needed("--velocity or --flow", place.station, key="pump models")
            flow = sum(own for own, _ in replace(chosen, main=line).duty(place.lift(lift)).values())
        FLOW.check(flow=flow)
        velocity = flow / (math.pi * diameter**2 / 4)
    if lift is None and (closing_time or rating is not None or stress is not None):
        raise NasosError("give --lift, or a --site with design_lift.")
    if stress is None and len(kinds := {section.material for section in sections}) == 1:
        stress = next((MATERIALS[kind].allowed_stress for kind in kinds if kind), None)
    found = formulas.water_hammer(
        length=length,
        diameter=diameter,
        wave_speed=wave_speed or speed,
        velocity=velocity,
        static_head=lift,
        closing_time=closing_time,
        rating=min((s.rating for s in sections if s.rating is not None), default=None),
        allowed_stress=stress,
        vapour_head=formulas.vapour_head(
            chosen.air_pressure(altitude), place.temperature(temperature)
        ),
    )
    notes = of_site.thick_walls(line)
    if len(sections) > 1:
        notes.append(
            f"Its pipes are taken as one of {1000 * diameter:.0f} mm, at the least rating."
        )
    show("Water hammer", replace(found, notes=notes + found.notes), format)


@app.command()
@mains.asking()
def axial_trip(
    flow: mains.Flow = None,
    head: Annotated[float | None, quantity(Dimension.LENGTH, "The pump's, before.")] = None,
    lift: Lift = None,
    length: mains.Length = None,
    diameter: mains.Diameter = None,
    area: Annotated[float | None, quantity(Dimension.AREA, "In place of --diameter.")] = None,
    slope: Annotated[float | None, number("The main's sine. Default: its rise per length.")] = None,
    speed: mains.Speed = None,
    power: Annotated[float | None, quantity(Dimension.POWER, "The motor's rating.")] = None,
    inertia: mains.Inertia = None,
    gd2: mains.FlywheelMoment = None,
    rotor_time: Annotated[float | None, quantity(Dimension.TIME, "T_a, if it is known.")] = None,
    water_time: Annotated[float | None, quantity(Dimension.TIME, "T_b, if it is known.")] = None,
    site: SiteOption = None,
    station: StationOption = None,
    unit: UnitOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The head and the reverse speed of an axial unit that loses its power."""
    from analytics.calc.axial_trip import AREA, ROWS
    from analytics.transients import of_site

    place = Place.of(site, station)
    own, lift = place.unit(unit) or Unit("", "", ""), place.lift(lift)
    if own.model and not own.is_axial and own.model.kind != "mixed":
        raise NasosError(f'{own.path} is a {own.model.kind} pump. See "nasos calc surge".')
    if area is not None and diameter is not None:
        raise NasosError("give --area or --diameter, but not both.")
    AREA.check(area=area)
    SPEED.check(speed=speed)
    POWER.check(power=power)
    diameter = diameter if area is None else math.sqrt(4 * area / math.pi)
    line = mains.rebuilt(own.main or Main("the main"), length, diameter)
    motor = changed(own.motor, speed=speed, rated_power=power)
    rotor = changed(own.rotor, inertia=mains.inertia_of(inertia, gd2))
    own = replace(own, main=line, motor=motor, rotor=rotor)
    if flow is None or head is None:
        needed("--flow and --head", own.model, key="the unit's model")
        by_curve = Chosen(place, line, [own]).duty(lift)[own.key]
        flow, head = needed("--flow", flow, by_curve[0]), needed("--head", head, by_curve[1])
    FLOW.check(flow=flow)
    HEAD.check(head=head)
    Range(0.05 * head, head, "m").check(lift=lift)
    given = {"slope_sine": slope, "rotor_time": rotor_time, "water_time": water_time}
    found = of_site.axial_trip_of(own, flow, head, lift, rows=ROWS, **given)
    if rotor_time is None and own.rotor.inertia is None:
        rated = needed("--speed", of_site.rated_speed(own))
        usual = usual_inertia(speed=rated, power=of_site.rated_power(own, flow, head))
        found = replace(found, notes=[ESTIMATED.format(usual), *found.notes])
    title = f"Trip of an axial unit, from {flow:.3g} m³/s at {head:.3g} m"
    if plot:
        from nasos.commands.calc.transient_plots import draw_axial_trip

        fine = of_site.axial_trip_of(own, flow, head, lift, rows=101, **given)
        draw_axial_trip(plot, title, fine, head)
    show(title, found, format)
