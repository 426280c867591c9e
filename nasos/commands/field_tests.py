"""`nasos field-test`. It works beside a running service."""

import json
import re
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nasos.commands.options import Data, Format, SiteFile, at_the_keyboard, load
from plant.accounts import printable
from plant.errors import NasosError, quoted
from plant.field_tests import Fit, day_of, find_unit, new_test, typed_points
from plant.site import Site

if TYPE_CHECKING:
    from api.field_test_models import Result
    from api.field_tests import FieldTests

app = typer.Typer(no_args_is_help=True, help="Tests with a reference flow, which calibrate a unit.")

Id = Annotated[int, typer.Argument(metavar="ID", help='As "nasos field-test list" shows it.')]


@app.command()
def add(
    site: SiteFile,
    data: Data,
    unit: Annotated[str, typer.Option(help="As in ps1.p1.")],
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="CSV or XLSX.")] = None,
    point: Annotated[
        list[str] | None, typer.Option(help="As in time=10:20,flow=480l/s. It may be repeated.")
    ] = None,
    date: Annotated[str | None, typer.Option(help="Needed unless the points have dates.")] = None,
    fit: Annotated[Fit, typer.Option(help="What the flow estimate takes.")] = "auto",
    note: Annotated[str, typer.Option(help="Such as the meter that was used.")] = "",
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show, but store nothing.")] = False,
    format: Format = "table",
) -> None:
    """Add a test, from a file or from points that are typed."""
    from historian.importing import make_ready
    from historian.schema import FILE_NAME

    loaded = load(site)
    tested, zone = find_unit(loaded, unit), loaded.timezone
    if (file is None) == (not point):
        raise NasosError("give either a file or --point.")
    if file:
        from collector.files.field_tests import read_points

        points, day, warnings = read_points(file, tested, day_of(date, zone), zone)
        if day and all(one.time is None for one in points):
            if date and day != day_of(date, zone):
                raise NasosError(f"{file} is dated {day}, but --date is {quoted(date)}.")
            date = date or str(day)
        for warning in warnings:
            print(warning, file=sys.stderr)
    else:
        points = typed_points([_pairs(text) for text in point or []], date, zone)
    test = new_test(loaded, tested.path, date, points, time.time(), fit, note)
    if not dry_run:
        make_ready(data)
    folder = data if (data / FILE_NAME).is_file() else None
    result = _tests(loaded, folder).add(test, dry_run=dry_run)
    _show(result, format)
    if result.refusal:
        raise NasosError(result.refusal)


@app.command("list")
def list_tests(
    site: SiteFile,
    data: Data,
    station: Annotated[str | None, typer.Option(help="Default: all.")] = None,
    format: Format = "table",
) -> None:
    """List the tests, oldest first."""
    from nasos.terminal.field_tests import print_tests

    results = _tests(load(site), data).listed(station)
    if format == "json":
        print(json.dumps([result.model_dump() for result in results], indent=2))
    else:
        print_tests(results)


@app.command()
def show(site: SiteFile, id: Id, data: Data, format: Format = "table") -> None:
    """Show a test against the catalogue, by the site file as it is now."""
    _show(_tests(load(site), data).one(id), format)


@app.command()
def remove(site: SiteFile, id: Id, data: Data, format: Format = "table") -> None:
    """Take a test out of the calibrations. Its readings are kept."""
    from historian.field_tests import remove_field_test

    tests = _tests(load(site), data)
    assert tests.archive
    remove_field_test(tests.archive.path, id, tests.actor)
    result = tests.one(id)
    if format == "json":
        _show(result, format)
    else:
        print(f"Removed field test {id} of {result.unit}.")


def _tests(site: Site, data: Path | None) -> "FieldTests":
    from api.field_tests import FieldTests
    from historian.archive import Archive

    archive, actor = Archive(data) if data else None, at_the_keyboard()
    return FieldTests(site.with_recorded(archive.tags() if archive else {}), archive, actor)


def _pairs(text: str) -> dict[str, str]:
    """A comma that no `name=` follows is a decimal comma."""
    pairs = {}
    for item in re.split(r"[,;]\s*(?=[^\W\d]\w*\s*=)", text):
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or name in pairs:
            shown = quoted(printable(item))
            raise NasosError(f"--point: give each reading once, as name=value, not {shown}.")
        pairs[name] = value
    return pairs


def _show(result: "Result", format: str) -> None:
    from nasos.terminal.field_tests import print_test

    if format == "json":
        print(json.dumps(result.model_dump(), indent=2))
    else:
        print_test(result)
