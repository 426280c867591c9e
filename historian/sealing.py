"""Moving the recent scans into compressed blocks."""

import sqlite3
from array import array
from collections.abc import Iterable, Iterator
from time import monotonic

import numpy as np

from historian.blocks import blocks_of, insert_blocks
from historian.outbox import NOTED, note_recent
from historian.packing import Scans, unpack_table
from historian.recent import take_scans
from historian.schema import forget, recall, remember
from historian.sources import tags_of

FORWARDED = "forwarded scans"  # in `meta`: the last row of `recent` that has gone to a centre
SEAL_PERIOD = 300.0
SEAL_SCANS = 60_000
BLOCK_SCANS = 100  # a fleet waits for so many of each source, or its blocks would be tiny
SOURCES_AT_ONCE = 150  # few enough to seal between two commits

_LAST = 2**62  # of rows and sources


class Sealing:
    """It comes round by the clock or the count, and takes a fleet's sources a few at a time."""

    def __init__(self) -> None:
        self._scans, self._since = 0, monotonic()
        self._waiting: list[int] = []  # the sources that this round has yet to reach

    def is_due_after(self, scans: int, sources: int) -> bool:
        """Counts these new scans, of a site with so many sources."""
        self._scans += scans
        is_full = self._scans >= max(SEAL_SCANS, BLOCK_SCANS * sources)
        return bool(self._waiting) or is_full or monotonic() - self._since > SEAL_PERIOD

    def step(self, database: sqlite3.Connection) -> None:
        if not self._waiting:
            self._scans, self._since = 0, monotonic()
            rows = database.execute("SELECT DISTINCT source FROM recent")
            self._waiting = sorted(source for (source,) in rows)
        if part := self._waiting[:SOURCES_AT_ONCE]:
            del self._waiting[:SOURCES_AT_ONCE]
            seal(database, part[0], part[-1])


def seal(database: sqlite3.Connection, first_source: int = 0, last_source: int = _LAST) -> None:
    """A block has gone to the centre whole or not at all, so the rows that wait for it stay."""
    forwarded = recall(database, FORWARDED)
    (newest,) = database.execute("SELECT coalesce(max(id), 0) FROM blocks").fetchone()
    note_recent(database)
    rows = take_scans(database, first_source, last_source, int(forwarded or _LAST))
    for source, scans in by_source(database, rows):
        insert_blocks(database, source, blocks_of(scans))
    if forwarded:
        database.execute("DELETE FROM owed_blocks WHERE block > ?", (newest,))
    for cursor in (FORWARDED, NOTED):
        _move_back(database, cursor)


def _move_back(database: sqlite3.Connection, cursor: str) -> None:
    """To a row that is left, since the numbers of those at the table's end are given out again."""
    query = "SELECT max(rowid) FROM recent WHERE rowid <= ?"
    if row := database.execute(query, (int(recall(database, cursor) or 0),)).fetchone()[0]:
        remember(database, cursor, row)
    else:
        forget(database, cursor)


def by_source(
    database: sqlite3.Connection, rows: Iterable[tuple[int, float, bytes]]
) -> Iterator[tuple[int, Scans]]:
    """Of rows of `recent`."""
    # A fleet's start may meet half a million of them, so they are not kept as objects.
    found: dict[int, tuple[int, array[float], bytearray]] = {}
    for source, time, data in rows:
        if source not in found:
            found[source] = len(tags_of(database, source)), array("d"), bytearray()
        width, times, table = found[source]
        times.append(time)
        table += data.ljust(9 * width, b"\0")
    for source in list(found):
        width, times, table = found.pop(source)
        yield source, unpack_table(np.array(times), table, width)
