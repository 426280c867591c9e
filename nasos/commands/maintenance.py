"""`nasos maintenance`. Its commands work beside a running service."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from nasos.commands.options import Data, Format, Last, SiteFile, at_the_keyboard, load
from nasos.commands.typed import parsed
from plant.journal_rules import described
from plant.journals import Entry, Kind
from plant.units import Dimension

if TYPE_CHECKING:
    from historian.logbook import Logbook

app = typer.Typer(no_args_is_help=True, help="The journals of defects, repairs, tasks and notes.")

UnitPath = Annotated[str, typer.Argument(metavar="UNIT", help="As in ps1.p1.")]
Id = Annotated[int, typer.Argument(help="The entry's number.")]
Began = Annotated[str | None, typer.Option("--from", help="An ISO date or time. Default: now.")]
Ended = Annotated[str | None, typer.Option("--to", help="When it ended. A date includes that day.")]
Cost = Annotated[str | None, typer.Option(help="In the site's currency.")]
Note = Annotated[str, typer.Option(help="What was found or done.")]


@app.command()
def defect(
    site: SiteFile,
    unit: Annotated[str, typer.Argument(help="As in ps1.p1, or a station.")],
    note: Annotated[str, typer.Argument(help="What is wrong.")],
    data: Data,
    first: Began = None,
    last: Ended = None,
) -> None:
    """Enter a defect."""
    from api.journals import NewDefect, add

    book, given = _book(site, data), {"unit": unit, "from": first, "to": last, "note": note}
    _tell("Added", add(book, NewDefect.model_validate(given)), book)


@app.command()
def repair(
    site: SiteFile,
    unit: UnitPath,
    data: Data,
    kind: Literal["repair", "overhaul"] = "repair",
    failure: Annotated[bool, typer.Option("--failure", help="A breakdown forced it.")] = False,
    first: Began = None,
    last: Ended = None,
    cost: Cost = None,
    note: Note = "",
) -> None:
    """Enter a repair. The unit is under repair until it is closed."""
    from api.journals import NewRepair, add

    book, given = _book(site, data), {"unit": unit, "from": first, "to": last, "note": note}
    new = NewRepair.model_validate(given | {"kind": kind, "failure": failure, "cost": _cost(cost)})
    _tell("Added", add(book, new), book)


@app.command()
def done(
    site: SiteFile,
    unit: UnitPath,
    task: Annotated[str, typer.Argument(help="Such as oil or inspection.")],
    data: Data,
    first: Began = None,
    note: Note = "",
) -> None:
    """Enter that a task was done."""
    from api.journals import NewTask, add

    book, given = _book(site, data), {"unit": unit, "task": task, "from": first, "note": note}
    _tell("Added", add(book, NewTask.model_validate(given)), book)


@app.command("note")
def shift_note(
    site: SiteFile,
    unit: Annotated[str, typer.Argument(help="A station, or a unit as in ps1.p1.")],
    note: Annotated[str, typer.Argument(help="What the next shift should know.")],
    data: Data,
    first: Began = None,
) -> None:
    """Enter a shift note."""
    from api.journals import NewNote, add

    book, given = _book(site, data), {"unit": unit, "from": first, "note": note}
    _tell("Added", add(book, NewNote.model_validate(given)), book)


@app.command()
def close(
    site: SiteFile, id: Id, data: Data, last: Ended = None, cost: Cost = None, note: Note = ""
) -> None:
    """Close a defect or a repair, by default now."""
    from api import journals

    book, given = _book(site, data), {"to": last, "cost": _cost(cost), "note": note}
    _tell("Closed", journals.close(book, id, journals.Closing.model_validate(given)), book)


@app.command()
def correct(
    site: SiteFile,
    id: Id,
    data: Data,
    unit: Annotated[str | None, typer.Option(help="As in ps1.p1.")] = None,
    kind: Literal["repair", "overhaul"] | None = None,
    task: str | None = None,
    failure: Annotated[bool | None, typer.Option(help="A breakdown forced it.")] = None,
    first: Annotated[str | None, typer.Option("--from", help="When it began.")] = None,
    last: Annotated[str | None, typer.Option("--to", help='"none" opens it again.')] = None,
    cost: Annotated[str | None, typer.Option(help='"none" clears it.')] = None,
    note: Annotated[str | None, typer.Option(help="It replaces the note.")] = None,
) -> None:
    """Correct an entry. What is left out stays as it is."""
    from api import journals

    typed = {"unit": unit, "kind": kind, "task": task, "failure": failure, "from": first}
    given: dict[str, object] = {k: v for k, v in (typed | {"note": note}).items() if v is not None}
    if last is not None:
        given["to"] = None if last == "none" else last
    if cost is not None:
        given["cost"] = None if cost == "none" else _cost(cost)
    book = _book(site, data)
    _tell("Corrected", journals.correct(book, id, journals.Correction.model_validate(given)), book)


@app.command()
def remove(site: SiteFile, id: Id, data: Data) -> None:
    """Remove an entry that was made by mistake. The audit trail keeps what it said."""
    book = _book(site, data)
    _tell("Removed", book.remove(id), book)


@app.command("list")
def list_entries(
    site: SiteFile,
    data: Data,
    station: Annotated[str | None, typer.Option(help="Default: the whole site.")] = None,
    kind: Kind | None = None,
    only_open: Annotated[bool, typer.Option("--open", help="Only what is open.")] = False,
    first: Annotated[str | None, typer.Option("--from", help="Default: all time.")] = None,
    last: Last = None,
    format: Format = "table",
) -> None:
    """List the entries, oldest first."""
    from api.journals import JournalEntry, listed
    from nasos.terminal.maintenance import print_entries

    book = _book(site, data)
    found = listed(book.site, book.path, station, kind, only_open, first, last)
    entries = [JournalEntry.of(entry, book.site) for entry in found]
    if format == "json":
        print(json.dumps([entry.model_dump() for entry in entries], indent=2))
    else:
        print_entries(entries, book.site.currency)


def _book(site: Path, data: Path) -> "Logbook":
    from historian.archive import Archive
    from historian.logbook import Logbook

    return Logbook(site=load(site), path=Archive(data).path, actor=at_the_keyboard())


def _cost(text: str | None) -> float | None:
    return None if text is None else parsed("--cost", text, Dimension.NUMBER)


def _tell(verb: str, entry: Entry, book: "Logbook") -> None:
    print(f"{verb} {described(entry, book.site)}")
