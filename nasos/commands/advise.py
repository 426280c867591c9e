"""`nasos advise`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from nasos.commands.options import Format, SiteFile, load, load_with_record
from plant.errors import NasosError
from plant.language import Language, speaking
from plant.units import Dimension

app = typer.Typer()


@app.command()
def advise(
    site: SiteFile,
    station: Annotated[str | None, typer.Option(help="Needed if the site has several.")] = None,
    volume: Annotated[
        str | None, typer.Option(help="As in 50000m3. Default: what is left of the day's plan.")
    ] = None,
    flow: Annotated[
        str | None, typer.Option(help="Rank the combinations for a flow instead, as in 900l/s.")
    ] = None,
    date: Annotated[
        str | None, typer.Option(help="Plan this whole day. Default: the rest of today.")
    ] = None,
    first: Annotated[
        str | None, typer.Option("--from", help="Plan from this ISO time to midnight.")
    ] = None,
    lift: Annotated[
        str | None, typer.Option(help="As in 70m. Default: by the levels, or the design lift.")
    ] = None,
    data: Annotated[
        Path | None, typer.Option(help="A data folder, for the units' condition and state.")
    ] = None,
    without: Annotated[
        str | None, typer.Option(help="Units to leave out, as in p1,ps2.p3.")
    ] = None,
    alone: Annotated[
        bool, typer.Option("--alone", help="Without the rest of its cascade.")
    ] = False,
    format: Format = "table",
    lang: Annotated[Language, typer.Option(help="Of the reasons, notes and tables.")] = "en",
) -> None:
    """Find the cheapest way to deliver a day's water, or a flow. Nothing is commanded."""
    from api.advice_day import advice_for_day
    from api.advice_demand import Demand
    from api.advice_inputs import Inputs, amount
    from api.advice_models import AdviceForDay, AdviceNow
    from api.advice_now import advice_now
    from nasos.terminal.advice import print_advice

    if flow and (volume or date or first):
        raise NasosError("--flow is for now: give it without --volume, --date and --from.")
    height = amount("--lift", lift, Dimension.LENGTH)
    required = amount("--flow", flow, Dimension.FLOW)
    wanted = amount("--volume", volume, Dimension.VOLUME)
    inputs = Inputs(*load_with_record(site, data)) if data else Inputs(load(site))
    advice: AdviceNow | AdviceForDay
    with speaking(lang):
        if flow:
            advice = now = advice_now(inputs, station, required, height, without)
            failure = now.summary if now.verdict in ("impossible", "unknown") else None
        else:
            demand = Demand(station, wanted, date, first, height, alone, without)
            advice = day = advice_for_day(inputs, demand)
            failure = day.reason
        if format == "json":
            print(json.dumps(advice.model_dump(), indent=2))
        else:
            print_advice(advice)
    if failure:
        raise NasosError(failure)
