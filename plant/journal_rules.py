"""What an entry of the journals may hold, and how it reads."""

from dataclasses import replace
from datetime import datetime

from plant.accounts import printable
from plant.errors import NasosError, quoted, suggestion
from plant.journals import MOMENTARY, REPAIRS, Entry
from plant.language import marked, moment_text, numeral, say
from plant.samples import MAX_LEAD
from plant.site import Site

MAX_NOTE = 500
MAX_SHIFT_NOTE = 2000
MAX_COST = 1e15

_SUBJECTS = {
    ("defect", False): marked("defect of {owner}"),
    ("repair", False): marked("repair of {owner}"),
    ("repair", True): marked("repair of {owner} after a failure"),
    ("overhaul", False): marked("overhaul of {owner}"),
    ("overhaul", True): marked("overhaul of {owner} after a failure"),
    ("task", False): marked("{task} of {owner}"),
    ("note", False): marked("shift note on {owner}"),
}


def checked(entry: Entry, old: Entry | None, site: Site, now: float) -> Entry:
    """The entry as it is kept. One whose unit or task has left the site file may still change."""
    entry = replace(entry, note=_tidy_note(entry))
    if old is None or (old.owner, old.task) != (entry.owner, entry.task):
        _check_names(entry, site)
    if entry.kind == "defect" and not entry.note:
        raise NasosError(say("a defect needs a note that says what is wrong."))
    if entry.kind == "note" and not entry.note:
        raise NasosError(say("the shift note is empty."))
    if entry.kind not in REPAIRS and (entry.failure or entry.cost is not None):
        raise NasosError(say("only a repair has a cost, or follows a failure."))
    if entry.cost is not None and not 0 <= entry.cost <= MAX_COST:
        raise NasosError(say("a cost of {cost} is implausible.", cost=f"{entry.cost:g}"))
    for moment in (entry.start, entry.end or 0):
        refuse_future(moment, now, site)
    if entry.kind in MOMENTARY:
        return replace(entry, end=entry.start)
    if entry.until < entry.start:
        end, start = _when(entry.until, site), _when(entry.start, site)
        raise NasosError(
            say("it would end at {end}, before its start at {start}.", end=end, start=start)
        )
    return entry


def refuse_future(moment: float, now: float, site: Site) -> None:
    if moment > now + MAX_LEAD:
        raise NasosError(say("{time} is in the future.", time=_when(moment, site)))


def _tidy_note(entry: Entry) -> str:
    """Only a shift note keeps its lines."""
    most = MAX_SHIFT_NOTE if entry.kind == "note" else MAX_NOTE
    if len(entry.note) > most:
        raise NasosError(say("a note has at most {most} characters.", most=numeral(most)))
    lines = entry.note.splitlines() if entry.kind == "note" else [entry.note]
    return "\n".join(filter(None, (" ".join(printable(line).split()) for line in lines)))


def _check_names(entry: Entry, site: Site) -> None:
    station = site.station(entry.station)
    if entry.unit is not None:
        station.unit(entry.unit)
    elif entry.kind not in ("defect", "note"):
        example = f"{station.key}.{next(iter(station.units), 'p1')}"
        raise NasosError(say('say which unit, such as "{example}".', example=example))
    known = [task.key for task in site.maintenance.tasks_of(entry.owner)]
    if entry.kind == "task" and entry.task not in known:
        key = printable(entry.task or "")
        missing = say("{unit} has no task {task}.", unit=entry.owner, task=quoted(key))
        raise NasosError(missing + suggestion(key, known))


def described(entry: Entry, site: Site) -> str:
    """On one line."""
    parts = [
        say("entry {id}", id=entry.id),
        say(_SUBJECTS[entry.kind, entry.failure], owner=entry.owner, task=entry.task),
        _period(entry, site),
    ]
    if entry.cost is not None:
        parts.append(cost_text(entry.cost, site.currency))
    return ", ".join(parts) + (f": {printable(entry.note)}" if entry.note else "")


def cost_text(cost: float, currency: str) -> str:
    return f"{numeral(cost, 2 * bool(cost % 1))} {currency}".rstrip()


def _period(entry: Entry, site: Site) -> str:
    start = _when(entry.start, site)
    if entry.kind in MOMENTARY:
        return say("done {time}", time=start) if entry.kind == "task" else start
    if entry.end is None:
        return say("open since {time}", time=start)
    return say("{start} to {end}", start=start, end=_when(entry.end, site))


def _when(moment: float, site: Site) -> str:
    return moment_text(datetime.fromtimestamp(moment, site.timezone))
