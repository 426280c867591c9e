"""The reading side of a data folder. It works from any thread, beside a running service."""

import json
import sqlite3
import time
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from historian.packing import Scans, unpack_block, unpack_scans
from historian.schema import FILE_NAME, FORMAT, StoreError, explained, format_of
from historian.store import DAY
from plant.alarms import JournalEntry
from plant.errors import NasosError
from plant.quality import Status
from plant.samples import Array, Series

MAX_JOURNAL = 100_000


class Archive:
    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        if not self._path.is_file():
            raise NasosError(f'{folder} holds no {FILE_NAME}. Give the folder of "nasos run".')
        with self._snapshot() as database:
            if format_of(database, self._path) < FORMAT:
                raise NasosError(f'{self._path} has an older format. "nasos run" upgrades it.')

    def extent(self) -> tuple[float, float]:
        """A period outside which no sample holds. It is empty if there are none."""
        with self._snapshot() as database:
            first, last, hold = database.execute(
                "SELECT min(first), max(last), (SELECT max(step) FROM sources) FROM ("
                "SELECT first, last FROM sources UNION ALL SELECT min(time), max(time) FROM recent)"
            ).fetchone()
        if first is None:
            return 0.0, 0.0
        return first, min(last + hold, max(time.time(), last + 1e-3))  # none holds in the future

    def read(self, tags: Sequence[str], start: float, end: float) -> dict[str, Series]:
        """The samples of each tag that hold at some time from `start` up to `end`."""
        parts: dict[str, list[tuple[Series, float]]] = {tag: [] for tag in tags}
        with self._snapshot() as database:
            places = defaultdict(list)
            for tag, place, *source in database.execute(
                "SELECT tag, place, id, step, max_gap FROM source_tags JOIN sources ON source = id "
                "WHERE tag IN (SELECT value FROM json_each(?)) ORDER BY id",
                (json.dumps(list(tags)),),
            ):
                places[tuple(source)].append((tag, place))
            for (source, step, max_gap), own in places.items():
                # Samples just outside the period decide how long those at its edges hold.
                for scans in self._scans(database, source, start - 3 * max_gap, end + max_gap):
                    held = scans.times + step
                    for tag, row in own:
                        part = Series(scans.times, held, scans.values[row], scans.statuses[row])
                        parts[tag].append((part.take(part.status != Status.ABSENT), max_gap))
        merged = {tag: _merge(own) for tag, own in parts.items()}
        return {tag: s.take((s.until > start) & (s.time < end)) for tag, s in merged.items()}

    def journal(self, start: float, end: float) -> list[JournalEntry]:
        """Oldest first."""
        with self._snapshot() as database:
            rows = database.execute(
                "SELECT time, alarm_id, tag, kind, event, priority, message FROM journal "
                "WHERE time >= ? AND time <= ? ORDER BY time, id LIMIT ?",
                (start, end, MAX_JOURNAL + 1),
            ).fetchall()
        if len(rows) > MAX_JOURNAL:
            raise NasosError(
                f"the period holds over {MAX_JOURNAL:,} events. Ask for a shorter one."
            )
        return [JournalEntry(*row) for row in rows]

    @contextmanager
    def _snapshot(self) -> Iterator[sqlite3.Connection]:
        address = f"{self._path.absolute().as_uri()}?mode=ro"
        with explained(self._path), closing(sqlite3.connect(address, uri=True)) as database:
            database.execute("BEGIN")  # or a seal between two queries would hide its scans
            yield database

    def _scans(
        self, database: sqlite3.Connection, source: int, start: float, end: float
    ) -> Iterator[Scans]:
        for data, count in database.execute(
            "SELECT data, scans FROM blocks "
            "WHERE source = ? AND last BETWEEN ? AND ? AND first <= ? ORDER BY last",
            (source, start, end + DAY, end),
        ):
            try:
                yield unpack_block(data, count)
            except (zlib.error, ValueError):
                raise StoreError(f"{self._path} is damaged: a block fails its checksum.") from None
        if rows := database.execute(
            "SELECT time, data FROM recent WHERE source = ? AND time BETWEEN ? AND ?",
            (source, start, end),
        ).fetchall():
            (tags,) = database.execute(
                "SELECT tags FROM sources WHERE id = ?", (source,)
            ).fetchone()
            yield unpack_scans(rows, len(json.loads(tags)))


def _merge(parts: list[tuple[Series, float]]) -> Series:
    """In time order, the later of two with one time, each held until the next or for a step."""
    series = Series.join([part for part, _ in parts])
    max_gap: Array = np.repeat([gap for _, gap in parts], [len(part) for part, _ in parts])
    order = len(series) - 1 - np.unique(series.time[::-1], return_index=True)[1]
    series, max_gap = series.take(order), max_gap[order]
    times, following = series.time, np.append(series.time[1:], np.inf)
    # A source that states no period may show one by two like intervals. Else it sends on change.
    before = np.diff(times, prepend=np.nan)
    is_regular = np.abs(np.diff(before, prepend=np.nan)) < before / 2
    shows_period = is_regular & (series.until >= times + max_gap)
    held = np.where(shows_period, np.minimum(series.until, times + before), series.until)
    until = np.where(following - times <= max_gap, following, held)
    return Series(times, until, series.value, series.status)
