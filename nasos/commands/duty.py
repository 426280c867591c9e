"""`nasos duty`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from nasos.commands.options import Format, SiteFile, load
from nasos.commands.typed import pairs, parsed
from plant.errors import NasosError
from plant.units import Dimension

app = typer.Typer()


@app.command()
def duty(
    site: SiteFile,
    station: Annotated[str, typer.Option(help="The station's key in the site file.")],
    units: Annotated[str, typer.Option(help="The running units, as in p1,p2.")],
    lift: Annotated[str | None, typer.Option(help="As in 70m. Default: the design lift.")] = None,
    speed: Annotated[list[str] | None, typer.Option(help="As in p1=1390rpm.")] = None,
    blade_angle: Annotated[list[str] | None, typer.Option(help="As in p1=-2deg.")] = None,
    flow: Annotated[
        str | None, typer.Option(help="Find the speed for a flow, as in 450l/s.")
    ] = None,
    series: Annotated[
        bool, typer.Option("--series", help="The units pump one into the next.")
    ] = False,
    format: Format = "table",
) -> None:
    """Find where units would operate, by their makers' curves."""
    from analytics.duty import Combination
    from analytics.water import USUAL_TEMPERATURE
    from nasos.terminal.duty import print_duty

    loaded = load(site)
    place = loaded.station(station)
    height = place.design_lift if lift is None else parsed("--lift", lift, Dimension.LENGTH)
    if height is None:
        raise NasosError(f"give --lift: {station} has no design_lift.")
    combination = Combination(
        place,
        [key.strip() for key in units.split(",") if key.strip()],
        blade_angles=_by_unit("--blade-angle", blade_angle, "p1=-2deg", Dimension.ANGLE),
        series=series,
        temperature=loaded.fixed.get(f"{station}.water_temperature", USUAL_TEMPERATURE),
        sediment=loaded.fixed.get(f"{station}.sediment", 0.0),
    )
    speeds = _by_unit("--speed", speed, "p1=1390rpm", Dimension.ROTATION)
    if flow is None:
        result = combination.at_speeds(height, speeds)
    else:
        result = combination.for_flow(height, parsed("--flow", flow, Dimension.FLOW), speeds)
    if format == "json":
        print(json.dumps(asdict(result), indent=2))
    else:
        print_duty(result)


def _by_unit(
    option: str, texts: list[str] | None, example: str, dimension: Dimension
) -> dict[str, float]:
    settings = pairs(option, texts, "unit", example)
    return {key: parsed(option, text, dimension) for key, text in settings.items()}
