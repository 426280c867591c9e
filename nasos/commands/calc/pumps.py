"""The topics of `nasos calc` on one unit: its regulation and its suction."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
import typer

from analytics import water
from analytics.calc.friction import conduits_of
from analytics.calc.pipes import total_loss
from analytics.calc.ranges import DIAMETER, Range
from analytics.calc.suction import MARGIN_SHARE, suction_limits
from nasos.commands.calc.inputs import (
    Altitude,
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
from nasos.commands.options import Format
from nasos.commands.typed import pairs, parsed
from plant.errors import NasosError
from plant.site import Unit
from plant.units import Dimension

app = typer.Typer()

USUAL_TIME = 4000 * 3600.0

Level = Annotated[float | None, quantity(Dimension.LENGTH, "On the datum of the other level.")]


@app.command()
def regulation(
    flow: Annotated[float, quantity(Dimension.FLOW, "That is required of the unit.")],
    time: Annotated[
        float, quantity(Dimension.TIME, "At it in a year. Default: 4000h.")
    ] = USUAL_TIME,
    lift: Lift = None,
    resistance: Annotated[
        float | None, quantity(Dimension.RESISTANCE, "In place of all the unit's losses.")
    ] = None,
    other_flow: Annotated[float, quantity(Dimension.FLOW, "Of other units on its main.")] = 0.0,
    price: Price = None,
    investment: Annotated[
        list[str] | None, typer.Option(help="What a method costs to fit, as in speed=9e8.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(help="The method that savings count from. Default: throttling.")
    ] = None,
    drive_efficiency: Annotated[
        float | None, quantity(Dimension.RATIO, "Default: the unit's, or 97%.")
    ] = None,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    unit: UnitOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """Throttling, bypass, speed, trimming and blade angle for a flow, with cost and payback."""
    from analytics.calc.regulation import compare_regulation
    from nasos.commands.calc.pump_plots import draw_regulation

    place = Place.of(site, station)
    own = needed("--site, for the pump's curve", place.unit(unit))
    costs = pairs("--investment", investment, "method", "speed=9e8")
    found = compare_regulation(
        own,
        flow=flow,
        lift=place.lift(lift),
        time=time,
        price=place.price(price),
        investments={
            method.replace("-", "_"): parsed("--investment", cost, Dimension.NUMBER)
            for method, cost in costs.items()
        },
        against=against and against.replace("-", "_"),
        resistance=resistance,
        other_flow=other_flow,
        drive_efficiency=drive_efficiency,
        temperature=place.temperature(temperature),
        sediment=place.sediment,
    )
    title = f"Regulation of {own.path}, for {time / 3600:,.0f} h a year"
    if plot:
        draw_regulation(plot, title, own, found)
    show(title, found, format)


@app.command()
def suction(
    forebay_level: Level = None,
    axis_level: Level = None,
    npsh_required: Annotated[float | None, quantity(Dimension.LENGTH, "At the duty.")] = None,
    allowable_vacuum: Annotated[
        float | None, quantity(Dimension.LENGTH, "Or this, with --flow and --diameter.")
    ] = None,
    speed: Annotated[
        float | None, quantity(Dimension.ROTATION, "Or this and --flow, for Rudnev's estimate.")
    ] = None,
    flow: Annotated[
        float | None, quantity(Dimension.FLOW, "Default: the unit's, alone at --lift.")
    ] = None,
    lift: Lift = None,
    diameter: Annotated[float | None, quantity(Dimension.LENGTH, "Of the pump's inlet.")] = None,
    eyes: Annotated[int | None, typer.Option(help="2 for a double-suction impeller.")] = None,
    cavitation_coefficient: Annotated[float | None, number("Rudnev's C. Default: 1000.")] = None,
    suction_loss: Annotated[
        float | None, quantity(Dimension.LENGTH, "Default: the unit's, or 0m.")
    ] = None,
    margin: Annotated[
        float | None, quantity(Dimension.LENGTH, "Default: that of the cavitation warning.")
    ] = None,
    altitude: Altitude = None,
    air_pressure: Annotated[
        float | None, quantity(Dimension.PRESSURE, "Absolute, in place of the altitude.")
    ] = None,
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    unit: UnitOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The highest allowed axis level and the lowest allowed forebay level."""
    place = Place.of(site, station)
    own, warmth = place.unit(unit), place.temperature(temperature)
    need = given(npsh_required=npsh_required, allowable_vacuum=allowable_vacuum, speed=speed)
    inputs: dict[str, Any] = {
        "sediment": place.sediment,
        "forebay_level": place.fixed("lower_level"),
    }
    if own:
        if diameter is not None:  # an allowable vacuum on its curve turns into NPSHr by the inlet
            DIAMETER.check(diameter=diameter)
            own = replace(own, suction=replace(own.suction, diameter=diameter))
        if flow is None and (npsh_required is None or own.suction.resistance):
            flow = _flow_alone(own, place.lift(lift), warmth)
        inputs |= given(axis_level=own.axis_level, diameter=own.suction.diameter)
        inputs |= given(suction_loss=own.suction.resistance * (flow or 0) ** 2)
        if own.model:
            inputs |= given(
                eyes=own.model.eyes, cavitation_coefficient=own.model.cavitation_coefficient
            )
        need = need or _need_of(own, needed("--flow", flow))
    elif not need:
        raise NasosError("give --npsh-required, --allowable-vacuum, --speed or --site.")
    inputs |= need | given(flow=flow, diameter=diameter, eyes=eyes, suction_loss=suction_loss)
    inputs |= given(forebay_level=forebay_level, axis_level=axis_level, margin=margin)
    inputs |= given(cavitation_coefficient=cavitation_coefficient, air_pressure=air_pressure)
    inputs |= {"altitude": place.altitude(altitude), "temperature": warmth}
    found = suction_limits(**inputs)
    if own and place.site and margin is None:
        limit = place.site.pump_alarms.setting("cavitation", own.path).limit or 0.0
        inputs["margin"] = max(limit, MARGIN_SHARE * found.npsh_required_m)
        found = suction_limits(**inputs)
    title = (
        "Suction limits"
        + (f" of {own.path}" if own else "")
        + (f" at {flow:.4g} m3/s" if flow else "")
    )
    if plot:
        from nasos.commands.calc.pump_plots import draw_suction

        draw_suction(plot, title, found, inputs)
    show(title, found, format)


def _flow_alone(unit: Unit, lift: float, temperature: float) -> float:
    """Alone on its main a unit gives the most, and so needs the most NPSH."""
    from analytics.calc.pump import Pump

    pump, main = Pump.in_water(unit, temperature, 0.0), conduits_of(unit.main)
    own, viscosity = (
        unit.suction.resistance + unit.discharge.resistance,
        water.viscosity(temperature),
    )
    return pump.crossing(
        lambda flow: lift + own * flow**2 + total_loss(main, flow, float(viscosity))
    )


def _need_of(unit: Unit, flow: float) -> dict[str, float]:
    from analytics.alarms.pumps.cavitation import has_suction_curve
    from analytics.calc.pump import Pump
    from analytics.curves import trim_scale

    pump = Pump(unit)
    if not has_suction_curve(unit):
        return {"speed": pump.speed}
    flows = pump.spread() / trim_scale(unit)
    flows = flows[np.isfinite(pump.npsh_required(flows))]
    if np.isnan(required := float(pump.npsh_required(flow))):
        covered = Range(flows[0], flows[-1], "m3/s")
        raise NasosError(
            f"{flow:.4g} m3/s is off the suction curve of {unit.path}, about {covered}."
        )
    return {"npsh_required": required}
