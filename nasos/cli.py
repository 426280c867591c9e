"""The `nasos` command. Each command imports what it needs, so that the others start quickly."""

import asyncio
import io
import json
import logging
import re
import sys
import time
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal

import typer

from plant.devices import Address
from plant.errors import NasosError, PlacedError, quoted
from plant.site import Site
from plant.sitefile import load_site
from plant.units import Dimension, parse_quantity
from simulator.scenarios import SCENARIOS

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
report = typer.Typer(no_args_is_help=True, help="Reports from a data folder.")
app.add_typer(report, name="report")

SiteFile = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")]
Data = Annotated[Path, typer.Option(help="The data folder.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port of the dashboard and API.")]
Station = Annotated[str, typer.Option(help="The station's key in the site file.")]
Scenario = Annotated[str, typer.Option(help=f"One of: {', '.join(SCENARIOS)}.")]
Target = Annotated[
    str | None, typer.Option(help="The station, unit or device that fails. Default: the first.")
]


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Cyrillic name on a Latin console
    try:
        app()
    except NasosError as error:
        sys.exit(str(error) if isinstance(error, PlacedError) else f"nasos: {error}")


def _load(path: Path) -> Site:
    site = load_site(path)
    for warning in site.warnings:
        print(warning, file=sys.stderr)
    return site


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"nasos {version('nasos')}")
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Monitoring for water pumping stations."""


@app.command()
def demo(
    port: Port = 8000,
    data: Annotated[Path | None, typer.Option(help="Keep the demo's data in this folder.")] = None,
    scenario: Scenario = "normal",
    target: Target = None,
    site: Annotated[Path | None, typer.Option(help="Simulate this site file instead.")] = None,
) -> None:
    """Run a simulated cascade, its broker, the service and the dashboard."""
    from nasos.demo import SITE_FILE, run_demo

    run_demo(_load(site or SITE_FILE), port, data, scenario, target)


@app.command()
def check(site: SiteFile) -> None:
    """Validate a site file, and say what will be computed for each unit."""
    from nasos.output import print_check

    print_check(_load(site))


@app.command()
def run(
    site: SiteFile,
    data: Data,
    host: Annotated[str, typer.Option(help="A loopback address.")] = "127.0.0.1",
    port: Port = 8000,
) -> None:
    """Collect, compute, record and serve, until stopped."""
    from api.server import open_port
    from historian.store import Store
    from nasos.process import run_until_stopped
    from nasos.service import Service

    loaded = _load(site)
    with open_port(Address(host, port)) as web_port, Store(data) as store:
        store.claim("site")
        run_until_stopped(lambda stop: Service(loaded, store).run(web_port, stop))


@app.command()
def simulate(
    site: SiteFile,
    scenario: Scenario = "normal",
    target: Target = None,
    seed: Annotated[int, typer.Option(min=0, help="Selects the sensors' noise.")] = 0,
) -> None:
    """Serve a site's devices from the simulator, until stopped."""
    from nasos.process import run_until_stopped
    from simulator.feed import Feed
    from simulator.instruments import Instruments
    from simulator.scenarios import choose_scenario
    from simulator.serve import serving

    loaded, start = _load(site), time.time()
    chosen = choose_scenario(loaded, scenario, target, start)

    async def work(stop: asyncio.Event) -> None:
        async with serving(loaded, Feed(Instruments(loaded, chosen, seed), chosen, start)):
            logging.getLogger("nasos").info("Simulating %s: %s.", loaded.name, chosen.name)
            await stop.wait()

    run_until_stopped(work)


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
    from nasos.output import print_duty

    loaded = _load(site)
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


@report.command()
def energy(
    site: SiteFile,
    data: Data,
    station: Annotated[str | None, typer.Option(help="Needed if the site has several.")] = None,
    first: Annotated[str | None, typer.Option("--from", help="Default: seven days ago.")] = None,
    last: Annotated[str | None, typer.Option("--to", help="A date includes that day.")] = None,
    by: Literal["hour", "day", "month"] = "day",
    format: Literal["table", "json", "csv"] = "table",
) -> None:
    """A station's water, energy, cost and run hours. Times are ISO dates or times."""
    from api.energy_report import energy_report
    from historian.archive import Archive
    from nasos.output import print_energy

    result = energy_report(_load(site), Archive(data), station, first, last, by)
    if format == "json":
        print(json.dumps(result.model_dump(), indent=2))
    elif format == "csv":
        print(*result.as_csv().splitlines(), sep="\n")
    else:
        print_energy(result, by_hour=by == "hour")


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
