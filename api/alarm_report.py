"""The alarm performance report as it leaves Nasos, over HTTP and on the command line alike."""

import time
from collections.abc import Callable, Collection

from pydantic import BaseModel, Field

from analytics.alarms.performance import performance
from api.energy_models import Period
from historian.archive import Archive
from plant.alarms import JournalEntry, Kind, Priority, State
from plant.site import Site
from plant.times import DAY, iso, parse_period

USUAL_PERIOD = 7 * DAY


class Flood(Period):
    calls: int


class Counted(BaseModel):
    tag: str
    kind: Kind
    calls: int


class Standing(BaseModel):
    tag: str
    kind: Kind
    state: State
    raised_at: str
    hours: float


class Answers(BaseModel):
    acknowledged: int
    waiting: int = Field(description="Not acknowledged by the end of the period.")
    median_s: float | None
    longest_s: float | None


class AlarmReport(Period):
    """A call is an event that asks for attention."""

    station: str | None
    calls: int
    calls_per_hour: float
    most_in_ten_minutes: int
    by_priority: dict[Priority, int]
    hidden: int = Field(description="Raised while shelved, suppressed or out of service.")
    floods: list[Flood]
    most_frequent: list[Counted]
    chattering: list[Counted] = Field(description="With the most calls in one minute.")
    standing: list[Standing] = Field(description="Active for over a day at the period's end.")
    time_to_acknowledge: Answers


def alarm_report(
    site: Site,
    archive: Archive,
    station: str | None,
    first: str | None,
    last: str | None,
    sees: Callable[[Collection[str]], bool] = lambda _: True,
) -> AlarmReport:
    """`sees` says of an alarm's stations whether the reader may know of it."""
    zone, now = site.timezone, time.time()
    start, end = parse_period(first, last, zone, now, USUAL_PERIOD)
    # Hours before the record began, or still to come, would dilute the rate.
    start = max(start, min(archive.began() or start, end))
    end = max(min(end, now), start)

    def own(entries: list[JournalEntry]) -> list[JournalEntry]:
        return [e for e in entries if sees(e.stations) and (not station or station in e.stations)]

    found = performance(
        own(archive.standing_at(start)), own(archive.journal(start, end)), start, end
    )
    return AlarmReport(
        start=iso(start, zone),
        end=iso(end, zone),
        station=station,
        calls=found.calls,
        calls_per_hour=found.calls_per_hour,
        most_in_ten_minutes=found.most_in_ten_minutes,
        by_priority=found.by_priority,
        hidden=found.hidden,
        floods=[
            Flood(start=iso(flood.start, zone), end=iso(flood.end, zone), calls=flood.calls)
            for flood in found.floods
        ],
        most_frequent=[Counted(tag=tag, kind=kind, calls=n) for (tag, kind), n in found.frequent],
        chattering=[Counted(tag=tag, kind=kind, calls=n) for (tag, kind), n in found.chattering],
        standing=[
            Standing(
                tag=entry.tag,
                kind=entry.kind,
                state=entry.state,
                raised_at=iso(since, zone),
                hours=(end - since) / 3600,
            )
            for entry, since in found.standing
        ],
        time_to_acknowledge=Answers(
            acknowledged=len(found.answer_times),
            waiting=found.unanswered,
            median_s=found.median_answer_time,
            longest_s=max(found.answer_times, default=None),
        ),
    )
