"""The journals of defects, repairs, tasks and shift notes."""

from collections.abc import Callable

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool

from api import journals
from api.access import Caller, Dispatcher, Engineer, Viewer
from api.backend import Backend, Service, from_the_record
from api.journals import Closing, Correction, JournalEntry, NewDefect, NewNote, NewRepair, NewTask
from api.routes.parameters import From, Key, To
from historian.logbook import Logbook
from plant.journals import Entry, Kind

router = APIRouter(prefix="/api/v1/maintenance", tags=["maintenance"])


async def _edit(service: Backend, caller: Caller, work: Callable[[Logbook], Entry]) -> JournalEntry:
    """In a thread, for it may wait until an import has been copied."""
    site = caller.view(service.site)
    entry = await run_in_threadpool(work, Logbook(service.archive.path, site, caller))
    caller.is_audited = True
    return JournalEntry.of(entry, site)


@router.get("")
async def list_entries(
    request: Request,
    service: Service,
    caller: Viewer,
    station: Key = None,
    kind: Kind | None = None,
    open: bool = False,
    first: From = None,
    last: To = None,
) -> list[JournalEntry]:
    """Oldest first. By default, those of all time, and no shift notes."""
    site, path = caller.view(service.site), service.archive.path

    def read() -> list[JournalEntry]:
        entries = journals.listed(site, path, station, kind, open, first, last)
        return [JournalEntry.of(entry, site) for entry in entries]

    return await from_the_record(request, read)


@router.post("/defects")
async def add_defect(service: Service, caller: Dispatcher, new: NewDefect) -> JournalEntry:
    return await _edit(service, caller, lambda book: journals.add(book, new))


@router.post("/tasks")
async def add_done_task(service: Service, caller: Dispatcher, new: NewTask) -> JournalEntry:
    return await _edit(service, caller, lambda book: journals.add(book, new))


@router.post("/notes")
async def add_shift_note(service: Service, caller: Dispatcher, new: NewNote) -> JournalEntry:
    return await _edit(service, caller, lambda book: journals.add(book, new))


@router.post("/repairs")
async def add_repair(service: Service, caller: Engineer, new: NewRepair) -> JournalEntry:
    """The unit is under repair until the entry is closed."""
    return await _edit(service, caller, lambda book: journals.add(book, new))


@router.post("/{id}/close")
async def close_entry(
    service: Service, caller: Dispatcher, id: int, closing: Closing | None = None
) -> JournalEntry:
    """Closing a repair needs an engineer."""
    given, may = closing or Closing.model_validate({}), caller.has_role("engineer")
    return await _edit(service, caller, lambda b: journals.close(b, id, given, repairs_too=may))


@router.patch("/{id}")
async def correct_entry(
    service: Service, caller: Engineer, id: int, correction: Correction
) -> JournalEntry:
    return await _edit(service, caller, lambda book: journals.correct(book, id, correction))


@router.delete("/{id}")
async def remove_entry(service: Service, caller: Engineer, id: int) -> JournalEntry:
    """For one that was made by mistake. The audit trail keeps what it said."""
    return await _edit(service, caller, lambda book: book.remove(id))
