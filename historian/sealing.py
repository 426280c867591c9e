"""Moving the recent scans into compressed blocks."""

import sqlite3
from array import array
from collections.abc import Iterable, Iterator
from time import monotonic

import numpy as np

from historian.blocks import blocks_of, insert_blocks
from historian.outbox import note_recent, restart_recent
from historian.packing import Scans, unpack_table
from historian.schema import forget, recall
from historian.sources import tags_of

FORWARDED = "forwarded scans"  # in `meta`: the last row of `recent` that has gone to a centre
SEAL_PERIOD = 300.0
SEAL_SCANS = 60_000  # few enough to seal between two commits
BLOCK_SCANS = 100  # a fleet waits for so many of each source, or its blocks would be tiny


class SealClock:
    def __init__(self) -> None:
        self._scans, self._since = 0, monotonic()

    def is_due_after(self, scans: int, sources: int) -> bool:
        """Counts these new scans. Once it has said yes, it counts from nothing again."""
        self._scans += scans
        enough = max(SEAL_SCANS, BLOCK_SCANS * sources)
        if is_due := self._scans >= enough or monotonic() - self._since > SEAL_PERIOD:
            self._scans, self._since = 0, monotonic()
        return is_due


def seal(database: sqlite3.Connection) -> None:
    """A block has gone to the centre whole or not at all, so the rows that wait for it stay."""
    forwarded = recall(database, FORWARDED)
    last = int(forwarded) if forwarded else 2**62
    (newest,) = database.execute("SELECT coalesce(max(id), 0) FROM blocks").fetchone()
    rows = database.execute("SELECT source, time, data FROM recent WHERE rowid <= ?", (last,))
    for source, scans in by_source(database, rows):
        insert_blocks(database, source, blocks_of(scans))
    note_recent(database)
    database.execute("DELETE FROM recent WHERE rowid <= ?", (last,))
    if forwarded:
        database.execute("DELETE FROM owed_blocks WHERE block > ?", (newest,))
        forget(database, FORWARDED)
    if not database.execute("SELECT 1 FROM recent").fetchone():
        restart_recent(database)


def by_source(
    database: sqlite3.Connection, rows: Iterable[tuple[int, float, bytes]]
) -> Iterator[tuple[int, Scans]]:
    """Of rows of `recent`."""
    # A fleet has half a million of them, so they are not kept as objects.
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
