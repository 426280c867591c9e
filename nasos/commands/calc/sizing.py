"""The topics of `nasos calc` on choosing a station's units, and on its season."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from analytics import water
from analytics.calc import sizing
from analytics.calc.schedule import Period
from nasos.commands.calc.inputs import (
    Lift,
    Place,
    PlotOption,
    Price,
    SiteOption,
    StationOption,
    Temperature,
    UnitOption,
    given,
    needed,
    number,
    quantity,
)
from nasos.commands.calc.results import show
from nasos.commands.calc.schedules import ScheduleOption, scheduled
from nasos.commands.calc.season_plots import draw_demand, draw_season
from nasos.commands.options import Format, load
from plant.errors import NasosError
from plant.motors import efficiency_at
from plant.site import Station, Unit
from plant.units import Dimension

app = typer.Typer()


@app.command()
def design_duty(
    schedule: ScheduleOption = None,
    lift: Lift = None,
    loss: Annotated[
        float | None, quantity(Dimension.LENGTH, "In the pipes. Default: the station's.")
    ] = None,
    length: Annotated[float | None, quantity(Dimension.LENGTH, "Or the main's length.")] = None,
    working_units: Annotated[int | None, typer.Option(help="If their number is settled.")] = None,
    site: SiteOption = None,
    station: StationOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The design head and flow, and the number of units, from a demand schedule."""
    place = Place.of(site, station)
    periods = _demand(place, schedule, lift, 0.0)
    if loss is None and length is None:
        own = needed("--loss or --length", place.station, key="the station's pipes")
        loss = _mean_loss(own, max(period.flow for period in periods), place.temperature())
    found = sizing.design_duty(periods, loss=loss, length=length, working_units=working_units)
    if plot:
        draw_demand(plot, periods, found)
    show("Design duty", found, format)


@app.command()
def rank_pumps(
    flow: Annotated[float, quantity(Dimension.FLOW, "Of one pump.")],
    head: Annotated[float, quantity(Dimension.LENGTH, "The lift with the losses.")],
    site: Annotated[Path, typer.Option(help="The site file whose pump models are ranked.")],
    station: Annotated[str | None, typer.Option(help="For its water.")] = None,
    temperature: Temperature = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """A site's pump models, by how well each does a duty."""
    from analytics.calc import selection
    from nasos.commands.calc.pump_plots import draw_ranking

    loaded = load(site)
    if station is None and len(loaded.stations) == 1:
        (station,) = loaded.stations
    place = Place(loaded, loaded.station(station) if station else None)
    found = selection.rank_pumps(
        loaded.pump_models.values(),
        flow=flow,
        head=head,
        temperature=place.temperature(temperature),
        sediment=place.sediment,
    )
    title = f"Pump models for {flow:.4g} m3/s at {head:.4g} m"
    if plot:
        draw_ranking(plot, title, found)
    show(title, found, format)


@app.command()
def motor_power(
    shaft_power: Annotated[float | None, quantity(Dimension.POWER, "The pump's greatest.")] = None,
    flow: Annotated[float | None, quantity(Dimension.FLOW, "Or the duty's flow...")] = None,
    head: Annotated[float | None, quantity(Dimension.LENGTH, "...its head...")] = None,
    efficiency: Annotated[float | None, quantity(Dimension.RATIO, "...and efficiency.")] = None,
    lift: Annotated[
        list[float] | None,
        quantity(Dimension.LENGTH, "For a unit: its least and greatest. Default: the design lift."),
    ] = None,
    density: Annotated[float | None, quantity(Dimension.DENSITY, "Default: the water's.")] = None,
    transmission: Annotated[
        float, quantity(Dimension.RATIO, "Its efficiency. Default: 100%.")
    ] = 1.0,
    reserve: Annotated[float | None, number("Default: 1.3 to 1.05, by the power.")] = None,
    air_temperature: Annotated[
        float | None, quantity(Dimension.TEMPERATURE, "The hottest. Default: 35degC.")
    ] = None,
    synchronous: Annotated[bool, typer.Option("--synchronous", help="The motor is.")] = False,
    motor_efficiency: Annotated[float | None, quantity(Dimension.RATIO, "For its input.")] = None,
    site: SiteOption = None,
    station: StationOption = None,
    unit: UnitOption = None,
    format: Format = "table",
) -> None:
    """The rating of the motor that a pump needs."""
    from analytics.calc import motor

    place = Place.of(site, station)
    own = place.unit(unit)
    inputs = given(shaft_power=shaft_power, flow=flow, head=head, efficiency=efficiency)
    clean = float(water.density(place.temperature(), place.sediment))
    if own and not inputs:
        greatest = max(_greatest_power(place, own, one) for one in lift or [place.lift()])
        inputs["shaft_power"] = greatest * (density or clean) / clean
    inputs |= given(air_temperature=place.fixed("air_temperature"))
    if own:
        inputs |= given(rated_power=own.motor.rated_power)
    inputs |= given(air_temperature=air_temperature, motor_efficiency=motor_efficiency)
    found = motor.motor_power(
        **inputs,
        density=needed("--density", density, clean),
        transmission=transmission,
        reserve=reserve,
        synchronous=synchronous or bool(own and own.motor.is_synchronous),
    )
    if own and motor_efficiency is None:
        load_kw = found.shaft_power_kw / transmission
        stated = efficiency_at(own.motor, 1000 * load_kw)
        found = replace(found, input_power_kw=stated and load_kw / stated)
    show("Motor power" + (f" of {own.path}" if own else ""), found, format)


@app.command()
def season_plan(
    schedule: ScheduleOption = None,
    lift: Lift = None,
    price: Price = None,
    own_needs: Annotated[
        float | None, quantity(Dimension.RATIO, "Default: the station's, or 2%.")
    ] = None,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The units, hours, water, energy and cost of each period of a season."""
    from analytics.calc import season

    place = Place.of(site, station)
    own = needed("--site, for the station's units", place.station)
    periods = _demand(place, schedule, lift, price)
    found = season.season_plan(
        own,
        periods,
        own_needs=needed("", own_needs, own.accounting.own_needs, season.USUAL_OWN_NEEDS),
        temperature=place.temperature(temperature),
        sediment=place.sediment,
    )
    title = f"Water and energy plan of {own.key}"
    if plot:
        draw_season(plot, title, periods, found)
    show(title, found, format)


def _demand(
    place: Place, path: Path | None, lift: float | None, price: float | None
) -> list[Period]:
    design = place.station.design_lift if place.station else None
    periods = scheduled(place, path, design if lift is None else lift, price)
    needed('--lift or a column "lift"', *(period.lift for period in periods), key="design_lift")
    return periods


def _mean_loss(station: Station, flow: float, temperature: float) -> float:
    """With the flow shared evenly among all the units that the station has now."""
    from analytics.equipment import Equipment

    if not station.units:
        raise NasosError(f"give --loss or --length: {station.key} has no units.")
    equipment, each = (
        Equipment([station]),
        np.full((len(station.units), 1), flow / len(station.units)),
    )
    in_mains = equipment.mains.shared_sum(each)
    return float(equipment.losses(each, in_mains, water.viscosity(temperature)).mean())


def _greatest_power(place: Place, unit: Unit, lift: float) -> float:
    """Alone on its main a centrifugal pump takes the most, and among the others an axial one."""
    from analytics.duty import Combination

    station = needed("--site", place.station)
    powers: list[float] = []
    mates = [u.key for u in station.units.values() if u.model and unit.main and u.main == unit.main]
    for keys in [[unit.key], *[mates] * (len(mates) > 1 and unit.key in mates)]:
        bladed = [own for own in map(station.unit, keys) if own.model and own.model.curves[1:]]
        try:
            duty = Combination(
                station,
                keys,
                blade_angles={own.key: own.usual_blade_angle for own in bladed},
                temperature=place.temperature(),
                sediment=place.sediment,
            ).at_speeds(lift, {})
        except NasosError:
            if powers:
                continue  # they cannot all run together
            raise
        if (power := duty.units[unit.key].shaft_power_kw) is None:
            raise NasosError(f"the curve of {unit.path} has no efficiency or power at this lift.")
        powers.append(1000 * power)
    return max(powers)
