"""The results of the last refresh, for a station, a unit or the whole site."""

import time
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC
from typing import TypedDict

from api.backend import Backend
from api.models import leaving
from plant.alarms import PRIORITIES, Alarm, Kind
from plant.quality import STALE, Quality, Status
from plant.signals import STATION_DERIVED, UNIT_DERIVED
from plant.times import iso

SITE = ""  # the owner of every alarm
STALL = 5.0  # without a refresh, after which no value passes as live

_QUALITIES = {int(status): status.quality for status in Status}


class Value(TypedDict):
    value: float | None
    unit: str
    quality: Quality


@dataclass
class Alarms:
    active: set[Kind] = field(default_factory=set)
    unacknowledged: set[Kind] = field(default_factory=set)
    worst: int = 0  # 1 for low to 4 for critical, of those that are active

    def add(self, alarm: Alarm) -> None:
        if alarm.active and alarm.state not in ("shelved", "out_of_service"):
            self.active.add(alarm.kind)
            self.worst = max(self.worst, PRIORITIES.index(alarm.priority) + 1)
        if alarm.state in ("unacknowledged", "returned"):
            self.unacknowledged.add(alarm.kind)


class Results:
    """Worked out when asked for. Between two awaits of the loop, all answers are of one moment."""

    def __init__(self, service: Backend) -> None:
        self.heartbeat = 0
        self.time, self.time_as_text = 0.0, ""
        self._service = service
        self._refreshed = -STALL
        self._revision = -1
        self._alarms: dict[str, Alarms] = {}

    def tick(self) -> None:
        """A person's action ticks too, and proves nothing about the analytics."""
        refreshed = float(self._service.live.frame().times[0])
        if refreshed != self._refreshed:
            self._refreshed, self.time = refreshed, time.time()
            self.time_as_text = iso(self.time, UTC)
            self.heartbeat = (self.heartbeat + 1) % 2**16

    def owners(self) -> list[str]:
        site = self._service.site
        return [*site.stations, *(unit.path for unit in site.units)]

    def values(self, owner: str) -> dict[str, Value]:
        live, values = self._service.live, dict[str, Value]()
        tags, is_stalled = live.site.tags, time.monotonic() - self._refreshed > STALL
        for signal in UNIT_DERIVED if "." in owner else STATION_DERIVED:
            name = f"{owner}.{signal}"
            if (place := tags.index.get(name)) is None:
                continue
            status, measure = live.status.item(place), tags[name].measure
            values[signal] = {
                "value": leaving(live.value.item(place), measure),
                "unit": measure.name,
                "quality": "stale" if is_stalled and status < STALE else _QUALITIES[status],
            }
        return values

    def alarms(self, owner: str) -> Alarms:
        """A station's take in those of its units."""
        book = self._service.book
        if book.revision != self._revision:
            self._revision, self._alarms = book.revision, defaultdict(Alarms)
            for alarm in book.standing():
                unit = ".".join(alarm.tag.split(".")[:2])
                for own in (SITE, *alarm.stations, *([unit] if "." in unit else [])):
                    self._alarms[own].add(alarm)
        return self._alarms.get(owner) or Alarms()
