"""Standing alarms, what people do with them, and their journal."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Query, Request
from pydantic import Field, StringConstraints

from api.access import Caller, Dispatcher, Engineer, Viewer
from api.alarm_models import Alarm, AlarmEvent
from api.backend import Backend, Service, from_the_record
from api.models import Posted
from api.routes.parameters import From, Key, To
from plant import alarms
from plant.errors import NasosError
from plant.language import say
from plant.retelling import worded
from plant.tags import UnknownName
from plant.times import DAY, parse_period
from plant.units import Dimension, parse_quantity

USUAL_PERIOD = 7 * DAY
LONGEST_SHELF = 7 * DAY
MAX_AT_ONCE = 10_000

Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]

router = APIRouter(prefix="/api/v1", tags=["alarms"])


class Comment(Posted):
    comment: str | None = Field(None, max_length=1000)


class Several(Comment):
    ids: list[int] = Field(max_length=MAX_AT_ONCE, description="Those that the person has seen.")


class Reason(Posted):
    reason: Words


class Shelf(Reason):
    duration: str = Field(max_length=64, description="Up to 7 d.", examples=["8 h"])


def standing_alarms(service: Backend, caller: Caller) -> list[Alarm]:
    seen = [alarm for alarm in service.book.standing() if caller.sees(alarm.stations)]
    beneath = Counter(alarm.parent for alarm in seen)
    return [Alarm.of(alarm, caller, service.site.timezone, beneath[alarm.id]) for alarm in seen]


@router.get("/alarms")
async def list_alarms(
    service: Service,
    caller: Viewer,
    state: Annotated[list[alarms.State] | None, Query()] = None,
    station: Key = None,
) -> list[Alarm]:
    """The standing alarms, the most urgent first. Those that are set aside come last."""
    return [
        alarm
        for alarm in standing_alarms(service, caller)
        if (not state or alarm.state in state) and (not station or station in alarm.stations)
    ]


@router.post("/alarms/acknowledge")
async def acknowledge_several(service: Service, caller: Dispatcher, body: Several) -> list[Alarm]:
    """Ids that no longer stand are passed over."""
    ids = set(body.ids)
    chosen = [a for a in service.book.standing() if a.id in ids and caller.sees(a.stations)]
    return await _act(
        service, caller, "acknowledged", chosen, body.comment, service.book.acknowledge
    )


@router.post("/alarms/{id}/acknowledge")
async def acknowledge(
    service: Service, caller: Dispatcher, id: int, body: Annotated[Comment | None, Body()] = None
) -> Alarm:
    """Every action answers once it is on the disk. A returned alarm leaves the list."""
    comment = body.comment if body else None
    return await _act_on(service, caller, "acknowledged", id, comment, service.book.acknowledge)


@router.post("/alarms/{id}/shelve")
async def shelve(service: Service, caller: Dispatcher, id: int, body: Shelf) -> Alarm:
    """Sets an alarm aside for a time. It comes back sooner if its priority rises."""
    seconds = parse_quantity(body.duration, Dimension.TIME)
    if not 1 <= seconds <= LONGEST_SHELF:
        raise NasosError("an alarm can be shelved for 1 s to 7 d.")
    step = partial(service.book.shelve, seconds=seconds)
    return await _act_on(service, caller, "shelved", id, body.reason, step, f" ({body.duration})")


@router.post("/alarms/{id}/unshelve")
async def unshelve(service: Service, caller: Dispatcher, id: int) -> Alarm:
    """Ends a shelf early."""
    return await _bring_back(service, caller, "unshelved", id, "shelved")


@router.post("/alarms/{id}/out-of-service")
async def take_out_of_service(service: Service, caller: Engineer, id: int, body: Reason) -> Alarm:
    """Sets an alarm aside until it is put in service again."""
    step = service.book.take_out_of_service
    return await _act_on(service, caller, "out_of_service", id, body.reason, step)


@router.post("/alarms/{id}/in-service")
async def put_in_service(service: Service, caller: Engineer, id: int) -> Alarm:
    """If its condition holds, it is then unacknowledged."""
    return await _bring_back(service, caller, "in_service", id, "out_of_service")


@router.get("/alarms/journal")
async def read_journal(
    request: Request, service: Service, caller: Viewer, first: From = None, last: To = None
) -> list[AlarmEvent]:
    """Every event of every alarm, oldest first, by default of the last seven days."""
    zone = service.site.timezone
    start, end = parse_period(first, last, zone, time.time(), USUAL_PERIOD)

    def work() -> list[AlarmEvent]:
        entries = service.archive.journal(start, end)
        return [
            AlarmEvent.of(entry, caller, zone) for entry in entries if caller.sees(entry.stations)
        ]

    return await from_the_record(request, work)


Step = Callable[[alarms.Alarm, alarms.Act], alarms.Change | None]


async def _bring_back(
    service: Backend,
    caller: Caller,
    done: alarms.Event,
    id: int,
    state: Literal["shelved", "out_of_service"],
) -> Alarm:
    return await _act_on(
        service, caller, done, id, None, lambda a, act: service.book.bring_back(a, state, act)
    )


async def _act_on(
    service: Backend,
    caller: Caller,
    done: alarms.Event,
    id: int,
    comment: str | None,
    step: Step,
    term: str = "",
) -> Alarm:
    alarm = service.book.numbered(id)
    if not caller.sees(alarm.stations):
        raise UnknownName(say("no standing alarm has the id {id}.", id=id))
    return (await _act(service, caller, done, [alarm], comment, step, term))[0]


async def _act(
    service: Backend,
    caller: Caller,
    done: alarms.Event,
    chosen: Sequence[alarms.Alarm],
    comment: str | None,
    step: Step,
    term: str = "",
) -> list[Alarm]:
    # A lone surrogate, which JSON can carry, cannot be stored.
    comment = comment and comment.strip().encode(errors="replace").decode()
    act = alarms.Act(round(time.time(), 3), caller.name, comment or None)
    changes = [step(alarm, act) for alarm in chosen]
    named = ", ".join(f"{alarm.id} ({alarm.tag})" for alarm in chosen[:20])
    caller.deed = _deed(done, len(chosen), named + term + (f": {comment}" if comment else ""))
    await service.enter([change for change in changes if change])
    after = (change.alarm if change else a for a, change in zip(chosen, changes, strict=True))
    return [Alarm.of(alarm, caller, service.site.timezone) for alarm in after]


def _deed(done: alarms.Event, count: int, named: str) -> str:
    which = {"count": count, "named": named}
    return {
        "acknowledged": worded("acknowledged {count} alarm(s): {named}", **which),
        "shelved": worded("shelved {count} alarm(s): {named}", **which),
        "unshelved": worded("unshelved {count} alarm(s): {named}", **which),
        "out_of_service": worded("took out of service {count} alarm(s): {named}", **which),
        "in_service": worded("put in service {count} alarm(s): {named}", **which),
    }[done]
