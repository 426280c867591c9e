"""`nasos duty`."""

import json
import re
from dataclasses import asdict
from typing import Annotated, Literal

import typer

from nasos.commands.options import SiteFile, Station, load
from plant.errors import NasosError, quoted
from plant.units import Dimension, parse_quantity

app = typer.Typer()


@app.command()
def duty(
    site: SiteFile,
    station: Station,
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
    format: Literal["table", "json"] = "table",
) -> None:
    """Find where units would operate, by their makers' curves."""
    from analytics.duty import Combination
    from analytics.water import USUAL_TEMPERATURE
    from nasos.terminal.duty import print_duty

    loaded = load(site)
    place = loaded.station(station)
    height = place.design_lift if lift is None else _quantity("--lift", lift, Dimension.LENGTH)
    if height is None:
        raise NasosError(f"give --lift: {station} has no design_lift.")
    combination = Combination(
        place,
        [key.strip() for key in units.split(",") if key.strip()],
        blade_angles=_by_unit("--blade-angle", blade_angle, Dimension.ANGLE),
        series=series,
        temperature=loaded.fixed.get(f"{station}.water_temperature", USUAL_TEMPERATURE),
        sediment=loaded.fixed.get(f"{station}.sediment", 0.0),
    )
    speeds = _by_unit("--speed", speed, Dimension.ROTATION)
    if flow is None:
        result = combination.at_speeds(height, speeds)
    else:
        result = combination.for_flow(height, _quantity("--flow", flow, Dimension.FLOW), speeds)
    if format == "json":
        print(json.dumps(asdict(result), indent=2))
    else:
        print_duty(result)


def _quantity(option: str, text: str, dimension: Dimension) -> float:
    try:
        return parse_quantity(text, dimension)
    except NasosError as error:
        raise NasosError(f"{option}: {error}") from None


def _by_unit(option: str, given: list[str] | None, dimension: Dimension) -> dict[str, float]:
    """The option may be repeated, or hold a list: p1=1390rpm,p2=1400rpm."""
    settings = {}
    for item in (part for text in given or [] for part in re.split(r",(?=[^,=]+=)", text)):
        key, equals, value = item.partition("=")
        if not equals or key.strip() in settings:
            raise NasosError(f"{option}: give each unit once, as unit=value, not {quoted(item)}.")
        settings[key.strip()] = _quantity(option, value, dimension)
    return settings
