"""`nasos import` and `nasos export`."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from nasos.commands.options import (
    Data,
    Format,
    Last,
    SinceAWeek,
    SiteFile,
    at_the_keyboard,
    load,
    load_with_record,
)
from plant.errors import NasosError, os_reason
from plant.times import DAY, parse_period

app = typer.Typer()

USUAL_EXPORT = 7 * DAY


@app.command("import")
def import_file(
    site: SiteFile,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or XLSX file.")],
    data: Data,
    map_file: Annotated[
        Path | None, typer.Option("--map", help="A YAML file with the tags of other headings.")
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, typer.Option(help="How to read 06/01/26.")
    ] = None,
    decimal: Annotated[
        Literal["comma", "point"] | None, typer.Option(help="The decimal mark.")
    ] = None,
    timezone: Annotated[str | None, typer.Option(help="Default: the site's zone.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp866.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Default: each with known headings.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Read, but store nothing.")] = False,
    format: Format = "table",
) -> None:
    """History from a CSV or XLSX file, whole or not at all."""
    from collector.files.mapping import (
        DECIMAL_MARKS,
        Mapping,
        load_mapping,
        parse_encoding,
        parse_zone,
    )
    from nasos.import_summary import summary_document
    from nasos.importing import import_log
    from nasos.terminal.imports import print_summary

    loaded = load(site)
    options: dict[str, Any] = {
        "date_order": date_order,
        "decimal": decimal and DECIMAL_MARKS[decimal],
        "timezone": timezone and parse_zone(timezone),
        "encoding": encoding and parse_encoding(encoding),
        "sheet": sheet,
    }
    mapping = load_mapping(map_file) if map_file else Mapping()
    mapping = replace(mapping, **{key: value for key, value in options.items() if value})
    with _progress_bar() as progress:
        summary = import_log(
            loaded, file, data, mapping, dry_run=dry_run, progress=progress, actor=at_the_keyboard()
        )
    if format == "json":
        print(json.dumps(summary_document(summary, loaded.timezone, not dry_run), indent=2))
    else:
        print_summary(summary, loaded.timezone, not dry_run)


@contextmanager
def _progress_bar() -> Iterator[Callable[[float], None]]:
    from rich.console import Console
    from rich.progress import Progress

    if not sys.stderr.isatty():
        yield lambda share: None
        return
    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda share: bar.update(
            task, completed=share, description="Reading" if share < 1 else "Finishing"
        )


@app.command()
def export(
    site: SiteFile,
    data: Data,
    tags: Annotated[str, typer.Option(help="Separated by commas. * fits any one part.")],
    first: SinceAWeek = None,
    last: Last = None,
    layout: Annotated[
        Literal["wide", "long"],
        typer.Option(help="A column for each tag, or a row for each sample."),
    ] = "wide",
    output: Annotated[Path | None, typer.Option(help="A .csv or .xlsx file to write.")] = None,
) -> None:
    """History as CSV on standard output, or as a file. Times are ISO dates or times."""
    from api.export import export
    from api.export_files import csv_chunks, save

    loaded, archive = load_with_record(site, data)
    start, end = parse_period(first, last, loaded.timezone, time.time(), USUAL_EXPORT)
    table = export(loaded, archive, tags.split(","), start, end, layout)
    if output:
        save(table, output)
        return
    try:
        sys.stdout.buffer.writelines(csv_chunks(table))
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would complain of the same thing.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise NasosError(f"cannot write the export: {os_reason(error)}.") from None
