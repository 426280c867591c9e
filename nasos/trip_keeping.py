"""Finds the trips that alarms tell of, and keeps a copy of the samples around them."""

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path

from analytics.transients.finding import RUN_ON, SILENCE, kept_period, suspects, tripped_at
from api.trips import samples_around
from historian import trips
from historian.archive import Archive
from historian.schema import Writer
from plant.fleet import NodeHealth
from plant.samples import MAX_LEAD
from plant.site import Site, Unit
from plant.surge import KeptTrip, TripAlarm
from plant.times import DAY, iso

# After the end of a trip's samples they are copied again, for those that a link brings late.
COPIES = 5.0, 3600.0, DAY
OPEN_FOR = RUN_ON + SILENCE  # an alarm may yet prove to be a trip
CURSOR_STEP = 1000  # entries about other things, which are not worth a write each
UNDER_WAY = 15.0  # for which a node's last parcel may follow its word that it owes no more

log = logging.getLogger("nasos")


class TripKeeping:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._found: set[tuple[int, str]] = set()  # entries and units
        self._next_look: dict[int, float] = {}  # by entry; infinite once it is settled
        self._words: dict[int, float] = {}  # by node: when it last said that it owed nothing
        self._arrived: Mapping[str, float] = {}  # by station: up to when a centre has its samples

    @cached_property
    def _archive(self) -> Archive:
        return Archive(self._folder)

    def hear(self, nodes: Sequence[NodeHealth]) -> None:
        """A centre gets a node's alarms ahead of its backlog, and so must wait for that."""
        arrived = dict(self._arrived)
        for node in nodes:
            if node.heard_at is None or node.owed_scans != 0:
                self._words.pop(node.entry.number, None)
                continue
            its_time = node.heard_at + (node.clock_ahead or 0.0)
            earlier = self._words.setdefault(node.entry.number, its_time)
            if abs(its_time - earlier) >= UNDER_WAY:
                arrived |= dict.fromkeys(node.entry.stations, min(earlier, its_time))
                self._words[node.entry.number] = its_time
        self._arrived = arrived

    def round(self, site: Site, now: float) -> Iterator[None]:
        """Yields after each short step. A step that is done again does no harm."""
        archive = self._archive
        alarms, cursor, last = trips.unseen_alarms(archive.path)

        def recorded_to(station: str) -> float:
            is_awaited = site.role.is_centre and station in site.stations
            return self._arrived.get(station, -math.inf) if is_awaited else now

        with closing(Writer(archive.path)) as writer:
            for alarm in alarms:
                present = recorded_to(alarm.tag.partition(".")[0])
                if not site.role.is_centre and present < alarm.time - MAX_LEAD:
                    present = alarm.time + OPEN_FOR  # the clock has been set back
                if present < self._next_look.get(alarm.entry_id, alarm.time):
                    continue
                for unit in suspects(site, alarm):
                    self._look_into(site, archive, writer, alarm, unit, present)
                    yield
                age = present - alarm.time
                again = min(present + max(age / 2, 1), alarm.time + OPEN_FOR)
                self._next_look[alarm.entry_id] = again if age < OPEN_FOR else math.inf
            unsettled = (a.entry_id for a in alarms if self._next_look.get(a.entry_id) != math.inf)
            seen = min(unsettled, default=last + 1) - 1
            if (alarms and alarms[0].entry_id <= seen) or seen >= cursor + CURSOR_STEP:
                trips.move_cursor(writer, seen)
                self._found = {found for found in self._found if found[0] > seen}
                self._next_look = {id: at for id, at in self._next_look.items() if id > seen}
            for trip in trips.due_trips(archive.path, now):
                present = recorded_to(trip.station)
                if present >= (_next_copy(trip, trip.kept_at) or 0.0):
                    samples, due = samples_around(site, archive, trip), _next_copy(trip, present)
                    trips.renew_samples(writer, trip.id, samples, present, due)
                    yield

    def _look_into(
        self, site: Site, archive: Archive, writer: Writer, alarm: TripAlarm, unit: Unit, now: float
    ) -> None:
        if (alarm.entry_id, unit.key) in self._found:
            return
        if (time := tripped_at(site, archive, unit, alarm, now)) is None:
            return
        start, end = kept_period(unit, time)
        trip = KeptTrip(0, unit.station, unit.key, time, alarm.cause, start, end, now)
        if trips.add_trip(writer, trip, samples_around(site, archive, trip), _next_copy(trip, now)):
            log.info("The trip of %s at %s is kept.", unit.path, iso(time, site.timezone))
        self._found.add((alarm.entry_id, unit.key))


def _next_copy(trip: KeptTrip, now: float) -> float | None:
    return next((trip.end + wait for wait in COPIES if trip.end + wait > now), None)
