"""The journals as people write and read them, over HTTP and on the command line alike."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from api.models import Posted
from historian.logbook import Logbook
from historian.maintenance import read_journals, read_notes
from plant.accounts import Forbidden, printable
from plant.errors import NasosError
from plant.journal_rules import described
from plant.journals import MOMENTARY, REPAIRS, Entry, Kind
from plant.language import say
from plant.site import Site
from plant.times import iso, parse_time

RepairKind = Literal["repair", "overhaul"]

_TIME = "An ISO date or time, in the site's zone unless it has an offset."


class JournalEntry(BaseModel):
    model_config = ConfigDict(serialize_by_alias=True)

    id: int
    kind: Kind
    unit: str = Field(description="As in `ps1.p1`. A defect or a note may be a station's.")
    start: str = Field(serialization_alias="from")
    end: str | None = Field(serialization_alias="to", description="Null while it is open.")
    task: str | None
    failure: bool
    cost: float | None
    note: str
    user: str | None = Field(description="The account that entered it.")

    @staticmethod
    def of(entry: Entry, site: Site) -> "JournalEntry":
        end = None if entry.end is None else iso(entry.end, site.timezone)
        times = {"start": iso(entry.start, site.timezone), "end": end}
        return JournalEntry.model_validate(vars(entry) | times | {"unit": entry.owner})


class NewEntry(Posted):
    unit: str
    start: str | None = Field(None, alias="from", description=f"{_TIME} Default: now.")
    note: str = ""


class NewDefect(NewEntry):
    end: str | None = Field(None, alias="to", description="If it is mended already.")


class NewRepair(NewDefect):
    kind: RepairKind = "repair"
    failure: bool = Field(False, description="A breakdown forced it.")
    cost: float | None = None


class NewTask(NewEntry):
    task: str


class NewNote(NewEntry):
    """What one shift leaves for the next."""


class Closing(Posted):
    end: str | None = Field(None, alias="to", description=f"{_TIME} Default: now.")
    cost: float | None = None
    note: str = Field("", description="It is added to the entry's note.")


class Correction(Posted):
    """What is left out stays as it is."""

    unit: str | None = None
    kind: RepairKind | None = None
    start: str | None = Field(None, alias="from")
    end: str | None = Field(None, alias="to", description="Null opens it again.")
    task: str | None = None
    failure: bool | None = None
    cost: float | None = Field(None, description="Null clears it.")
    note: str | None = None


def add(book: Logbook, new: NewEntry) -> Entry:
    now = round(time.time(), 3)
    kinds: dict[type[NewEntry], Kind] = {NewTask: "task", NewNote: "note"}
    blank = Entry(kinds.get(type(new), "defect"), "", None, now)
    return book.add(_with(blank, vars(new), book.site, now))


def close(book: Logbook, id: int, closing: Closing, *, repairs_too: bool = True) -> Entry:
    def closed(entry: Entry) -> Entry:
        if entry.kind in REPAIRS and not repairs_too:
            raise Forbidden(say("closing a repair needs the role engineer."))
        if entry.end is not None:
            raise NasosError(
                say("this is closed already: {entry}.", entry=described(entry, book.site))
            )
        now = round(time.time(), 3)
        note = "; ".join(filter(None, [entry.note, closing.note.strip()]))
        given = {key: value for key, value in vars(closing).items() if value is not None}
        return _with(
            replace(entry, end=max(now, entry.start)), given | {"note": note}, book.site, now
        )

    return book.change(id, closed, "closed")


def correct(book: Logbook, id: int, correction: Correction) -> Entry:
    given = {key: getattr(correction, key) for key in correction.model_fields_set}
    if not given:
        raise NasosError(say("say what to correct."))

    def corrected(entry: Entry) -> Entry:
        if correction.kind and entry.kind not in REPAIRS:
            raise NasosError(say("this cannot become a repair. Remove it, and add one."))
        if correction.task is not None and entry.kind != "task":
            raise NasosError(say("entry {id} is not that of a task.", id=id))
        if "end" in given and entry.kind in MOMENTARY:
            raise NasosError(say('a task or a note has one time, which is "from".'))
        return _with(entry, given, book.site, round(time.time(), 3))

    return book.change(id, corrected)


def listed(
    site: Site,
    path: Path,
    station: str | None,
    kind: Kind | None,
    only_open: bool,
    first: str | None,
    last: str | None,
) -> list[Entry]:
    """Those that reach into the period, oldest first. Shift notes only if they are asked for."""
    start = parse_time(first, site.timezone) if first else float("-inf")
    end = parse_time(last, site.timezone, end=True) if last else float("inf")
    keys = [site.station(station).key] if station else site.stations
    entries = [
        entry
        for key in keys
        for entry in (
            read_notes(path, key, start, end) if kind == "note" else read_journals(path, key)
        )
        if kind in (None, entry.kind) and not (only_open and entry.end is not None)
        if entry.start < end and (entry.until > start or entry.start == start)
    ]
    return sorted(entries, key=lambda entry: (entry.start, entry.id))


def _with(entry: Entry, given: dict[str, Any], site: Site, now: float) -> Entry:
    changes = {k: value for k, value in given.items() if value is not None or k in ("end", "cost")}
    if "unit" in changes:
        station, _, unit = printable(changes["unit"][:200]).strip().partition(".")
        changes |= {"station": station, "unit": unit or None}
    if "start" in changes:
        changes["start"] = parse_time(printable(changes["start"][:100]), site.timezone)
    if changes.get("end") is not None:
        text = printable(changes["end"][:100])
        # A date includes that day, but today's has not ended yet.
        at_latest = max(parse_time(text, site.timezone), now)
        changes["end"] = min(parse_time(text, site.timezone, end=True), at_latest)
    return replace(entry, **changes)
