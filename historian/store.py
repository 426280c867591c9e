"""The writing side of a data folder. One process holds it at a time."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from types import TracebackType

import numpy as np
from filelock import FileLock, Timeout

from historian.packing import Scans, pack_block, pack_scan, unpack_scans
from historian.schema import FILE_NAME, explained, open_for_writing
from plant.alarms import Alarm, Change
from plant.errors import NasosError, os_reason
from plant.samples import Batch, Source

DAY = 86_400  # no block spans a UTC midnight, which bounds the search for a period's blocks


class Store:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._lock = FileLock(folder / "nasos.lock")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(blocking=False)
        except Timeout:
            raise NasosError(f"another Nasos is using the data folder {folder}.") from None
        except OSError as error:
            raise NasosError(f"cannot use the data folder {folder}: {os_reason(error)}.") from None
        try:
            self._database = open_for_writing(self.path)
        except BaseException:
            self._lock.release()
            raise
        self._ids: dict[Source, int] = {}

    def __enter__(self) -> "Store":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._database.close()
        self._lock.release()

    def claim(self, purpose: str) -> None:
        """Keeps simulated samples out of a real station's record, and real ones out of a demo's."""
        with explained(self.path), self._database as database:
            database.execute("INSERT OR IGNORE INTO meta VALUES ('purpose', ?)", (purpose,))
            (held,) = database.execute("SELECT value FROM meta WHERE key = 'purpose'").fetchone()
        if held != purpose:
            raise NasosError(
                f"{self.path.parent} holds the data of a {held}. Choose another data folder."
            )

    def register(self, sources: Sequence[Source]) -> None:
        """A source whose tags or timing have changed is a new one; the old one's samples stay."""
        with explained(self.path), self._database as database:
            rows = database.execute("SELECT id, device, tags, step, max_gap FROM sources")
            known = {tuple(row[1:]): row[0] for row in rows}
            for source in sources:
                key = source.device, json.dumps(source.tags), source.step, source.max_gap
                if key not in known:
                    known[key] = database.execute(
                        "INSERT INTO sources (device, tags, step, max_gap) VALUES (?, ?, ?, ?)", key
                    ).lastrowid
                    database.executemany(
                        "INSERT INTO source_tags VALUES (?, ?, ?)",
                        [(tag, known[key], place) for place, tag in enumerate(source.tags)],
                    )
                self._ids[source] = known[key]

    def standing_alarms(self) -> tuple[list[Alarm], int]:
        """Also the last id that was given out."""
        with explained(self.path):
            rows = self._database.execute(
                "SELECT key, tag, kind, priority, message, id, state, raised_at FROM alarms "
                "WHERE state != 'closed'"
            )
            alarms = [Alarm(*row) for row in rows]
            return alarms, self._database.execute("SELECT max(id) FROM alarms").fetchone()[0] or 0

    def commit(self, batches: Sequence[Batch], changes: Sequence[Change]) -> None:
        """All of it, durably, or none."""
        events = [{**asdict(c.alarm), "time": c.time, "event": c.event} for c in changes]
        with explained(self.path), self._database as database:
            database.executemany(
                "INSERT INTO recent VALUES (?, ?, ?)",
                [(self._ids[batch.source], batch.time, pack_scan(batch)) for batch in batches],
            )
            database.executemany(
                "REPLACE INTO alarms VALUES "
                "(:id, :key, :tag, :kind, :priority, :message, :state, :raised_at)",
                events,
            )
            database.executemany(
                "INSERT INTO journal VALUES "
                "(NULL, :time, :id, :tag, :kind, :event, :priority, :message)",
                events,
            )

    def seal(self) -> None:
        """Moves the recent scans into compressed blocks."""
        with explained(self.path), self._database as database:
            widths = dict(database.execute("SELECT source, count(*) FROM source_tags GROUP BY 1"))
            by_source = defaultdict(list)
            for source, time, data in database.execute("SELECT source, time, data FROM recent"):
                by_source[source].append((time, data))
            for source, rows in by_source.items():
                self._insert_blocks(source, unpack_scans(rows, widths[source]))
            database.execute("DELETE FROM recent")

    def add_history(self, history: Sequence[tuple[Source, Scans]]) -> None:
        with explained(self.path), self._database:
            for source, scans in history:
                self._insert_blocks(self._ids[source], scans)

    def _insert_blocks(self, source: int, scans: Scans) -> None:
        days = scans.times // DAY
        for day in np.unique(days):
            part = scans.take(days == day)
            first, last = float(part.times.min()), float(part.times.max())
            self._database.execute(
                "INSERT INTO blocks VALUES (?, ?, ?, ?, ?)",
                (source, first, last, len(part.times), pack_block(part)),
            )
            self._database.execute(
                "UPDATE sources SET first = min(coalesce(first, ?), ?), "
                "last = max(coalesce(last, 0), ?) WHERE id = ?",
                (first, first, last, source),
            )
