"""The service's side of a data folder. One process holds it at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self
from weakref import WeakKeyDictionary

from filelock import FileLock, Timeout

from historian.blocks import touch
from historian.fleet.roll import note_orders
from historian.journal import read_standing, write_changes
from historian.packing import pack_scan
from historian.recent import add_scans
from historian.schema import (
    FILE_NAME,
    Writer,
    bring_up_to_date,
    recall,
    remember,
    snapshot,
)
from historian.sealing import Sealing, seal
from historian.sources import install_sources, log_source, name_tags
from plant.alarms import Alarm, Change
from plant.errors import NasosError, os_reason
from plant.samples import Batch, Source
from plant.tags import Tag


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Makes the folder if it is missing. The system frees the lock however the process ends."""
    lock = FileLock(folder / "nasos.lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        raise NasosError(f"another Nasos is using the data folder {folder}.") from None
    except OSError as error:
        raise NasosError(f"cannot use the data folder {folder}: {os_reason(error)}.") from None
    try:
        yield
    finally:
        lock.release()


@dataclass(slots=True)
class _Feed:
    number: int = 0  # of an installed source
    last_whole: float = -math.inf  # the time of its last scan with all values good


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / FILE_NAME
        self._feeds: WeakKeyDictionary[Source, _Feed] = WeakKeyDictionary()
        self._sealing, self._source_count = Sealing(), 0
        with ExitStack() as stack:
            stack.enter_context(held(folder))
            bring_up_to_date(self.path)
            self._writer = stack.enter_context(closing(Writer(self.path)))
            self._open = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def claim(self, purpose: str) -> None:
        """Keeps simulated samples out of a real station's record, and real ones out of a demo's."""
        with snapshot(self.path) as database:
            found = recall(database, "purpose")
        if found is None:
            with self._writer.transaction() as database:
                remember(database, "purpose", purpose)
        elif found != purpose:
            raise NasosError(
                f"{self.folder} holds the data of a {found}. Choose another data folder."
            )

    def install(self, sources: Sequence[Source], tags: Iterable[Tag], now: float) -> None:
        """From `now` on, the site has these sources. The samples of earlier ones stay."""
        with self._writer.transaction() as database:
            seal(database)
            numbers = install_sources(database, sources, now)
            name_tags(database, tags)
        for source, number in numbers.items():
            self._new_feed(source).number = number
        self._source_count = len(sources)

    def standing_alarms(self) -> tuple[list[Alarm], int]:
        """Also the last id that was given out."""
        with snapshot(self.path) as database:
            return read_standing(database)

    def commit(self, batches: Sequence[Batch], changes: Sequence[Change]) -> None:
        """All of it, durably, or none. A source that was not installed counts as a log."""
        with self._writer.transaction() as database:
            feeds = [self._feeds.get(b.source) or self._new_feed(b.source) for b in batches]
            logs = {b.source for b, feed in zip(batches, feeds, strict=True) if not feed.number}
            numbers = {source: log_source(database, source) for source in logs}
            add_scans(
                database,
                [
                    (feed.number or numbers[batch.source], batch.time, pack_scan(batch))
                    for batch, feed in zip(batches, feeds, strict=True)
                ],
            )
            touch(database, map(_reach, batches, feeds))
            write_changes(database, changes)
            note_orders(database, changes)
        for batch, feed in zip(batches, feeds, strict=True):
            if batch.statuses is None:
                feed.last_whole = batch.time

    def seal(self) -> None:
        """Moves the recent scans into compressed blocks."""
        with self._writer.transaction() as database:
            seal(database)

    def seal_in_turn(self, scans: int) -> None:
        """What is due of that, now that so many more have been committed."""
        if self._sealing.is_due_after(scans, self._source_count):
            with self._writer.transaction() as database:
                self._sealing.step(database)

    def _new_feed(self, source: Source) -> _Feed:
        return self._feeds.setdefault(source, _Feed())


def _reach(batch: Batch, feed: _Feed) -> tuple[Source, float, float]:
    """A scan changes the past back to the one before it, which may now hold longer."""
    since, previous = batch.time - batch.source.max_gap, feed.last_whole
    return batch.source, previous if since <= previous <= batch.time else since, batch.time
