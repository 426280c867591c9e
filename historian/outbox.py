"""What is stored but has not yet gone to InfluxDB: a durable cursor for each run of samples.

A row of `unsent` is a source and a period. Late and imported samples get rows as live ones do.
Rows are made only once a destination has been named.
"""

import json
import sqlite3
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from historian.schema import Writer, forget, recall, remember, snapshot
from historian.sources import neighbours_of, tags_of
from plant.times import DAY

NOTED = "noted"  # in `meta`: the last row of `recent` that has been entered in `unsent`
PARCEL_SAMPLES = 20_000
PARCEL_MOMENTS = 1000
LATE = 60.0
MAX_REJECTED = 1000  # lines that are kept; all are counted

_AMONG = "IN (SELECT value FROM json_each(?))"


@dataclass(frozen=True)
class Run:
    id: int
    tags: list[str]
    first: float
    last: float


@dataclass(frozen=True)
class Parcel:
    """The oldest unsent samples of a station: those of the runs that come before `end`.

    Stations that share a source go together.
    """

    runs: list[Run]
    start: float
    end: float


@dataclass(frozen=True)
class Backlog:
    oldest: float | None
    rejected_count: int
    rejected: list[tuple[float, str, str]]  # time, line and reason, newest first


def note_recent(database: sqlite3.Connection) -> None:
    """Makes rows for the scans in `recent` that have none yet."""
    if recall(database, "destination") is None:
        return
    # A late sample changes the derived values for as long as it holds.
    database.execute(
        "INSERT INTO unsent SELECT NULL, source, min(time), "
        "iif(max(time) < ?1 - ?2, min(max(time) + step - 0.001, ?1), max(time)) "
        "FROM recent JOIN sources ON id = source WHERE recent.rowid > ?3 "
        "GROUP BY source, CAST(time / 3600 AS INTEGER)",
        (time.time(), LATE, int(recall(database, NOTED) or 0)),
    )
    (newest,) = database.execute("SELECT coalesce(max(rowid), 0) FROM recent").fetchone()
    remember(database, NOTED, newest)


def note_blocks(database: sqlite3.Connection, source: int) -> None:
    if recall(database, "destination") is not None:
        database.execute(
            "INSERT INTO unsent SELECT NULL, source, min(blocks.first), "
            "max(max(blocks.last), min(max(blocks.last) + step - 0.001, ?)) "
            "FROM blocks JOIN sources ON sources.id = source WHERE source = ? GROUP BY day",
            (time.time(), source),
        )


def note_period(database: sqlite3.Connection, source: int, first: float, last: float) -> None:
    if recall(database, "destination") is not None:
        database.execute(
            "INSERT INTO unsent SELECT NULL, id, ?2, max(?3, min(?3 + step - 0.001, ?4)) "
            "FROM sources WHERE id = ?1",
            (source, first, last, time.time()),
        )


def oldest_unsent(database: sqlite3.Connection) -> float | None:
    oldest: float | None = database.execute("SELECT min(first) FROM unsent").fetchone()[0]
    return oldest


def backlog(path: Path) -> Backlog:
    with snapshot(path) as database:
        rows = database.execute("SELECT * FROM rejected ORDER BY id DESC").fetchall()
        return Backlog(oldest_unsent(database), rows[0][0] if rows else 0, [r[1:] for r in rows])


class Outbox:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer

    def address(self, destination: str) -> None:
        """A new destination is owed every sample in the store."""
        with self._writer.transaction() as database:
            if recall(database, "destination") != destination:
                remember(database, "destination", destination)
                database.execute("DELETE FROM unsent")
                forget(database, NOTED)
                for (source,) in database.execute("SELECT id FROM sources").fetchall():
                    note_blocks(database, source)

    def note_recent(self) -> None:
        """Otherwise new scans wait for the next seal."""
        with self._writer.transaction() as database:
            note_recent(database)

    def oldest(self, before: float) -> Parcel | None:
        with snapshot(self._writer.path) as database:
            query = "SELECT source, first FROM unsent WHERE first < ? ORDER BY first"
            if not (oldest := database.execute(query, (before,)).fetchone()):
                return None
            start, sources = oldest[1], json.dumps(list(neighbours_of(database, oldest[0])))
            # Values are derived at the samples of every source, and not only of those owed.
            (finest,) = database.execute(
                f"SELECT min(step) FROM sources WHERE id {_AMONG} AND first < ? AND last >= ?",
                (sources, start + DAY, start),
            ).fetchone()
            runs, samples_a_second = [], {}
            end = min(start + DAY, start + PARCEL_MOMENTS * max(finest or DAY, 1), before)
            for number, source, first, last, step in database.execute(
                "SELECT unsent.id, source, unsent.first, unsent.last, step FROM unsent "
                f"CROSS JOIN sources ON sources.id = source WHERE source {_AMONG} "
                "AND unsent.first < ? ORDER BY unsent.first",
                (sources, end),
            ):
                if first >= end:
                    break
                runs.append(Run(number, tags_of(database, source), first, last))
                samples_a_second[source] = len(runs[-1].tags) / step
                length = max(PARCEL_SAMPLES / sum(samples_a_second.values()), 10.0)
                end = min(end, max(start + length, first + 0.001))
            return Parcel(runs, start, end)

    def sent(self, parcel: Parcel, rejected: Sequence[tuple[str, str]]) -> None:
        """`rejected` holds the lines that the server will never take, with its reasons."""
        with self._writer.transaction() as database:
            for run in parcel.runs:
                if run.last < parcel.end:
                    database.execute("DELETE FROM unsent WHERE id = ?", (run.id,))
                else:
                    database.execute(
                        "UPDATE unsent SET first = max(first, ?) WHERE id = ?", (parcel.end, run.id)
                    )
            database.executemany(
                "INSERT INTO rejected VALUES (NULL, ?, ?, ?)",
                [(time.time(), line, reason) for line, reason in rejected],
            )
            database.execute(
                "DELETE FROM rejected WHERE id <= (SELECT max(id) - ? FROM rejected)",
                (MAX_REJECTED,),
            )
