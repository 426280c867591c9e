"""The topics of `nasos calc` on canals."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from analytics.calc import canals
from analytics.calc.canals import Bed, CanalFlow, Formula
from nasos.commands.calc.conduits import EXAMPLE, described_pipe
from nasos.commands.calc.inputs import (
    Place,
    PlotOption,
    Price,
    SiteOption,
    StationOption,
    YearlyTime,
    needed,
    number,
    quantity,
)
from nasos.commands.calc.plots import FAINT, INK, WATER, drawing
from nasos.commands.calc.results import show
from nasos.commands.calc.schedules import ScheduleOption, day_edges, steady_or_scheduled
from nasos.commands.options import Format
from plant.units import Dimension

app = typer.Typer()

Flow = Annotated[float, quantity(Dimension.FLOW, "As in 10m3/s.")]
Depth = Annotated[float, quantity(Dimension.LENGTH, "Of the water, as in 2m.")]
Width = Annotated[float, quantity(Dimension.LENGTH, "As in 3m.")]
SideSlope = Annotated[float, number("The banks' run for a rise of 1; 0 for upright walls.")]
Slope = Annotated[float, number("The bed's fall per length, as in 0.0004.")]
Manning = Annotated[float, number("The roughness n: 0.013 for concrete, 0.025 for earth.")]
Chezy = Annotated[Formula, typer.Option(help="Of Chézy's coefficient.")]


@app.command()
def normal_depth(
    flow: Flow,
    bottom_width: Width,
    side_slope: SideSlope,
    slope: Slope,
    manning: Manning,
    formula: Chezy = "manning",
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The depth at which a trapezoidal canal carries a flow."""
    bed = Bed(side_slope, slope, manning, formula)
    found = canals.normal_depth(flow=flow, bottom_width=bottom_width, **vars(bed))
    _report("Normal depth", bed, found, plot, format)


@app.command()
def bottom_width(
    flow: Flow,
    depth: Depth,
    side_slope: SideSlope,
    slope: Slope,
    manning: Manning,
    formula: Chezy = "manning",
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The width that a trapezoidal canal needs for a flow at a depth."""
    bed = Bed(side_slope, slope, manning, formula)
    found = canals.bottom_width(flow=flow, depth=depth, **vars(bed))
    _report("Bottom width", bed, found, plot, format)


@app.command()
def canal_capacity(
    depth: Depth,
    bottom_width: Width,
    side_slope: SideSlope,
    slope: Slope,
    manning: Manning,
    formula: Chezy = "manning",
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The flow of a trapezoidal canal at a depth."""
    bed = Bed(side_slope, slope, manning, formula)
    found = canals.canal_capacity(depth=depth, bottom_width=bottom_width, **vars(bed))
    _report("Capacity", bed, found, plot, format)


@app.command()
def drop(
    drop: Annotated[float | None, quantity(Dimension.LENGTH, "Between the two levels.")] = None,
    flow: Annotated[float | None, quantity(Dimension.FLOW, "Of the canal.")] = None,
    time: YearlyTime = None,
    schedule: ScheduleOption = None,
    turbine_flow: Annotated[
        float | None, quantity(Dimension.FLOW, "More than this spills.")
    ] = None,
    turbine_efficiency: Annotated[float, quantity(Dimension.RATIO, "Default: 89%.")] = 0.89,
    generator_efficiency: Annotated[float, quantity(Dimension.RATIO, "Default: 95%.")] = 0.95,
    pipe: Annotated[str | None, typer.Option(help=f"The penstock, as in {EXAMPLE}.")] = None,
    price: Price = None,
    site: SiteOption = None,
    station: StationOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The power and the yearly energy of a drop on a canal."""
    from analytics.calc.drop import drop_energy

    periods = steady_or_scheduled(Place.of(site, station), flow, time, schedule, drop, price)
    needed("--drop", *(period.lift for period in periods))
    found = drop_energy(
        periods,
        penstock=described_pipe(pipe, {}) if pipe else None,
        turbine_flow=turbine_flow,
        turbine_efficiency=turbine_efficiency,
        generator_efficiency=generator_efficiency,
    )
    title = "Power and energy of a drop"
    if plot:
        with drawing(plot, title, 2) as (flows, powers):
            rows = iter(found.periods)
            taken = [next(rows) if period.flow else None for period in periods]
            edges, canal = day_edges(periods), [period.flow for period in periods]
            used = [row.flow_m3s if row else 0 for row in taken]
            flows.stairs(used, edges, fill=True, color=WATER, alpha=0.4, label="Turbine")
            flows.stairs(canal, edges, color=INK, label="Canal")
            flows.set(ylabel="Flow, m³/s")
            power = [row.power_kw if row else 0 for row in taken]
            powers.stairs(power, edges, fill=True, color=FAINT)
            powers.set(xlabel="Days", ylabel="Electrical power, kW")
    show(title, found, format)


def _report(topic: str, bed: Bed, found: CanalFlow, plot: Path | None, format: str) -> None:
    title = f"{topic}, by the formula of {canals.FORMULAS[bed.formula].name}"
    if plot:
        _draw(plot, title, bed, found)
    show(title, found, format)


def _draw(path: Path, title: str, bed: Bed, found: CanalFlow) -> None:
    depth, width = found.depth_m, found.bottom_width_m
    with drawing(path, title, 2) as (section, rating):
        sides, wet = np.array([-1, -1, 1, 1]), np.array([depth, 0, 0, depth])
        section.fill(sides * (width / 2 + bed.side_slope * wet), wet, color=WATER, alpha=0.3)
        section.plot(sides * (width / 2 + bed.side_slope * 1.3 * wet), 1.3 * wet, color=INK)
        section.set(xlabel="From the axis, m", ylabel="Above the bed, m")
        section.set_aspect("equal", adjustable="datalim")
        depths = np.linspace(0.05 * depth, 1.3 * depth, 60)
        for key, chezy in canals.FORMULAS.items():
            flows = Bed(bed.side_slope, bed.slope, bed.manning, key).flow(width, depths)
            is_chosen = key == bed.formula
            rating.plot(flows, depths, linewidth=2.5 if is_chosen else 0.9, label=chezy.name)
        rating.axhline(depth, color=FAINT, linestyle=":")
        point = f"{found.flow_m3s:.4g} m³/s at {depth:.2f} m"
        rating.plot(found.flow_m3s, depth, "o", color=INK, label=point)
        rating.set(xlabel="Flow, m³/s", ylabel="Depth, m", xlim=(0, None), ylim=(0, None))
