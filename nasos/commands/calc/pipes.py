"""The topics of `nasos calc` on single lines of pipe."""

from dataclasses import replace
from typing import Annotated

import numpy as np
import typer

from analytics.calc.diameter import Line, economic_diameter
from analytics.calc.friction import Conduit, conduits_of
from analytics.calc.pipes import pipes_in_parallel, pipes_in_series
from analytics.calc.siphon import siphon_crest
from nasos.commands.calc import conduits
from nasos.commands.calc.conduits import EXAMPLE, described_pipe, overruled
from nasos.commands.calc.inputs import (
    Altitude,
    MainOption,
    Place,
    PlotOption,
    Price,
    SiteOption,
    StationOption,
    Temperature,
    YearlyTime,
    given,
    needed,
    number,
    quantity,
)
from nasos.commands.calc.pipe_plots import draw_costs, draw_losses, draw_siphon
from nasos.commands.calc.results import show
from nasos.commands.calc.schedules import ScheduleOption, steady_or_scheduled
from nasos.commands.options import Format
from nasos.commands.typed import pairs, parsed
from plant.errors import NasosError
from plant.motors import USUAL_EFFICIENCY, efficiency_at
from plant.units import Dimension

app = typer.Typer()

Flow = Annotated[float | None, quantity(Dimension.FLOW, "As in 450l/s.")]


@app.command()
def pipe_loss(
    flow: Flow = None,
    loss: Annotated[float | None, quantity(Dimension.LENGTH, "Find the flow for this.")] = None,
    length: conduits.Length = None,
    diameter: conduits.Diameter = None,
    roughness: conduits.Roughness = None,
    manning: conduits.Manning = None,
    friction: conduits.Friction = None,
    minor_loss: conduits.MinorLoss = None,
    minor_share: conduits.MinorShare = None,
    formula: conduits.FrictionFormula = "altshul",
    pipe: Annotated[
        list[str] | None, typer.Option(help=f"One of several, as in {EXAMPLE}.")
    ] = None,
    parallel: Annotated[bool, typer.Option("--parallel", help="They lie side by side.")] = False,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    main: MainOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The loss or the flow of one pipe, or of pipes in series or in parallel."""
    place = Place.of(site, station, main)
    shared = given(length=length, diameter=diameter, minor_loss=minor_loss, minor_share=minor_share)
    wall = given(roughness=roughness, manning=manning, friction=friction)
    if pipe:
        pipes = [described_pipe(text, shared | wall | {"formula": formula}) for text in pipe]
    elif place.station and not length:
        own = conduits_of(place.main(main), formula)
        pipes = [overruled(one, shared | wall) for one in own]
        if (shared or wall) and not any(one.diameter for one in own):
            raise NasosError("the site file gives this main no pipes, so give --length too.")
    else:
        needed("--length or --pipe", length, key="a main")
        pipes = [Conduit(**shared, **wall, formula=formula)]
    solve, warmth = (
        pipes_in_parallel if parallel else pipes_in_series,
        place.temperature(temperature),
    )
    found = solve(pipes, flow=flow, loss=loss, temperature=warmth)
    title = "Pipes in " + ("parallel" if parallel else "series") if pipes[1:] else "One pipe"
    if plot:
        draw_losses(plot, title, pipes, found, parallel, warmth)
    show(title, found, format)


@app.command()
def siphon(
    crest_level: Annotated[float, quantity(Dimension.LENGTH, "Of the top of the pipe.")],
    outlet_level: Annotated[float, quantity(Dimension.LENGTH, "Of the water that it runs to.")],
    diameter: Annotated[float, quantity(Dimension.LENGTH, "Inside, as in 450mm.")],
    falling_length: Annotated[float, quantity(Dimension.LENGTH, "From the crest to the outlet.")],
    falling_loss: Annotated[float, number("Its fittings and the exit. Default: 1.")] = 1.0,
    rising_length: Annotated[float | None, quantity(Dimension.LENGTH, "Up to the crest.")] = None,
    rising_loss: Annotated[float, number("Its fittings and the entry. Default: 0.5.")] = 0.5,
    inlet_level: Annotated[float | None, quantity(Dimension.LENGTH, "If no pump feeds it.")] = None,
    flow: Flow = None,
    roughness: conduits.Roughness = None,
    manning: conduits.Manning = None,
    friction: conduits.Friction = None,
    formula: conduits.FrictionFormula = "altshul",
    altitude: Altitude = None,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The flow of a siphon, and the vacuum at its crest."""
    place = Place.of(site, station)
    bore = given(diameter=diameter, roughness=roughness, manning=manning, friction=friction)
    falling = Conduit(length=falling_length, minor_loss=falling_loss, formula=formula, **bore)
    rising = None
    if rising_length is not None:
        rising = replace(falling, length=rising_length, minor_loss=rising_loss)
    found = siphon_crest(
        crest_level=crest_level,
        outlet_level=outlet_level,
        falling=falling,
        rising=rising,
        inlet_level=inlet_level,
        flow=flow,
        altitude=place.altitude(altitude),
        temperature=place.temperature(temperature),
    )
    if plot:
        draw_siphon(plot, found, crest_level, outlet_level, rising_length or 0, falling_length)
    show("A siphon's crest", found, format)


@app.command("economic-diameter")
def diameter_of_least_cost(
    size: Annotated[list[str], typer.Option(help="With the cost of a laid metre: 900mm=58.")],
    efficiency: Annotated[float | None, quantity(Dimension.RATIO, "From wire to water.")] = None,
    flow: Flow = None,
    time: YearlyTime = None,
    schedule: ScheduleOption = None,
    price: Price = None,
    length: conduits.Length = None,
    roughness: conduits.Roughness = None,
    manning: conduits.Manning = None,
    friction: conduits.Friction = None,
    minor_loss: conduits.MinorLoss = None,
    minor_share: conduits.MinorShare = None,
    formula: conduits.FrictionFormula = "altshul",
    mains: Annotated[int, typer.Option(help="Like mains that share the flow.")] = 1,
    years: Annotated[float, number("The payback that is asked for. Default: 8.")] = 8.0,
    upkeep: Annotated[float, quantity(Dimension.RATIO, "A year. Default: 4.75%.")] = 0.0475,
    line: Annotated[Line, typer.Option(help="It sets the limits of velocity.")] = "discharge",
    standard_sizes: Annotated[
        bool, typer.Option("--standard-sizes", help="Try those in between too.")
    ] = False,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    main: MainOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The diameter of a main that costs least to build and to pump through."""
    place, prices = Place.of(site, station, main), _prices(size)
    own = given(length=length, minor_loss=minor_loss, minor_share=minor_share, formula=formula)
    own |= given(roughness=roughness, manning=manning, friction=friction)
    laid = place.main(main).pipes if place.station and not length else ()
    if laid:
        whole = Conduit(
            length=sum(pipe.length for pipe in laid),
            diameter=max(prices),
            roughness=max(laid, key=lambda pipe: pipe.length).roughness,
            minor_loss=sum(pipe.minor_loss for pipe in laid),
        )
        pipe = overruled(whole, own)
    else:
        needed("--length", length, key="the main's pipes")
        pipe = Conduit(diameter=max(prices), **own)
    periods = steady_or_scheduled(place, flow, time, schedule, None, price)
    needed("--price", *(period.price for period in periods), key="a tariff")
    found = economic_diameter(
        pipe=pipe,
        prices=prices,
        periods=periods,
        efficiency=needed("--efficiency", efficiency, _best_efficiency(place), key="pump curves"),
        mains=mains,
        years=years,
        upkeep=upkeep,
        line=line,
        standard_sizes=standard_sizes,
        temperature=place.temperature(temperature),
    )
    if plot:
        draw_costs(plot, found)
    show("Economic diameter", found, format)


def _prices(sizes: list[str]) -> dict[float, float]:
    prices = {}
    for size, cost in pairs("--size", sizes, "diameter", "900mm=58").items():
        if (diameter := round(parsed("--size", size, Dimension.LENGTH), 9)) in prices:
            raise NasosError(f"--size: {1000 * diameter:g} mm is given twice.")
        prices[diameter] = parsed("--size", cost, Dimension.NUMBER)
    return prices


def _best_efficiency(place: Place) -> float | None:
    """From wire to water, as the mean of the station's units at their best points."""
    found = []
    for unit in place.station.units.values() if place.station else ():
        curve = unit.model.middle_curve if unit.model else None
        if curve and (pump := curve.known_efficiency[curve.best_point]) > 0:  # and so not NaN
            shaft_power = curve.hydraulic_power[curve.best_point] / pump
            found.append(pump * (efficiency_at(unit.motor, shaft_power) or USUAL_EFFICIENCY))
    return float(np.mean(found)) if found else None
