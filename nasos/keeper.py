"""What the service does for its data folder beside recording: trips, upkeep, backups, the feed."""

import math
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from analytics.alarms.troubles import Trouble
from historian.backups import back_up, backups_in
from historian.schema import FILE_NAME
from nasos.influx_feed import InfluxFeed
from nasos.trip_keeping import TripKeeping
from nasos.upkeep import upkeep
from nasos.worker import Worker, gently
from plant.errors import NasosError
from plant.language import say
from plant.retelling import worded
from plant.site import Site

UPKEEP_PERIOD = 600.0
TRIP_LOOK_PERIOD = 3.0
BACKUP_LOOK_PERIOD = 60.0
BACKUP_RETRY = 1800.0  # a failing copy may be gigabytes of work
LEAST_BACKUP_GAP = 600.0  # each new copy displaces an older one
OPENING_TIME = 0.002  # for each device, in which upkeep leaves the interpreter to a fleet's start
LOW_ROOM = 200_000_000


class Keeper:
    def __init__(self, site: Site, folder: Path, is_polling: Callable[[], bool]) -> None:
        self.last_backup: float | None = None
        self._influx = InfluxFeed(folder)
        self._site, self._folder, self._is_polling = site, folder, is_polling
        self._room: str | None = None
        self._backup_asked = self._connected_by = -math.inf
        self.look_at_the_disk()
        self._workers = {
            Trouble.UPKEEP: Worker("Upkeep", self._tidy, lambda: UPKEEP_PERIOD),
            Trouble.BACKUP: Worker("The backup", self._back_up, self._backup_pause),
            Trouble.INFLUXDB: Worker("InfluxDB", self._feed, lambda: self._influx.pause),
        }
        self.trips = TripKeeping(folder)
        self._trip_worker = Worker("Keeping trips", self._keep_trips, lambda: TRIP_LOOK_PERIOD)

    @property
    def lines_sent(self) -> int:
        return self._influx.lines_sent

    @contextmanager
    def at_work(self) -> Iterator[None]:
        self._connected_by = time.monotonic() + len(self._site.devices) * OPENING_TIME
        with ExitStack() as stack:
            for worker in (*self._workers.values(), self._trip_worker):
                stack.enter_context(worker)
            yield

    def adopt(self, site: Site) -> None:
        """Also says that there may be new history to work on."""
        self._site = site
        for worker in self._workers.values():
            worker.begin_again()

    def back_up_now(self) -> None:
        """In its own thread."""
        now = time.time()
        if not self._site.backups:
            raise NasosError(say("The site file names no folder for backups."))
        if self.last_backup and now - self.last_backup < LEAST_BACKUP_GAP:
            raise NasosError(say("The last backup is less than ten minutes old."))
        self._backup_asked = now
        self._workers[Trouble.BACKUP].begin_again()

    def troubles(self) -> dict[Trouble, str | None]:
        """One that has not been looked at yet is left out."""
        known = {name: worker.fault for name, worker in self._workers.items() if worker.has_run}
        if self._trip_worker.fault and not known.get(Trouble.UPKEEP):
            known[Trouble.UPKEEP] = self._trip_worker.fault
        return known | {Trouble.ROOM: self._room}

    def look_at_the_disk(self) -> None:
        with suppress(OSError):  # the recorder reports a disk that fails
            is_low = shutil.disk_usage(self._folder).free < LOW_ROOM * (1.5 if self._room else 1)
            cause = worded("less than {size} MB is free.", size=LOW_ROOM // 10**6)
            self._room = cause if is_low else None

    def _tidy(self) -> Iterator[None]:
        time.sleep(max(self._connected_by - time.monotonic(), 0))
        return gently(upkeep(self._site, self._folder, time.time()), self._is_polling)

    def _keep_trips(self) -> Iterator[None]:
        return gently(self.trips.round(self._site, time.time()), self._is_polling)

    def _back_up(self) -> Iterator[None]:
        if settings := self._site.backups:
            now = time.time()
            made = [moment for moment in backups_in(settings.folder, now) if moment <= now]
            self.last_backup = max(made, default=None)
            last = self.last_backup
            if last is None or now - last >= settings.every or self._backup_asked > last:
                self._backup_asked = -math.inf
                back_up(self._folder / FILE_NAME, settings.folder, now, settings.keep)
                self.last_backup = now
                yield

    def _backup_pause(self) -> float:
        return BACKUP_RETRY if self._workers[Trouble.BACKUP].fault else BACKUP_LOOK_PERIOD

    def _feed(self) -> Iterator[None]:
        site, self._influx.pause = self._site, UPKEEP_PERIOD
        for _ in self._influx.round(site, site.influx) if site.influx else ():
            self._workers[Trouble.INFLUXDB].report(None)  # a backlog may take hours
            yield
