"""`nasos report`."""

import inspect
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from nasos.commands.options import Data, Last, SinceAWeek, SiteFile, load_with_record
from plant.accounting import Step
from plant.errors import NasosError
from plant.language import Language, speaking
from plant.report_orders import FORMATS, Format, Report

app = typer.Typer(no_args_is_help=True, help="Reports from a data folder.")

Form = Literal["table", "json", "csv", "xlsx", "pdf"]

Station = Annotated[str | None, typer.Option(help="Needed if the site has several.")]
WholeSite = Annotated[bool, typer.Option("--whole-site", help="All the stations together.")]
By = Annotated[Step | None, typer.Option(help="The period of a row. Default: day.")]
AsForm = Annotated[Form | None, typer.Option(help="Default: as --output ends, or else a table.")]
Lang = Annotated[Language, typer.Option(help="English, Russian or Uzbek.")]
Output = Annotated[Path | None, typer.Option(help="A file to write, or a folder to write it in.")]
TableKey = Annotated[str | None, typer.Option(help="Which table a CSV holds. Default: the first.")]


@dataclass(frozen=True)
class _Wanted:
    form: Form | None
    language: Language
    output: Path | None
    table: str | None

    def format(self) -> Format | None:
        """None is a table on the terminal."""
        is_file = self.output and not os.path.isdir(self.output)  # noqa: PTH112 - it never raises
        ending = self.output.suffix.lower()[1:] if self.output and is_file else ""
        named = next((format for format in FORMATS if format == ending), None)
        if named and self.form not in (None, named):
            raise NasosError(f"--output ends in .{named}, but --format is {self.form}.")
        format = None if self.form == "table" else self.form or named
        if self.output and not format:
            raise NasosError("--output: give a --format, or a name in .pdf, .xlsx, .csv or .json.")
        if self.table and format != "csv":
            raise NasosError("--table goes with --format csv. The other formats hold every table.")
        if format in ("pdf", "xlsx") and not self.output and sys.stdout.isatty():
            raise NasosError(f"--format {format}: name a file with --output.")
        return format

    def report(self, name: Report, site: Path, data: Path, asked: dict[str, Any]) -> None:
        from api.export_files import draft_of
        from api.reports.asking import Asked
        from api.reports.catalogue import DESCRIBERS
        from api.reports.formats import rendered
        from nasos.report_output import print_report

        format, loaded = self.format(), load_with_record(site, data)
        with speaking(self.language):
            report = DESCRIBERS[name](*loaded, Asked(**asked))
            if format is None:
                print_report(report)
                return
            content = rendered(report, format, self.table)
        if self.output is None:
            _write_out(content, format)
            return
        is_folder = os.path.isdir(self.output)  # noqa: PTH112
        path = self.output / f"{report.file_stem}.{format}" if is_folder else self.output
        with draft_of(path) as draft:
            draft.write_bytes(content)
        print(f"Wrote {path}.")


def _write_out(content: bytes, format: Format) -> None:
    """As bytes, so that text is UTF-8 whatever the console's encoding."""
    sys.stdout.buffer.write(content.replace(b"\r\n", b"\n") if format == "csv" else content)


def _add(name: Report, summary: str, **own: object) -> None:
    """A command with the options of every report, and `own`, which are fields of `Asked`."""

    def command(
        site: SiteFile,
        data: Data,
        format: AsForm = None,
        lang: Lang = "en",
        output: Output = None,
        table: TableKey = None,
        **asked: Any,
    ) -> None:
        _Wanted(format, lang, output, table).report(name, site, data, asked)

    site, data, *shared, _ = inspect.signature(command).parameters.values()
    added = [
        shared[0].replace(name=key, annotation=kind, default=False if kind is WholeSite else None)
        for key, kind in own.items()
    ]
    command.__signature__ = inspect.Signature([site, data, *added, *shared])  # type: ignore[attr-defined]
    command.__annotations__ |= own
    app.command(name, help=summary)(command)


def _first(usual: str) -> object:
    return Annotated[str | None, typer.Option("--from", help=f"Default: {usual}.")]


_STEPPED = {
    "station": Station,
    "is_whole_site": WholeSite,
    "first": SinceAWeek,
    "last": Last,
    "by": By,
}

_add("energy", "Water, energy, cost and run hours. Times are ISO dates or times.", **_STEPPED)
_add(
    "log-sheet",
    "A station's day by the hour: levels, and each unit's readings.",
    station=Station,
    day=Annotated[str | None, typer.Option("--date", help="An ISO date. Default: today.")],
)
_add(
    "plan",
    "Planned water and energy against the actual.",
    **_STEPPED | {"first": _first("the month's start")},
)
_add(
    "cost",
    "A year's costs, and the cost per cubic metre, hectare and tonne-metre.",
    station=Station,
    is_whole_site=WholeSite,
    year=Annotated[int | None, typer.Option(min=1970, max=2200, help="Default: this year.")],
)
_add(
    "condition",
    "Why each unit's flow has fallen, what that costs, and when to overhaul it.",
    station=Station,
    first=_first("30 days ago"),
    last=Last,
)
_add(
    "maintenance",
    "A station's run hours, tasks that are due, failures and availability.",
    station=Station,
    first=_first("365 days ago"),
    last=Last,
)
_add(
    "alarms",
    "How many alarms called, which of them most, and how soon they were answered.",
    station=Annotated[str | None, typer.Option(help="Default: the whole site.")],
    first=SinceAWeek,
    last=Last,
)
