"""The table `recent`: a row for each scan that is not yet sealed."""

import math
import sqlite3
from collections.abc import Iterator, Sequence
from itertools import chain

ROWS_AT_ONCE = 256  # each statement lets go of the interpreter, and must wait to have it back

_SPELL = "CAST(time / 8 AS INTEGER)"  # as in its index
_SPELLS = f"""
    WITH RECURSIVE spells (spell) AS (
        SELECT min({_SPELL}) FROM recent WHERE {_SPELL} >= CAST(:start / 8 AS INTEGER)
        UNION ALL
        SELECT (SELECT {_SPELL} FROM recent WHERE {_SPELL} > spell ORDER BY 1 LIMIT 1) FROM spells
        WHERE spell < CAST(:end / 8 AS INTEGER))"""
_OF_SOURCE = f"""{_SPELLS}
    SELECT time, data FROM spells CROSS JOIN recent
    WHERE {_SPELL} = spell + 0 AND source = :source AND time BETWEEN :start AND :end"""
_ROWS_OF_SOURCES = f"""{_SPELLS}
    SELECT recent.rowid FROM spells CROSS JOIN recent
    WHERE {_SPELL} = spell + 0 AND source BETWEEN :first AND :last AND recent.rowid <= :row"""


def add_scans(database: sqlite3.Connection, rows: Sequence[tuple[int, float, bytes]]) -> None:
    """Each is a source's number, a time and a packed scan."""
    first = 0
    while left := len(rows) - first:
        # Powers of two, so that few statements are prepared and kept.
        count = min(1 << left.bit_length() - 1, ROWS_AT_ONCE)
        values = list(chain.from_iterable(rows[first : first + count]))
        database.execute(f"INSERT INTO recent VALUES {','.join(['(?,?,?)'] * count)}", values)
        first += count


def scans_of(
    database: sqlite3.Connection, source: int, start: float, end: float
) -> list[tuple[float, bytes]]:
    """Those with one time are in the order of their arrival."""
    return database.execute(_OF_SOURCE, {"source": source, "start": start, "end": end}).fetchall()


def take_scans(
    database: sqlite3.Connection, first_source: int, last_source: int, last_row: int
) -> Iterator[tuple[int, float, bytes]]:
    """In the order of their arrival. They are deleted once the last has been read."""
    chosen = f"FROM recent WHERE rowid IN ({_ROWS_OF_SOURCES})"
    bounds = {"first": first_source, "last": last_source, "row": last_row}
    period = {"start": -math.inf, "end": math.inf}
    yield from database.execute(f"SELECT source, time, data {chosen}", bounds | period)
    database.execute(f"DELETE {chosen}", bounds | period)
