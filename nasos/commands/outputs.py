"""Commands for setting up notifications and PLCs."""

import csv
import json
import sys
import time
from dataclasses import asdict, astuple, fields
from functools import partial
from typing import Annotated, Literal

import typer

from nasos.commands.options import SiteFile, load
from plant.errors import NasosError, quoted, suggestion
from plant.language import speaking

app = typer.Typer()


@app.command()
def notify(
    site: SiteFile,
    to: Annotated[str | None, typer.Option(help="One recipient's name. Default: all.")] = None,
) -> None:
    """Send a test message to the recipients of notifications."""
    from api.notifications.sending import send
    from api.notifications.wording import trial

    loaded, failures = load(site), 0
    recipients = loaded.outputs.recipients
    if not recipients:
        raise NasosError(f'{site} names no recipient under "notifications".')
    if to is not None and to not in recipients:
        raise NasosError(f"no recipient {quoted(to)}.{suggestion(to, recipients)}")
    for name in [to] if to else recipients:
        try:
            with speaking(recipients[name].language):
                send(recipients[name], partial(trial, loaded, time.time()))
            print(f"{name}: sent.", flush=True)
        except NasosError as error:
            print(f"{name}: not sent: {error}", file=sys.stderr)
            failures += 1
    if failures:
        raise typer.Exit(1)


@app.command()
def registers(site: SiteFile, format: Literal["table", "csv", "json"] = "table") -> None:
    """Print the register map of the Modbus server for PLCs."""
    from api.plc.registers import QUALITY_CODES, Entry, register_map
    from nasos.terminal.tables import print_table

    loaded = load(site)
    if not (settings := loaded.outputs.modbus):
        raise NasosError(f'{site} has no "modbus" under "plc".')
    entries = list(register_map(loaded, settings))
    if format == "json":
        rows = [asdict(entry) for entry in entries]
        print(
            json.dumps(
                {"order": settings.order, "qualities": QUALITY_CODES, "registers": rows}, indent=2
            )
        )
    elif format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([[column.name for column in fields(Entry)], *map(astuple, entries)])
    else:
        codes = ", ".join(f"{code} {quality}" for quality, code in QUALITY_CODES.items())
        print_table(
            f"Holding or input registers at {settings.listener.address}, counted from 0, "
            f"in the order {settings.order}.\nQuality: {codes}.",
            ["Name", "Address", "Bit", "Type", "Unit"],
            [
                (e.name, str(e.address), "" if e.bit is None else str(e.bit), e.type, e.unit)
                for e in entries
            ],
        )
