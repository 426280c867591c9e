"""`nasos replay`."""

import json
import time
from typing import Annotated

import typer

from nasos.commands.options import Data, Format, Last, SinceAWeek, SiteFile, load
from plant.errors import NasosError, quoted
from plant.times import DAY, parse_period

app = typer.Typer()


@app.command()
def replay(
    site: SiteFile,
    data: Data,
    tag: Annotated[str | None, typer.Option(help="Only this tag or pattern.")] = None,
    first: SinceAWeek = None,
    last: Last = None,
    format: Format = "table",
) -> None:
    """Try a site file's alarm rules on stored history. It changes nothing."""
    from rich.console import Console
    from rich.progress import Progress

    from api.recorded_site import as_recorded
    from historian.archive import Archive
    from nasos.alarm_replay import alarm_replay
    from nasos.terminal.alarms import print_replay

    archive, console = Archive(data), Console(stderr=True)
    loaded = as_recorded(load(site, archive.tags()), archive)
    if tag and not loaded.tags.matching(tag):
        raise NasosError(f"--tag: no tag fits {quoted(tag)}.{loaded.tags.suggest(tag)}")
    period = parse_period(first, last, loaded.timezone, time.time(), 7 * DAY)
    with Progress(console=console, disable=not console.is_terminal, transient=True) as bar:
        bar.add_task("Replaying", total=None)
        result = alarm_replay(loaded, archive, period, tag)
    if format == "json":
        print(json.dumps(result.model_dump(), indent=2))
    else:
        print_replay(result)
