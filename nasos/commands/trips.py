"""`nasos trips`."""

import json
import time
from typing import Annotated

import typer

from nasos.commands.options import Data, Format, Last, SiteFile, load_with_record
from plant.errors import NasosError

app = typer.Typer()


@app.command()
def trips(
    site: SiteFile,
    data: Data,
    station: Annotated[str | None, typer.Option(help="Default: the whole site.")] = None,
    unit: Annotated[str | None, typer.Option(help="A unit's key in the station.")] = None,
    first: Annotated[str | None, typer.Option("--from", help="Default: the first.")] = None,
    last: Last = None,
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="Of the newest trips.")] = 20,
    id: Annotated[int | None, typer.Option(help="Only this trip, with its samples.")] = None,
    format: Format = "table",
) -> None:
    """The recorded extremes of trips, beside the calculated ones and the main's rating."""
    from api.trips import Trips
    from nasos.terminal.trips import print_trip, print_trips

    if id is not None and (station or unit or first or last):
        raise NasosError("--id names one trip, so it takes no station, unit or period.")
    loaded, archive = load_with_record(site, data)
    kept = Trips(loaded, archive, time.time())
    if id is not None and format == "json":
        print(json.dumps(kept.one(id).model_dump(), indent=2))
    elif id is not None:
        print_trip(kept.one(id))
    elif format == "json":
        found = kept.listed(loaded, station, unit, first, last, limit)
        print(json.dumps([one.model_dump() for one in found], indent=2))
    else:
        print_trips(kept.listed(loaded, station, unit, first, last, limit))
