"""Commands that run until stopped, and the check that comes before them."""

import asyncio
import logging
import re
import time
from pathlib import Path
from typing import Annotated

import typer

from nasos.commands.options import Data, Port, SiteFile, load
from plant.devices.common import Address
from plant.errors import NasosError, quoted
from plant.fleet import Role
from plant.parts import site_for
from plant.sitefile.fields import check_name
from simulator.scenarios import SCENARIOS

app = typer.Typer()

Scenario = Annotated[str, typer.Option(help=f"One of: {', '.join(SCENARIOS)}.")]
Target = Annotated[
    str | None, typer.Option(help="The station, unit or device that fails. Default: the first.")
]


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

    run_demo(load(site or SITE_FILE), port, data, scenario, target)


@app.command()
def check(site: SiteFile) -> None:
    """Validate a site file, and say what will be computed for each unit."""
    from nasos.output import print_check
    from nasos.process import uncollected

    with uncollected():
        print_check(load(site))


@app.command()
def run(
    site: SiteFile,
    data: Data,
    host: Annotated[str, typer.Option(help="Beyond loopback, it needs an account.")] = "127.0.0.1",
    port: Port = 8000,
    tls_cert: Annotated[Path | None, typer.Option(help="A PEM certificate, for HTTPS.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="Its key, if in another file.")] = None,
    stations: Annotated[
        str | None, typer.Option(help="Watch only these, as in ps1,north-*.")
    ] = None,
    part: Annotated[
        str | None, typer.Option(help="Watch a share of the stations, as in 2/4.")
    ] = None,
    node: Annotated[
        str | None, typer.Option(help="Its name in a fleet. Default: by its stations.")
    ] = None,
    centre: Annotated[
        bool, typer.Option("--centre", help="Show what a fleet's nodes send.")
    ] = False,
) -> None:
    """Collect, compute, record and serve, until stopped."""
    from api.server import open_port
    from api.tls import server_context
    from historian.store import Store
    from nasos.process import run_until_stopped, uncollected
    from nasos.service import Service
    from nasos.site_watch import SiteWatch

    if tls_key and not tls_cert:
        raise NasosError("--tls-key needs --tls-cert.")
    tls = server_context(tls_cert, tls_key) if tls_cert else None
    role = _role(stations, part, node, centre)
    with uncollected():
        loaded = [site_for(load(site, role=role), role)]  # popped, so that a reload can free it
    watch = SiteWatch(loaded[0])
    with open_port(Address(host, port), data, tls) as web_port, Store(data) as store:
        store.claim("centre" if centre else "site")
        run_until_stopped(lambda stop: Service(loaded.pop(), store, watch).run(web_port, stop))


def _role(stations: str | None, part: str | None, node: str | None, centre: bool) -> Role:
    if centre and (stations or part or node):
        raise NasosError(
            "--centre shows every station, so it takes no --stations, --part or --node."
        )
    patterns = tuple(filter(None, map(str.strip, (stations or "").split(","))))
    if stations is not None and not patterns:
        raise NasosError("--stations names no station.")
    share = None
    if part is not None:
        match = re.fullmatch(r"(\d{1,3})/(\d{1,3})", part.strip())
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise NasosError(f"--part: {quoted(part)} is not a part of a whole, such as 2/4.")
        share = int(match[1]), int(match[2])
    if node is not None:
        check_name(node)
    return Role(centre, patterns, share, node)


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

    loaded, start = load(site), time.time()
    chosen = choose_scenario(loaded, scenario, target, start)

    async def work(stop: asyncio.Event) -> None:
        async with serving(loaded, Feed(Instruments(loaded, chosen, seed), chosen, start)):
            logging.getLogger("nasos").info("Simulating %s: %s.", loaded.name, chosen.name)
            await stop.wait()

    run_until_stopped(work)
